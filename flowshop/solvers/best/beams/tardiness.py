"""The forward beam for tardiness without setups.

In a node's rollout, each job finishes as it does in the best sequence, but sooner or later by two things: the jobs
before it that the node has done or skipped, and the node's clock.

The clock says how a front delays the late jobs. For a job that comes next, the last machines decide. One that is
far off is held up by the first machines. So the clock is a soft maximum of each machine's front plus its way on to
the late jobs, taken at four distances. Where only the last jobs are late, it begins as a guide for the makespan.
"""

import math
from typing import Any

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Array, Floats
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.jit.lanes import as_reals, larger, load, real, splat, splat_at, store
from flowshop.kernels.orders import fill
from flowshop.search.state import charge
from flowshop.solvers.best.beams.beam import Beam, Layout, add_children, is_promising, next_group
from flowshop.solvers.best.beams.fronts import VALUE_LIMIT, jitter, priced, real_rows
from flowshop.solvers.best.beams.rollout import Rollout, follow_best, new_rollout, place_jobs, roll_out, soft_tardiness
from flowshop.solvers.best.beams.soft_maximum import exponentiate, log
from flowshop.solvers.best.beams.widening import Widening
from flowshop.solvers.best.constants import TARDINESS_LAWS, Laws
from flowshop.solvers.best.search_state import (
    FEW_JOBS,
    best_value,
    goes_on,
    mean_time,
    problem_of,
    time_spread,
    zero_fields,
)

_REACHES = 4  # Up to 4, 16 and 64 positions ahead, and beyond.
_LEAST_SHARE = 0.01  # A reach with less of the late weight is left out.
_FAR = 50
_FITTED_JOBS = 50, 250
_USUAL_MACHINES = 30


class _Weights(Bundle):
    """Doubts, softness and detours are in spreads of the times."""

    next_doubt: float  # For the job that comes next.
    least_doubt: float  # For the others,
    doubt_per_root: float  # and by the root of their distance.
    extra_distance: float
    least_softness: float
    far_softness: float  # What is added 50 positions ahead,
    distance_power: float  # and how that grows with the distance
    machines_power: float  # and with the machines.
    detour: float
    extra_machines: float  # Added to those that a detour can choose from.
    gap_weight: float  # Of narrow gaps in a front, at 30 machines with 50 jobs left,
    gap_power: float  # and how that grows with both.
    gap_softness: float
    usual_narrowness: float
    tail_weight: float
    idle_by_length: float  # Long and uneven jobs cause idle time on top of their own.
    idle_by_unevenness: float


class _Clock(Bundle):
    weights: _Weights
    unit: float  # The scale of differences between times.
    detour: float  # What a path gains by its choice of jobs, for each root of the cells that it can choose from.
    tails: Floats  # By machine: an average job's time on those behind it.
    lengths: Floats  # By label: the mean and the deviation of its times, less those of an average job.
    unevenness: Floats

    # For this level, by reach: the share of the late weight, how far off it is, and each machine's way there.
    shares: Floats
    distances: Floats
    softness: Floats
    ways: Array
    gap_weight: float = 0.0  # Of the narrowness of the gap between two machines' fronts, which is from 0 to 1.

    # Rows of scratch space, by machine.
    terms: Array
    prices: Array


@inlined
def _read_clock(clock: _Clock, m: int, rows: Array, front: int) -> Any:
    """The time on the clock for the fronts from row `front` on. Its slope on each machine goes to `clock.prices`."""
    terms, prices = clock.terms, clock.prices
    time = nought = real(rows, 0)
    for i in range(m):
        store(prices, i, nought)
    for reach in range(_REACHES):
        if clock.shares[reach] < _LEAST_SHARE:
            continue
        share, softness = real(nought, clock.shares[reach]), clock.softness[reach]
        for i in range(m):
            store(terms, i, as_reals(load(rows, front + i)) + splat_at(nought, clock.ways, reach * m + i))
        peak, total = exponentiate(terms, m, softness), nought
        for i in range(m):
            total = total + load(terms, i)
        time = time + share * (peak + real(nought, softness) * log(total))
        for i in range(m):
            store(prices, i, load(prices, i) + share / total * load(terms, i))
    return time


