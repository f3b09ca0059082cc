"""Fits the laws of a beam's guide, by an evolution strategy on many narrow beams. It starts from today's laws.

They are some fifty numbers, which is too many for the tuner, but one trial takes only milliseconds.
"""

import argparse
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import flowshop
from flowshop import Search
from flowshop.common.arrays import Floats, Order
from flowshop.common.budget import Budget
from flowshop.kernels.evaluator import Evaluator
from flowshop.problem.problem import Problem
from flowshop.search.run import new_run
from flowshop.solvers.best import constants
from flowshop.solvers.best.beams import blocking_no_wait, flowtime, tardiness
from flowshop.solvers.best.beams.makespan_windows import window
from flowshop.solvers.best.constants import Laws
from flowshop.solvers.best.construction import construct

_TRAINING_SEED, _TEST_SEED = 2701, 2702  # Of the generated instances.
_INSTANCES, _STEPS = 10, 100  # Of each size, and what `best` gets for a good sequence of each.
_DUE_DATES = [(0.4, 0.2), (0.6, 0.6), (0.2, 0.2), (0.4, 1.0), (0.2, 0.6)]  # Tardiness factors and ranges.
_PAIRS, _STRIDE, _MOST_DIFFERENCE = 8, 0.035, 2.5  # Each generation tries so many opposite changes, on each size.
_CHANGES = np.array([0.2, 0.15, 0.12, 0.15])  # Of a law: its logarithm, and its three exponents.


