"""How well the unscheduled jobs of a blocking shop suit each other, as a cost for each pair of them.

Some jobs follow a given job with little lost time. A node that has used those up will pay for it later. So will one
whose jobs load some machines more than their neighbours.

A node has a row for each job, with the sum of its costs with the node's unscheduled jobs.
"""

from typing import Any

import numpy as np

from flowshop.common.arrays import Array, Floats, Integers
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.jit.lanes import as_reals, load, number_at, put_at, real, select, splat, splat_at, store
from flowshop.solvers.best.beams.beam import LANES, Beam, lacks
from flowshop.solvers.best.beams.fronts import reals
from flowshop.solvers.best.search_state import time_spread

_BALANCING_ROUNDS = 12
_LEAST_EXPONENT = -50
_STEPS = 2**12  # Costs are whole numbers up to this,
_ZERO = 2**23  # and their sums are stored above this, as rows have no sign.


class PairCosts(Bundle):
    costs: Integers  # [other job, job]. It is empty where a beam does without them.
    weights: Array  # By level.


def _lost_times(times: Integers) -> Floats:
    """[job, next job]: what the machines lose on average, if the first job is not held up itself."""
    (n, m), ends = times.shape, times.cumsum(axis=1)
    finish, total = np.add.outer(ends[:, 0], times[:, 0]), np.zeros((n, n))
    for i in range(1, m):
        start = np.maximum(finish, ends[:, i, None])
        total += start
        finish = start + times[:, i]
    return (total + finish) / m - np.add.outer(ends.mean(axis=1), times.mean(axis=1))


def likely_successors(times: Integers, softness: float) -> tuple[Floats, Floats]:
    """The chance of each job to follow each other one, and by job how much worse than others it is to place.

    Sinkhorn's scaling gives every job one successor and one predecessor in all, as a sequence does.
    """
    lost = _lost_times(times)
    odds = np.exp(np.maximum((lost.min() - lost) / softness, _LEAST_EXPONENT))
    np.fill_diagonal(odds, np.exp(_LEAST_EXPONENT))
    as_next = np.ones(len(times))
    for _ in range(_BALANCING_ROUNDS):
        as_first = 1 / (odds * as_next).sum(axis=1)
        as_next = 1 / (odds.T * as_first).sum(axis=1)
    return as_first[:, None] * odds * as_next, softness * np.log(as_first * as_next)


def _likeness(rows: Floats) -> Floats:
    """The product of each row with each other one. Unlike `@`, it stays on one core."""
    return np.array(np.einsum("ik,jk->ij", rows, rows))


def pair_costs(times: Integers, law: dict[str, Floats], successors: Floats) -> Floats:
    """Jobs that suit each other are cheap together. Those that want the same neighbours or machines are dear."""
    unit, machines = time_spread(times), times.shape[1]
    by_neighbours = law["rivals"][0] * (_likeness(successors) + _likeness(successors.T))
    by_neighbours -= law["partners"][0] * (successors + successors.T)
    by_loads = law["like_loads"][0] * _likeness(times - times.mean(axis=1, keepdims=True))
    by_loads += law["like_steps"][0] * _likeness(np.diff(times, axis=1).astype(float))
    costs = unit * by_neighbours + by_loads / (machines * unit)
    costs -= costs.mean(axis=0)
    return costs - costs.mean(axis=1, keepdims=True) + unit * law["follow_up"][0] * (successors - successors.T)


def new_pair_costs(costs: Floats, weights: Floats) -> PairCosts:
    """`costs[job, other]` counts twice where `job` comes next, and otherwise as much as `costs[other, job]`."""
    costs = costs - np.diag(np.diag(costs))
    step = np.abs(costs).max(initial=1e-9) / _STEPS
    return PairCosts(costs=np.rint(costs.T / step).astype(np.int32, order="C"), weights=reals(weights * step))


@kernel
def update_sums(beam: Beam, pairs: PairCosts, first_row: int) -> None:
    """Take each node's last job out of its sums. The root adds them up."""
    jobs = beam.open_jobs[: beam.open_count]
    for job in jobs:
        if not beam.moved:
            total = _ZERO
            for other in jobs:
                total += pairs.costs[other, job]
            store(beam.nodes, first_row + job, splat(beam.nodes, total))
    for lane in range(beam.moved):
        costs = pairs.costs[beam.moves[beam.first + lane]]
        for job in jobs:
            at = (first_row + job) * LANES + lane
            put_at(beam.nodes, at, number_at(beam.nodes, at) - costs[job])


@inlined
def cost_with_others(beam: Beam, pairs: PairCosts, first_row: int, job: int, level: int) -> Any:
    total = as_reals(load(beam.nodes, first_row + job))
    return (total - real(total, _ZERO)) * splat_at(total, pairs.weights, level)


@inlined
def all_costs(beam: Beam, pairs: PairCosts, first_row: int, level: int) -> Any:
    total = nought = real(beam.nodes, 0)
    for job in beam.open_jobs[: beam.open_count]:
        total = total + select(lacks(beam, job), cost_with_others(beam, pairs, first_row, job, level), nought)
    return total