@kernel
def _find_late_weight(rollout: Rollout, clock: _Clock, depth: int) -> None:
    """Fill `doubts`, `shares` and `distances`. A job that is nearly late counts in part."""
    shares, distances = clock.shares, clock.distances
    fill(shares, 0)
    fill(distances, 0)
    for job in range(len(rollout.doubts)):
        ahead = max(job - depth, 0) + 1
        by_distance = clock.weights.doubt_per_root * math.sqrt(ahead)
        rollout.doubts[job] = doubt = clock.unit * (clock.weights.least_doubt + by_distance)
        late = rollout.fronts[job + 1, -1] - rollout.due_dates[job]
        weight = (job >= depth) * (rollout.weights[job] * (1 + late / math.sqrt(late * late + doubt * doubt)) + 1e-9)
        reach = (ahead > 4) + (ahead > 16) + (ahead > 64)
        shares[reach] += weight
        distances[reach] += weight * ahead
    total = shares[0] + shares[1] + shares[2] + shares[3]
    for reach in range(_REACHES):
        distances[reach] = distances[reach] / max(shares[reach], 1e-30) + clock.weights.extra_distance
        shares[reach] /= total


@kernel
def _find_ways(clock: _Clock, m: int) -> float:
    """Fill `softness` and `ways`. Returns the share of a path to the late jobs that goes across machines."""
    across = 0.0
    for reach, distance in enumerate(clock.distances):
        across += clock.shares[reach] * m / (m + distance)
        by_distance = clock.weights.far_softness * (distance / _FAR) ** clock.weights.distance_power
        softness = clock.weights.least_softness + by_distance
        clock.softness[reach] = clock.unit * softness * (m / _USUAL_MACHINES) ** clock.weights.machines_power
        for i in range(m):
            detour = clock.detour * math.sqrt(distance * (m - i + clock.weights.extra_machines))
            clock.ways[reach, i] = clock.weights.tail_weight * clock.tails[i] + detour
    return across


@kernel
def _look_ahead(search: Search, beam: Beam, rollout: Rollout, clock: _Clock) -> None:
    """Set up a level, so that the best sequence's own node would foresee its true finish times."""
    n, m, depth, fronts = search.jobs, search.machines, beam.depth, rollout.fronts
    charge(search, 15 * n + 40 * m)
    _find_late_weight(rollout, clock, depth)
    length_weight = 1 + clock.weights.idle_by_length * _find_ways(clock, m)
    size = m / _USUAL_MACHINES * (n - depth - 1) / _FAR
    clock.gap_weight = clock.weights.gap_weight * clock.unit * size**clock.weights.gap_power / m
    pace = (fronts[n, -1] - fronts[1, -1]) / max(n - 1, 1)
    for i in range(m):
        store(beam.scratch, i, splat(beam.scratch, fronts[depth, i]))
    store(beam.reals, 0, _read_clock(clock, m, beam.scratch, 0))
    time = float(beam.reals[0])
    for job, label in enumerate(beam.labels):
        idle = clock.weights.idle_by_unevenness * clock.unevenness[label]
        rollout.durations[job] = pace + length_weight * clock.lengths[label] + idle
        time += rollout.durations[job] * (job >= depth)
        lag = fronts[max(job, depth) + 1, -1] - time - rollout.durations[job] * (job < depth)
        rollout.due_clocks[job] = rollout.due_dates[job] - lag


@inlined
def _try_job(beam: Beam, clock: _Clock, job: int) -> tuple[Any, Any]:
    """When `job` would finish if it came next, and the price of its front. Narrow gaps in that add to it."""
    m, finish = beam.machines, splat_at(beam.nodes, beam.releases, job)
    price = narrowness = real(finish, 0)
    softness, gap_start = real(finish, clock.weights.gap_softness * clock.unit), real(finish, -np.inf)
    for i in range(m):
        finish = larger(finish, load(beam.nodes, beam.front + i)) + splat_at(finish, beam.times, job * m + i)
        price = price + as_reals(finish) * load(clock.prices, i)
        narrowness, gap_start = narrowness + softness / (as_reals(finish) - gap_start), as_reals(finish) - softness
    excess = narrowness - real(finish, m * clock.weights.usual_narrowness)
    return as_reals(finish), price + excess * real(finish, clock.gap_weight)


