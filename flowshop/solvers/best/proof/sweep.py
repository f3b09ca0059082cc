"""One search of the whole tree, shared among threads.

The threads work in rounds. Between two rounds, the best sequence is passed around, and a thread that has run out
gets half of what another has waiting. A round is a fixed number of nanos, so no result depends on the clock.
"""

from concurrent.futures import Executor

import numpy as np

from flowshop import Search
from flowshop.jit.clock import cpu_seconds
from flowshop.search.state import CHECKPOINT_NANOS, spend
from flowshop.solvers.best.proof.pairs import Pairs
from flowshop.solvers.best.proof.tree import Tree, explore, hand_over, new_tree

_LONGEST_SHARED_ROUND = 16 * CHECKPOINT_NANOS
_SHRINKING = 0.7  # A guess at a subtree's size, as a share of one a level above.


class Sweep:
    def __init__(self, search: Search, pairs: list[Pairs], helpers: Executor) -> None:
        """There is one of `pairs` for each thread: for this one, and for each of the `helpers`."""
        self.search, self.helpers = search, helpers
        self.trees = [new_tree(search.instance.times, own) for own in pairs]
        self.target = 0
        self.is_at_root = False
        self.round = CHECKPOINT_NANOS
        self.nanos = 0  # Since it began, on the slowest thread of each round.

    @property
    def is_open(self) -> bool:
        return self.is_at_root or any(tree.depth >= 0 for tree in self.trees)

    @property
    def nodes(self) -> int:
        return sum(tree.nodes for tree in self.trees)

    def begin(self, target: int) -> None:
        """Start at the root. Once the sweep is no longer open, no makespan is below both `target` and the best."""
        self.target = target
        self.is_at_root = True
        self.round = CHECKPOINT_NANOS
        self.nanos = 0

    def advance(self) -> None:
        """Search for one round."""
        search, first = self.search, self.trees[0]
        self._share_out()
        busy = [first] if self.is_at_root else [tree for tree in self.trees if tree.depth >= 0]
        for tree in busy:
            tree.cutoff = min(self.target, search.best_value)
        work_left = search._meter.work_limit - search._meter.work
        allowed = min(self.round, (work_left // search.machines + 1) * first.trial_nanos)
        nanos, trials = self._explore_together(busy, allowed)
        self.is_at_root = False
        self.nanos += nanos
        for tree in busy:
            if tree.has_found:
                tree.has_found = False
                search.offer(tree.found.astype(np.int32), tree.cutoff)
        spend(search, trials + 1, trials * search.machines, nanos)

    def _share_out(self) -> None:
        """Give work to idle threads. Rounds get longer while there are none, as each costs some waiting."""
        if len(self.trees) == 1 or self.is_at_root:
            return
        idle = [tree for tree in self.trees if tree.depth < 0]
        self.round = max(self.round // 2, CHECKPOINT_NANOS) if idle else min(2 * self.round, _LONGEST_SHARED_ROUND)
        waiting = {tree: _waiting(tree) for tree in self.trees if idle and tree.depth >= 0}
        for tree in idle:
            fullest = max(waiting, key=waiting.__getitem__)
            hand_over(fullest, tree)
            waiting[fullest], waiting[tree] = _waiting(fullest), _waiting(tree)

    def _explore_together(self, trees: list[Tree], nanos: int) -> tuple[int, int]:
        """Explore in parallel. Returns the nanos and trials of the thread that did most, as each has the budget."""
        calls = [self.helpers.submit(_timed, tree, nanos, False) for tree in trees[1:]]
        own = _timed(trees[0], nanos, self.is_at_root)
        spent = [own, *(call.result() for call in calls)]
        self.search._run.count_round([one[2] for one in spent])
        return max(spent)[:2]


def _timed(tree: Tree, nanos: int, from_root: bool) -> tuple[int, int, float]:
    trials, began = tree.trials, cpu_seconds()
    return explore(tree, nanos, from_root), tree.trials - trials, cpu_seconds() - began


def _waiting(tree: Tree) -> float:
    """Roughly how much a tree has left: children near the root count most."""
    levels = np.arange(tree.depth + 1)
    return float(tree.counts[levels, tree.sides[levels]] @ _SHRINKING**levels)
