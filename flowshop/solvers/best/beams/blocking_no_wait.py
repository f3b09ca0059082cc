"""The forward beam for the makespan or flowtime of a blocking or no-wait shop, without setups.

A child's rank is its front at the machines' prices, plus the credits of its unscheduled jobs and the costs of their
pairs. A credit is a job's work, and for the makespan also what it is expected to waste. A few narrow beams raise the
credits of the jobs that they still leave late. The flowtime counts only work: there, the end is the place for awkward
jobs.

A node's rows: its front, its flowtime, and the sums of the pairs' costs.
"""

import itertools
import math
from typing import Any

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Array, Floats, Integers
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.jit.lanes import as_reals, larger, load, real, splat_at, store
from flowshop.problem.properties import Property
from flowshop.solvers.best.beams.beam import LANES, Beam, Layout, add_children, is_promising, last_releases, next_group
from flowshop.solvers.best.beams.credits import Credits, new_credits, owed, weigh
from flowshop.solvers.best.beams.fronts import advance_fronts, by_level, coarse_times, jitter, reals
from flowshop.solvers.best.beams.neighbours import (
    PairCosts,
    all_costs,
    cost_with_others,
    likely_successors,
    new_pair_costs,
    pair_costs,
    update_sums,
)
from flowshop.solvers.best.beams.widening import Widening
from flowshop.solvers.best.constants import BLOCKING_LAWS, Laws, constants
from flowshop.solvers.best.local.iterated_greedy import iterated_greedy, polish
from flowshop.solvers.best.search_state import goes_on, has_time_for, problem_of, time_spread

_MOST_PAIRED_JOBS = 250  # Setting up their costs takes the cube of that.
_PAIRING_NANOS = 2  # For each three jobs.
_NO_PAIRS = np.zeros((0, 0))


class _Guide(Bundle):
    is_no_wait: bool
    sums_finishes: bool
    prices: Array  # By machine, summing to 1.
    leads: Array  # By job: how far its priced front lies before its finish, if it does not wait.
    credits: Credits
    pairs: PairCosts


@inlined
def _place_last_jobs(beam: Beam, guide: _Guide, m: int, front: int) -> None:
    nodes = beam.nodes
    if guide.is_no_wait:  # A job ends when it would if it could wait, but starts later.
        finish = advance_fronts(beam, False)
        for i in range(m - 1, -1, -1):
            store(nodes, front + i, finish)
            finish = finish - load(beam.scratch, i)
    else:
        finish = larger(load(nodes, front), last_releases(beam)) + load(beam.scratch, 0)
        for i in range(1, m):
            start = larger(finish, load(nodes, front + i))
            store(nodes, front + i - 1, start)
            finish = start + load(beam.scratch, i)
        store(nodes, front + m - 1, finish)
    store(nodes, front + m, load(nodes, front + m) + load(nodes, front + m - 1))


@inlined
def _try_job(beam: Beam, guide: _Guide, m: int, front: int, job: int) -> tuple[Any, Any]:
    """When `job` would finish, and its whole front at the machines' prices."""
    start = larger(load(beam.nodes, front), splat_at(beam.nodes, beam.releases, job))
    finish, priced = start + splat_at(beam.nodes, beam.times, job * m), real(beam.nodes, 0)
    for i in range(1, m):
        start = larger(finish, load(beam.nodes, front + i))
        priced = priced + as_reals(start) * splat_at(finish, guide.prices, i - 1)
        finish = start + splat_at(finish, beam.times, job * m + i)
    if guide.is_no_wait:
        return as_reals(finish), as_reals(finish) - splat_at(finish, guide.leads, job)
    return as_reals(finish), priced + as_reals(finish) * splat_at(finish, guide.prices, m - 1)


@kernel
def _expand(search: Search, beam: Beam, guide: _Guide) -> None:
    m, nodes, pairs, left = search.machines, beam.nodes, guide.pairs, search.jobs - beam.depth - 1
    level = min(beam.depth + beam.fixed_levels, search.jobs - 1)  # The weights go by the jobs that are still free.
    weigh(guide.credits, level)
    has_pairs = len(pairs.costs) > 0 and left >= beam.fixed_levels
    # Lost time delays each job that is left. At the last level the rank is the value itself.
    loss_scale, finish_scale = real(nodes, left), real(nodes, guide.sums_finishes or left == 0)
    while next_group(search, beam):
        front, sums = beam.front, beam.front + m + 1
        _place_last_jobs(beam, guide, m, front)
        flowtime = as_reals(load(nodes, front + m)) if guide.sums_finishes else real(nodes, 0)
        ahead = owed(beam, guide.credits)
        if has_pairs:
            update_sums(beam, pairs, sums)
            ahead = ahead + all_costs(beam, pairs, sums, level)
        for job in beam.open_jobs[: beam.open_count]:
            finish, priced = _try_job(beam, guide, m, front, job)
            saved = splat_at(nodes, guide.credits.now, job)
            if has_pairs:
                saved = saved + real(nodes, 2) * cost_with_others(beam, pairs, sums, job, level)
            rank = flowtime + finish_scale * finish + loss_scale * (priced + ahead - saved)
            add_children(beam, is_promising(beam, job, rank), job, rank)


