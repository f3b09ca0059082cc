"""How the workers of one run of `best` search together.

They share each wide level of a beam. In other phases each goes its own way from the best sequence, and then all
go on from the best that any has found. No result depends on which worker is faster.
"""

import functools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from flowshop import Search
from flowshop.search.parallel import Team
from flowshop.search.run import Run
from flowshop.search.solver import Solver
from flowshop.search.state import keep
from flowshop.solvers.best.beams.widening import is_worth_sharing
from flowshop.solvers.best.search_state import Phase, goes_on, lower_bound, problem_of, prove


@dataclass(frozen=True, kw_only=True)
class _OnePhase(Solver):
    phase: Phase
    bound: int

    def solve(self, run: Run) -> None:
        prove(search := Search(run), self.bound)
        self.phase(search, 1.0)


def on_all_workers(phase: Phase) -> Phase:
    """A phase that each worker runs with a seed of its own."""

    @functools.wraps(phase)
    def together(search: Search, until: float) -> None:
        run = search._run
        if (workers := run.threads) == 1 or not goes_on(search, until):
            phase(search, until)
            return
        solver = _OnePhase(name="best", revision=0, parameters={}, phase=phase, bound=lower_bound(search))
        team, task = Team(), (solver, problem_of(search), run.budget.part(until - search.progress))
        seeds = [search.draws.below(2**62) for _ in range(workers - 1)]
        with ThreadPoolExecutor(workers - 1) as pool:
            calls = [pool.submit(team.search, *task, seed, search.best_sequence) for seed in seeds]
            run.threads = 1
            try:
                phase(search, until)
            except (Exception, KeyboardInterrupt):
                team.call_off()
                raise
            finally:  # Also where the budget has ended this worker's search.
                run.threads = workers
                if search.best_value <= lower_bound(search):
                    team.call_off()
                for outcome in filter(None, [call.result() for call in calls]):
                    keep(search, outcome.sequence.astype(np.int32), int(outcome.value))
                run.parallel_seconds += sum(team.cpu_seconds.values())

    return together


def sharing_beams(phase: Phase, share: float) -> Phase:
    """A phase of many beams, of which each gets this share of the budget. Workers share those that are wide enough."""

    def together(search: Search, until: float) -> None:
        (phase if is_worth_sharing(search, share) else on_all_workers(phase))(search, until)

    return together
