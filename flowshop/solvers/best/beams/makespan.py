"""The bidirectional beam for the makespan without setups.

A node has jobs at the front and at the back. Its rows: by machine its front, its back and its unscheduled work.
A machine's slack is what these leave of the best makespan. A child with no slack on some machine is cut off. The others
are ranked by five things:

- their least slack, and the harmonic mean of their slacks, which minds the tightest machines most;
- the soft maximum of the paths that enter the unscheduled jobs on one machine and leave them on that or a
  later one, which decides where there are many machines. A path counts more where much work is left near its ends;
- how far each side's machines are spread apart, as that is a buffer against idle time to come;
- how evenly they are spread: a machine that is free just after the one before it will soon stand idle;
- the credits of long and uneven jobs, which cause the most idle time.

With release dates, a last row holds the least makespan that those of the jobs at the back allow. The beam then goes
forward until the open jobs are released, as the back would use up the few jobs that the front can choose from.

All nodes of a level branch on the same side. Each part's weight is a power law in the machines, the jobs that are left
and all jobs; `constants.py` has the laws.
"""

import math
from typing import Any

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Array
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.jit.lanes import as_reals, larger, load, number_at, real, select, smaller, splat, splat_at, store
from flowshop.solvers.best.beams.beam import (
    LANES,
    Beam,
    Layout,
    add_children,
    is_promising,
    lacks,
    last_releases,
    next_group,
    walk,
)
from flowshop.solvers.best.beams.credits import Credits, new_credits, owed, weigh
from flowshop.solvers.best.beams.fronts import VALUE_LIMIT, by_level, jitter, real_rows, reals
from flowshop.solvers.best.beams.soft_maximum import LEAST_EXPONENT, exponentiate, log
from flowshop.solvers.best.beams.widening import Widening
from flowshop.solvers.best.constants import WHOLE_BEAM_LAWS, WINDOW_LAWS, Laws, constants
from flowshop.solvers.best.search_state import best_value, horizon, problem_of, prove, time_spread

_TIGHTENING_SHARE = 0.3
_LONG_BEAM = 100  # In jobs.
_EXACT_REALS = 2**23  # Beyond that, reals could confuse the last level's ranks.


class Guide(Bundle):
    """The weights of a child's rank. Machines are in a side's own order: from the last to the first at the back."""

    allowance: int = 0  # A child counts if it may end below the best makespan plus this.
    has_releases: bool
    alternating_levels: int  # The sides take turns at first.
    credits: Credits
    slopes: Array  # By machine, summing to 0: what measures a side's spread.
    starts: Array  # [side, machine]: when an average job gets there.

    # By level.
    bound_weight: Array
    slack_softness: Array  # Added to each slack.
    spread_weight: Array
    path_weight: Array
    path_softness: Array
    stagger: Array  # The factor of `starts`.
    load_weight: Array  # Of the work that is left near a path's ends.
    load_reach: Array  # The factor by which that falls from one machine to the next.
    gap_weight: Array  # Of each gap between two machines' fronts,
    widest_gap: Array  # as far as it is below this.
    crossings: Array  # [level, machines crossed]: exp(what a path gains by its choice of jobs / softness).

    # Rows of scratch space, by machine.
    prices: Array
    exits: Array