def _makespan_terms(
    times: Integers, work: Floats, law: dict[str, Floats], *, has_pairs: bool
) -> tuple[Credits, Floats]:
    """The credits, whose first trait is for the lessons, and the pairs' costs."""
    n, m = times.shape
    terms = [
        (np.zeros(n), law["lessons"] * times.mean()),
        (work, 1 - law["hurry"] + law["late_work"]),
        (np.abs(np.diff(times, axis=1)).sum(axis=1) / max(m - 1, 1), law["unevenness"]),
        ((work - work.mean()) ** 2 / (work.mean() + 1e-9), law["odd_length"]),
        ((times * np.linspace(-1, 1, m)).mean(axis=1), law["slope"]),
    ]
    if not has_pairs:
        return new_credits(*terms), _NO_PAIRS
    successors, awkwardness = likely_successors(times, law["softness"][0] * time_spread(times))
    costs = pair_costs(times, law, successors)
    return new_credits(*terms, (awkwardness, law["awkwardness"]), (np.diag(costs), law["own_pair"])), costs


def _learn_credits(search: Search, beams: Widening, credits: Credits, until: float) -> None:
    raises = np.linspace(0, 1, search.jobs) ** constants.credit_raise_power
    for lesson in range(constants.credit_lessons):
        if not (goes_on(search, until) and beams.fits(until) and beams.run_one(LANES)):
            return
        credits.traits[0, beams.as_placed] += raises * (1 - lesson / constants.credit_lessons)


def new_beams(search: Search, until: float, laws: Laws = BLOCKING_LAWS, *, is_mirrored: bool = False) -> Widening:
    """For the makespan, they have until then to learn their credits."""
    n, m, sums_finishes = search.jobs, search.machines, problem_of(search).has(Property.SUM_OF_FINISHES)
    law, (times, releases) = by_level(laws, n, m), coarse_times(search)
    times = times[:, ::-1] if is_mirrored else times
    loads = times.sum(axis=0) + 1
    load_weight = constants.blocking_load_in_flowtime if sums_finishes else law["load"][0]
    excess = load_weight * jitter(search) * (loads / loads.mean() - 1).clip(-2, 2)
    prices = np.exp(excess - constants.blocking_edge_discount * np.linspace(1, -1, m) ** 2)
    prices /= prices.sum()
    if sums_finishes:
        credits, costs = new_credits((times @ prices, np.full(n, constants.blocking_work_in_flowtime))), _NO_PAIRS
    else:
        has_pairs = n <= _MOST_PAIRED_JOBS and has_time_for(search, _PAIRING_NANOS * n * n * (n + m), until)
        credits, costs = _makespan_terms(times, times @ prices, law, has_pairs=has_pairs)
    guide = _Guide(
        is_no_wait=problem_of(search).has(Property.JOBS_RUN_THROUGH),
        sums_finishes=sums_finishes,
        prices=reals(prices),
        leads=reals((times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)) @ prices),
        credits=credits,
        pairs=new_pair_costs(costs, law["pairs"]),
    )
    node_nanos = np.arange(n + 1) * (m + 5 + 6 * bool(len(costs))) // 16 + 2 * m + 30 + len(costs) // 3
    layout = Layout(times, releases, [0] * (m + 1 + len(costs)), node_nanos, is_mirrored=is_mirrored)
    if not sums_finishes:
        _learn_credits(search, Widening(search, layout, _expand, guide), credits, until)
    return Widening(search, layout, _expand, guide)


def blocking_or_no_wait_beams(search: Search, until: float) -> None:
    beams = new_beams(search, until / 5)
    if goes_on(search, until):
        beams.run(until)


def turn_share(search: Search) -> float:
    """The share of the budget for a beam from one end."""
    return constants.turn_share * search.jobs / 100


def beams_from_both_ends(search: Search, until: float) -> None:
    """For the makespan without release dates, which is the same if time runs backwards.

    A beam chooses its first jobs well, and ends with what is left. So beams from the two ends take turns, and each
    must end with the jobs that the one before began with.
    """
    n, began = search.jobs, search.progress
    sides = [new_beams(search, began + share * until, is_mirrored=bool(k)) for k, share in enumerate((0.1, 0.2))]
    ending: list[int] = []
    for beams in itertools.cycle(sides):
        if not (goes_on(search, until) and beams.fits(until)):
            return
        share = min(turn_share(search) * (1 if ending else 0.3), until - search.progress)
        beams.run_one(beams.width_for(share, n), ending=ending)
        polish(search, beams.order)
        iterated_greedy(search, search.progress + constants.turn_greedy_share * share, beams.order)
        length = 1 + search.draws.below(math.ceil(constants.longest_ending * min(n, 100)))
        ending = beams.as_placed[:length][::-1].tolist()