@kernel
def _branch(search: Search, beam: Beam, rollout: Rollout, clock: _Clock) -> None:
    """Rank the children. A job that comes next delays those it overtakes by its duration, and all by any excess."""
    overtaken = nought = real(beam.nodes, 0)
    _, cost, late_weight = roll_out(beam, rollout, _read_clock(clock, beam.machines, beam.nodes, beam.front), nought)
    settled = as_reals(load(beam.nodes, beam.front + beam.machines))
    room = real(nought, best_value(search)) - settled
    price_now = priced(beam, beam.front, clock.prices)
    doubt = real(nought, clock.weights.next_doubt * clock.unit if beam.depth < search.jobs - 1 else 0)
    for k, job in enumerate(beam.open_jobs[: beam.open_count]):
        own_cost, own_weight = load(rollout.estimates, 2 * k), load(rollout.estimates, 2 * k + 1)
        finish, price = _try_job(beam, clock, job)
        duration, weight = splat_at(nought, rollout.durations, job), splat_at(nought, rollout.weights, job)
        late = finish - splat_at(nought, rollout.due_dates, job)
        delays = overtaken * duration + (late_weight - own_weight) * (price - price_now - duration)
        rank = cost + settled - own_cost + delays + weight * soft_tardiness(rollout, late, doubt)[0]
        overtaken = overtaken + own_weight
        can_gain = weight * larger(late, nought) < room
        add_children(beam, can_gain & is_promising(beam, job, rank), job, rank)


@kernel
def _expand(search: Search, beam: Beam, rollout: Rollout, clock: _Clock) -> None:
    _look_ahead(search, beam, rollout, clock)
    while next_group(search, beam):
        place_jobs(beam, rollout, False)
        _branch(search, beam, rollout, clock)


def new_beams(search: Search, laws: Laws = TARDINESS_LAWS) -> Widening:
    times, n, m = search.instance.times, search.jobs, search.machines
    means, lengths, unevenness = times.mean(axis=0), times.mean(axis=1), times.std(axis=1)
    growth = np.clip(n, *_FITTED_JOBS) / _FITTED_JOBS[0]
    weights = _Weights(**{name: scale * growth**by_jobs for name, (scale, by_jobs) in laws.items()})
    clock = _Clock(
        unit=time_spread(times),
        detour=weights.detour * time_spread(times) * jitter(search),
        weights=weights,
        tails=means.sum() - means.cumsum(),
        lengths=lengths - lengths.mean(),
        unevenness=unevenness - unevenness.mean(),
        **zero_fields(_REACHES, np.float64, "shares", "distances", "softness"),
        ways=np.zeros((_REACHES, m), np.float32),
        terms=real_rows(m),
        prices=real_rows(m),
    )
    rollout = new_rollout(search, is_parabolic=False)
    node_nanos = np.arange(n + 1) * (m + 12) // 10 + 3 * m + 30
    releases = problem_of(search).release_dates
    layout = Layout(times, releases, [0] * (m + 1), node_nanos, follows_best=True, merges_by_set=True)
    return Widening(search, layout, _expand, rollout, clock, begin=lambda beam: follow_best(search, beam, rollout))


def tardiness_beams(search: Search, until: float) -> None:
    """Run beams in a few rounds, each of which follows the best sequence of those before."""
    problem, n = problem_of(search), search.jobs
    if problem.most_value() >= VALUE_LIMIT:
        return

    def run_round(share: float) -> None:
        if goes_on(search, share * until):
            new_beams(search).run(share * until)

    run_round(share=0.17)
    # On few jobs, width gains little. Near a tardiness of 0, each better value cuts off far more nodes.
    if n <= FEW_JOBS or search.best_value < n * mean_time(search) * problem.weights.mean() / 4:
        run_round(share=0.45)
        run_round(share=0.72)
    run_round(share=1.0)
