"""What the searches of `best` and `exact` know of a run: its pace, its best solution, and the scales of its times.

They read it below the solver interface. A step is a fixed number of nanos, whatever phase it is spent on.
"""

from typing import Any, Protocol

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Integers, Order
from flowshop.jit.compiler import kernel
from flowshop.kernels.orders import copy
from flowshop.problem.problem import Problem
from flowshop.search.evaluation import insertion_nanos
from flowshop.search.state import CHECKPOINT_NANOS

FEW_JOBS = 60  # Up to here, a wider beam gains little.
_NANOS_PER_CELL, _LEAST_CELLS = 1000, 50  # In a step.
_SET_UP_NANOS_PER_CELL = 100
_SLOWEST_NEIGHBOURHOOD = 30  # In insertions, for one vector of jobs where its rows outgrow the processor's caches.
_HEAD_START = 0.1  # The clock is read too seldom to judge a task by its beginning.


class Phase(Protocol):
    def __call__(self, search: Search, until: float) -> None:
        """Improve the best sequence, up to that share of the budget."""


@kernel
def nanos_done(search: Search) -> int:
    return search._meter.nanos_done + CHECKPOINT_NANOS - search._meter.nanos_left


@kernel
def goes_on(search: Search, until: float) -> bool:
    """Whether a phase that may last until this share of the budget has time left, and a reason to use it."""
    meter = search._meter
    step_nanos = _NANOS_PER_CELL * max(search.jobs * search.machines, _LEAST_CELLS)
    meter.steps = min(nanos_done(search) // step_nanos, meter.step_limit)
    is_open = meter.steps < meter.step_limit and search._best.value > search._best.lower_bound
    return is_open and (min(until, meter.full_at) >= 1 or search.progress < min(until, 1.0))


@kernel
def is_behind(search: Search, done: float, began: float, until: float) -> bool:
    """Whether a timed task, of which this share is done, has used more than that share of its time."""
    due = began + (until - began) * (_HEAD_START + done) / (1 + _HEAD_START)
    return search._meter.is_timed and search.progress > due


def has_time_for(search: Search, nanos: float, until: float) -> bool:
    """Whether so many nanos should end by that share of the budget. Only a budget in seconds can be too short."""
    seconds = search._run.budget.seconds
    return seconds is None or nanos < 1e9 * seconds * search._meter.full_at * (until - search.progress)


def zero_fields(size: int, dtype: type, *names: str) -> dict[str, Any]:
    """Arguments for a bundle: an array of zeros for each of these fields."""
    return {name: np.zeros(size, dtype) for name in names}


def problem_of(search: Search) -> Problem:
    return search._evaluator.problem


def priority(search: Search) -> Integers:
    """The order in which NEH takes the jobs. The interface's exact sorts would take long on thousands of jobs."""
    problem = problem_of(search)
    if not search.uses_due_dates:
        return np.argsort(-search.instance.times.sum(axis=1), kind="stable")
    ratios = np.where(problem.weights > 0, problem.dates / np.maximum(problem.weights, 1), np.inf)
    return np.argsort(ratios, kind="stable")


def horizon(search: Search) -> int:
    """No finish time is later than this."""
    return problem_of(search).horizon


def mean_setup(search: Search) -> float:
    """The mean of a sample of the setups, which is quick; 0 if there are none."""
    setups = search.instance.setups
    return 0.0 if setups is None else float(setups[:, :: 1 + search.jobs // 16].mean())


def mean_time(search: Search) -> float:
    """P / nm, the scale of temperatures."""
    return float(search.instance.times.mean())


def time_spread(times: Integers) -> float:
    """The times' standard deviation, or a little where they are all alike: the scale of the beams' guides."""
    return max(float(times.std()), 0.05 * float(times.mean()), 0.05)


def kernel_setups(search: Search) -> Any:
    """The setups in the kernels' type, as `[(previous * (jobs + 1) + next) * machines + machine]`."""
    return search._evaluator.layout.setups


def prove(search: Search, bound: int) -> None:
    """Record that no solution is better than `bound`. The search ends once it gets there."""
    search._best.lower_bound = max(search._best.lower_bound, bound)


def lower_bound(search: Search) -> int:
    return search._best.lower_bound


@kernel
def best_value(search: Search) -> int:
    """The best value as a plain number, which vector code can take."""
    return search._best.value


@kernel
def copy_best(search: Search, order: Order) -> None:
    copy(search._best.order, order)


def has_windows(search: Search) -> bool:
    """Whether the kernels can price what lies behind a window of the sequence."""
    return bool(search._evaluator.window_kernel)


def inserts_by_tails(search: Search) -> bool:
    """Whether all positions of a job cost about as much as one move."""
    return search._evaluator.inserts_by_tails


def must_hurry(search: Search) -> bool:
    """Whether an insertion or a hybrid shop's set-up, which nothing can interrupt, could last far beyond the budget."""
    if (seconds := search._run.budget.seconds) is None:
        return False
    if search.instance.is_hybrid:
        nanos = _SET_UP_NANOS_PER_CELL * search.jobs * search.machines
    else:
        insertions = _SLOWEST_NEIGHBOURHOOD if has_quick_neighbourhood(search) else 1
        nanos = insertions * insertion_nanos(search, search.jobs)
    return nanos > 1e9 * (0.03 + 0.02 * seconds)


def has_quick_neighbourhood(search: Search) -> bool:
    return bool(search._evaluator.reinsertions_kernel)


@kernel
def has_tails(search: Search) -> bool:
    return search._evaluator.has_tails