def new_guide(search: Search, laws: Laws) -> Guide:
    times, n, m = search.instance.times, search.jobs, search.machines
    unit, means = time_spread(times), times.mean(axis=0)
    weights = by_level(laws, n, m)
    # A path's length includes the job that was just placed, which must not count against long jobs.
    length_weight = weights["length_weight"] * jitter(search) + weights["path_weight"]
    slopes = np.linspace(1, 0, m) ** weights["spread_shape"][0]
    gains = np.outer(weights["detour"] / weights["path_softness"], np.sqrt(np.arange(m) + 2))
    return Guide(
        has_releases=search.instance.has_release_dates,
        alternating_levels=round(weights["alternating_levels"][0] * min(m, n)),
        credits=new_credits((times.mean(axis=1), length_weight), (times.std(axis=1), weights["unevenness_weight"])),
        slopes=reals((slopes - slopes.mean()) * 2 / m),
        starts=reals([side.cumsum() - side / 2 for side in (means, means[::-1])]),
        bound_weight=reals(weights["bound_weight"]),
        slack_softness=reals(1 + weights["slack_softness"] * unit),
        spread_weight=reals(weights["spread_weight"] * jitter(search)),
        path_weight=reals(weights["path_weight"]),
        path_softness=reals(weights["path_softness"] * unit),
        stagger=reals(weights["stagger"]),
        load_weight=reals(weights["load_weight"]),
        load_reach=reals(weights["load_reach"] / (1 + weights["load_reach"])),
        gap_weight=reals(weights["gap_weight"] / m),
        widest_gap=np.minimum(1 + weights["widest_gap"] * unit, VALUE_LIMIT // m).astype(np.uint32),
        crossings=reals(np.exp(np.maximum(gains - gains[:, -1:], LEAST_EXPONENT))),
        prices=real_rows(m),
        exits=real_rows(m),
    )


@kernel
def place_last_jobs(beam: Beam, guide: Guide) -> None:
    m, nodes, front = beam.machines, beam.nodes, beam.front
    at_back = beam.moves[0] >= beam.jobs
    finish = splat(nodes, 0) if at_back else last_releases(beam)
    for k in range(m):
        i = m - 1 - k if at_back else k
        finish = larger(finish, load(nodes, front + at_back * m + i)) + load(beam.scratch, k)
        store(nodes, front + at_back * m + i, finish)
        store(nodes, front + 2 * m + i, load(nodes, front + 2 * m + i) - load(beam.scratch, k))
    if guide.has_releases and at_back:
        store(nodes, front + 3 * m, larger(_released_back(beam, guide), last_releases(beam) + finish))


@inlined
def _released_back(beam: Beam, guide: Guide) -> Any:
    """The least makespan that the release dates of the jobs at the back allow."""
    return load(beam.nodes, beam.front + 3 * beam.machines) if guide.has_releases else splat(beam.nodes, 0)


@kernel
def _awaits_releases(beam: Beam) -> bool:
    """Whether an open job is released after the front of the group's first node."""
    latest = 0
    for job in beam.open_jobs[: beam.open_count]:
        latest = max(latest, number_at(beam.releases, job))
    return latest > number_at(beam.nodes, beam.front * LANES)


@kernel
def _face(beam: Beam, at_back: bool) -> None:
    """Put in scratch, in the order in which a job meets the machines: when each is free, and what follows."""
    m, nodes, front = beam.machines, beam.nodes, beam.front
    for k in range(m):
        i = m - 1 - k if at_back else k
        store(beam.scratch, k, load(nodes, front + at_back * m + i))
        store(beam.scratch, m + k, load(nodes, front + (1 - at_back) * m + i) + load(nodes, front + 2 * m + i))


@kernel
def _pressure(beam: Beam, guide: Guide, at_back: bool, best: Any) -> float:
    """How promising it is to branch on this side: the fewer children, and the higher their bounds, the more."""
    total = nought = real(best, 0)
    _face(beam, at_back)
    for job in beam.open_jobs[: beam.open_count]:
        bound, _ = _try_job(beam, guide, job, at_back, nought)
        total = total - select(lacks(beam, job) & (bound < best), as_reals(best - bound) + as_reals(best), nought)
    store(beam.reals, 0, total)
    pressure = 0.0
    for in_lane in beam.reals:
        pressure += in_lane
    return pressure


@inlined
def _prefers_back(beam: Beam, guide: Guide, best: Any) -> bool:
    if _awaits_releases(beam):
        return False
    if beam.depth < guide.alternating_levels:
        return beam.depth % 2 == 1
    return _pressure(beam, guide, True, best) > _pressure(beam, guide, False, best)


@inlined
def _weigh_loads(beam: Beam, guide: Guide, m: int, at_back: bool) -> None:
    """Put in `prices` and `exits` how far the work that is left exceeds the mean, just behind and before a machine."""
    loads, nought = beam.front + 2 * m, real(beam.nodes, 0)
    reach = real(nought, guide.load_reach[beam.depth])
    weight = real(nought, guide.load_weight[beam.depth] * (1 - guide.load_reach[beam.depth]))
    mean = before = behind = nought
    for i in range(m):
        mean = mean + as_reals(load(beam.nodes, loads + i))
    mean = mean * real(nought, 1 / m)
    for k in range(m):
        i = m - 1 - k if at_back else k
        before = reach * before + weight * (as_reals(load(beam.nodes, loads + i)) - mean)
        behind = reach * behind + weight * (as_reals(load(beam.nodes, loads + m - 1 - i)) - mean)
        store(guide.exits, k, before)
        store(guide.prices, m - 1 - k, behind)


@inlined
def _longest_path(beam: Beam, guide: Guide, m: int, other: int, at_back: bool) -> Any:
    """From the faced side to the one at row `other`. Its slope on each faced machine goes to `guide.prices`."""
    prices, exits, depth, nought = guide.prices, guide.exits, beam.depth, real(beam.nodes, 0)
    softness, stagger = guide.path_softness[depth], guide.stagger[depth]
    _weigh_loads(beam, guide, m, at_back)
    for k in range(m):
        leaving = load(exits, m - 1 - k) + as_reals(load(beam.nodes, other + (k if at_back else m - 1 - k)))
        entering = load(prices, k) + as_reals(load(beam.scratch, k))
        store(exits, m - 1 - k, leaving - real(nought, stagger * guide.starts[1 - at_back, k]))
        store(prices, k, entering - real(nought, stagger * guide.starts[int(at_back), k]))
    peak, total = exponentiate(prices, m, softness) + exponentiate(exits, m, softness), nought
    for k in range(m):
        onward = nought
        for crossed in range(m - k):
            onward = onward + load(exits, k + crossed) * splat_at(nought, guide.crossings, depth * m + crossed)
        store(prices, k, load(prices, k) * onward)
        total = total + load(prices, k)
    for k in range(m):
        store(prices, k, load(prices, k) / total)
    return peak + log(total) * real(nought, softness)


@inlined
def _price_machines(beam: Beam, guide: Guide, m: int, front: int, at_back: bool) -> Any:
    """Put in `guide.prices` what each faced machine's finish time adds to a child's rank. Returns what all share."""
    other, nought = front + (0 if at_back else m), real(beam.nodes, 0)
    path_weight = splat_at(nought, guide.path_weight, beam.depth)
    shared = path_weight * _longest_path(beam, guide, m, other, at_back) + owed(beam, guide.credits)
    gaps = before = splat(beam.nodes, 0)
    widest = splat_at(gaps, guide.widest_gap, beam.depth)
    for k in range(m):
        price = path_weight * load(guide.prices, k)
        slope = real(nought, guide.spread_weight[beam.depth] * guide.slopes[k])
        free = load(beam.nodes, other + (k if at_back else m - 1 - k))
        shared = shared + slope * as_reals(free) - price * as_reals(load(beam.scratch, k))
        gaps, before = gaps + smaller(free - before, widest), free
        store(guide.prices, k, price + slope)
    return shared - as_reals(gaps) * splat_at(nought, guide.gap_weight, beam.depth)


@inlined
def _try_job(beam: Beam, guide: Guide, job: int, at_back: bool, ceiling: Any) -> Any:
    """With `job` next on the faced side: the makespan's bound, and the part of the rank that depends on that front."""
    m, rows, depth = beam.machines, beam.scratch, beam.depth
    bound = zero = splat(rows, 0)
    release = splat_at(zero, beam.releases, job)
    finish = zero if at_back else release
    gaps = before = zero
    tightness = price = real(zero, 0)
    widest = splat_at(zero, guide.widest_gap, depth)
    start, stride = walk(job, m, at_back)
    for k in range(m):
        finish = larger(finish, load(rows, k))
        end = finish + load(rows, m + k)
        bound = larger(bound, end)
        tightness = tightness + real(zero, 1) / (ceiling - as_reals(end))
        finish = finish + splat_at(zero, beam.times, start + k * stride)
        price = price + as_reals(finish) * load(guide.prices, k)
        gaps, before = gaps + smaller(finish - before, widest), finish
    if at_back:
        bound = larger(bound, release + finish)
    price = price + as_reals(bound) * splat_at(zero, guide.bound_weight, depth)
    return bound, price - real(zero, m) / tightness - as_reals(gaps) * splat_at(zero, guide.gap_weight, depth)


@kernel
def expand(search: Search, beam: Beam, guide: Guide) -> None:
    """Rank a level's children."""
    limit = best_value(search) + guide.allowance
    n, m, best = search.jobs, search.machines, splat(beam.nodes, limit)
    ceiling = real(best, limit + guide.slack_softness[beam.depth])
    is_last = beam.depth == n - 1
    weigh(guide.credits, beam.depth)
    while next_group(search, beam):
        place_last_jobs(beam, guide)
        if beam.first == 0:
            beam.at_back = _prefers_back(beam, guide, best)
        at_back = beam.at_back
        _face(beam, at_back)
        shared = _price_machines(beam, guide, m, beam.front, at_back)
        released = _released_back(beam, guide)
        for job in beam.open_jobs[: beam.open_count]:
            bound, own = _try_job(beam, guide, job, at_back, ceiling)
            bound = larger(bound, released)
            rank = as_reals(bound) if is_last else shared + own - splat_at(best, guide.credits.now, job)
            add_children(beam, (bound < best) & is_promising(beam, job, rank), job + at_back * n, rank)


def makespan_layout(search: Search) -> Layout:
    times, m = search.instance.times, search.machines
    root = [0] * (2 * m) + times.sum(axis=0).tolist() + [0] * search.instance.has_release_dates
    node_nanos = (np.arange(search.jobs + 1) + m // 5) * (m + 2) // 7 + 4 * m + 30
    return Layout(times, problem_of(search).release_dates, root, node_nanos, merges_by_set=True)


def new_beams(search: Search) -> Widening:
    guide = new_guide(search, WHOLE_BEAM_LAWS if search.jobs >= _LONG_BEAM else WINDOW_LAWS)
    return Widening(search, makespan_layout(search), expand, guide)


def _tighten(search: Search, beams: Widening, until: float) -> bool:
    """Run narrow beams while they gain much: the nearer the best makespan is to its result, the better a beam's guide.

    False once there is no point in another.
    """
    last_start, before = search.progress + _TIGHTENING_SHARE * (until - search.progress), math.inf
    while search.best_value < before * (1 - constants.tightening_gain) and search.progress < last_start:
        before = search.best_value
        if not (beams.fits(until) and beams.run_one(LANES)):
            return False
    return True


def makespan_beams(search: Search, until: float) -> None:
    """Run ever wider beams. If one ends with nothing dropped for lack of room, the best sequence is optimal."""
    if horizon(search) >= VALUE_LIMIT:
        return
    beams = new_beams(search)
    if _tighten(search, beams, until):
        beams.run(until)
    if beams.is_exhausted and horizon(search) < _EXACT_REALS:
        prove(search, search.best_value)