def _window_loss(search: Search, good: Order, laws: Laws) -> float:
    n, draws = search.jobs, search.draws
    length = min(25 + draws.below(60), int(0.85 * n))
    first = min(max(draws.below(n) - length // 2, 0), n - length)
    return _makespan_loss(search, good, laws, range(first, first + length), allowance=1.5, width=64)


def _whole_loss(search: Search, good: Order, laws: Laws) -> float:
    return _makespan_loss(search, good, laws, range(search.jobs), allowance=2 + 3 * search.draws.uniform(), width=32)


def _makespan_loss(search: Search, good: Order, laws: Laws, places: range, allowance: float, width: int) -> float:
    """The allowance and the loss are for each machine."""
    value, most = search.best_value, int(allowance * search.machines)
    beams = window(search, good, places.start, places.stop, most, laws)
    beams.run_one(width)
    return (search.evaluate(beams.order) - value if beams.has_found else most) / search.machines


def _flowtime_loss(search: Search, good: Order, laws: Laws) -> float:
    value, beams = search.best_value, flowtime.new_beams(search, laws)
    beams.run_one(48)
    return 100 * (search.evaluate(beams.order) / value - 1)


def _blocking_loss(search: Search, good: Order, laws: Laws) -> float:
    value, beams = search.best_value, blocking_no_wait.new_beams(search, 1.0, laws)
    beams.run_one(128, ending=good[-3 - search.draws.below(15) :].tolist())
    return 100 * (search.evaluate(beams.order) / value - 1)


def _tardiness_loss(search: Search, good: Order, laws: Laws) -> float:
    """The beam must not follow the good sequence, so it starts from a quick one."""
    value, anew = search.best_value, Search(new_run(search._evaluator, Budget(), search.draws.below(2**31)))
    construct(anew)
    for width in (16, 64):
        tardiness.new_beams(anew, laws).run_one(width)
    return float(np.clip(100 * (anew.best_value - value) / (value + 100 * search.jobs), -10, 10))


class _Kind(NamedTuple):
    laws: Laws
    loss: Callable[[Search, Order, Laws], float]  # How far a narrow beam ends above a good sequence.
    sizes: list[tuple[int, int]]
    objective: str = "makespan"
    constraint: str | None = None


_KINDS = {
    "window": _Kind(
        constants.WINDOW_LAWS, _window_loss, [(50, 10), (50, 20), (100, 20), (100, 40), (100, 60), (200, 30)]
    ),
    "whole": _Kind(
        constants.WHOLE_BEAM_LAWS, _whole_loss, [(100, 20), (100, 60), (200, 20), (200, 50), (400, 40), (500, 20)]
    ),
    "flowtime": _Kind(
        constants.FLOWTIME_LAWS,
        _flowtime_loss,
        [(30, 50), (50, 5), (50, 10), (50, 20), (100, 20), (100, 50), (200, 3), (200, 20), (450, 20)],
        "flowtime",
    ),
    "blocking": _Kind(
        constants.BLOCKING_LAWS,
        _blocking_loss,
        [(50, 5), (50, 10), (50, 20), (100, 5), (100, 20)],
        constraint="blocking",
    ),
    "tardiness": _Kind(
        constants.TARDINESS_LAWS,
        _tardiness_loss,
        [(50, 10), (50, 30), (50, 50), (100, 15), (300, 20)],
        "weighted_tardiness",
    ),
}


class _Case(NamedTuple):
    evaluator: Evaluator
    good: Order

    def loss(self, kind: _Kind, laws: Laws, seed: int) -> float:
        search = Search(new_run(self.evaluator, Budget(), seed))
        search.offer(self.good)
        return kind.loss(search, self.good, laws)


def _cases(kind: _Kind, seed: int) -> list[list[_Case]]:
    """By size."""

    def case(size: tuple[int, int], number: int) -> _Case:
        factor, spread = _DUE_DATES[number % len(_DUE_DATES)]
        drawn = flowshop.generate(*size, number + 1, seed=seed, tardiness_factor=factor, due_date_range=spread)[number]
        instance = flowshop.Instance(drawn.times, due_dates=drawn.due_dates, constraint=kind.constraint)
        good = flowshop.solve(instance, "best", kind.objective, steps=_STEPS).sequence.astype(np.int32)
        return _Case(Evaluator(Problem.of(instance, kind.objective)), good)

    return [[case(size, number) for number in range(_INSTANCES)] for size in kind.sizes]


def _changed(laws: Laws, changes: Floats) -> Laws:
    found = {}
    for (name, (scale, *exponents)), change in zip(laws.items(), changes * _CHANGES, strict=True):
        own = change / 4 if "stagger" in name or "tail" in name else change  # The guides are touchy about those.
        found[name] = tuple(np.round([scale * np.exp(own[0]), *(exponents + own[4 - len(exponents) :])], 4).tolist())
    return found


def fit(kind: _Kind, generations: int) -> Laws:
    cases, random = _cases(kind, _TRAINING_SEED), np.random.default_rng(0)
    path, usual_gain = [np.zeros((len(kind.laws), 4))], 0.0
    for generation in range(generations):
        changes, gains = random.standard_normal((_PAIRS, *path[0].shape)), np.zeros(_PAIRS)
        for k, change in enumerate(changes):
            up, down = _changed(kind.laws, path[-1] + change), _changed(kind.laws, path[-1] - change)
            for of_size in cases:
                case, seed = of_size[random.integers(_INSTANCES)], int(random.integers(2**31))
                gains[k] += case.loss(kind, down, seed) - case.loss(kind, up, seed)
        usual_gain += (np.abs(gains).mean() - usual_gain) / min(generation + 1, 10)
        step = np.tensordot((gains / usual_gain).clip(-_MOST_DIFFERENCE, _MOST_DIFFERENCE), changes, 1)
        path.append(path[-1] + _STRIDE * (1 - 0.6 * generation / generations) * step)
    return _changed(kind.laws, np.mean(path[2 * len(path) // 3 :], axis=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=_KINDS)
    parser.add_argument("--generations", type=int, default=200)
    args = parser.parse_args()
    kind = _KINDS[args.kind]
    laws, unseen = fit(kind, args.generations), _cases(kind, _TEST_SEED)
    print(*(f'    "{name}": {law},' for name, law in laws.items()), sep="\n")
    print(f"Mean losses on other instances, of the sizes {kind.sizes}:")
    for title, own in (("today", kind.laws), ("fitted", laws)):
        losses = np.array([[case.loss(kind, own, seed) for case in of_size for seed in range(4)] for of_size in unseen])
        print(f"{title:>8}: {losses.mean():.3f}", losses.mean(axis=1).round(2))


if __name__ == "__main__":
    main()
