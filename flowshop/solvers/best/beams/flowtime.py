"""The forward beam for flowtime without setups.

A child's rank is its flowtime so far, plus an estimate of when the jobs that are left will finish. That has four parts:

- its front, at fixed prices;
- a soft maximum of its front, which is what holds up the next few jobs;
- a soft maximum of its front plus some of each machine's unscheduled work, which holds up the later ones;
- the credits of its unscheduled jobs.

A node's rows: its front, its unscheduled work on each machine, and its flowtime. `constants.py` has the weights.
"""

from typing import Any

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Array
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.jit.lanes import as_reals, larger, load, real, splat_at, store
from flowshop.solvers.best.beams.beam import Beam, Layout, add_children, is_promising, next_group
from flowshop.solvers.best.beams.credits import Credits, new_credits, owed, weigh
from flowshop.solvers.best.beams.fronts import (
    advance_fronts,
    by_level,
    coarse_times,
    jitter,
    machine_prices,
    real_rows,
    reals,
)
from flowshop.solvers.best.beams.soft_maximum import exponentiate, log
from flowshop.solvers.best.beams.widening import Widening
from flowshop.solvers.best.constants import FLOWTIME_LAWS, Laws
from flowshop.solvers.best.search_state import time_spread


class _Maximum(Bundle):
    """One of the two soft maxima. All is by level."""

    weight: Array
    softness: Array
    stagger: Array  # The factor of the guide's `starts`.
    work_share: Array


class _Guide(Bundle):
    times: Array  # As reals.
    starts: Array  # By machine: when an average job gets there.
    fixed_prices: Array  # By machine,
    fixed_weight: Array  # and their factor by level.
    near: _Maximum
    far: _Maximum
    credits: Credits

    # Rows of scratch space, by machine.
    terms: Array
    prices: Array  # What a child's front adds to its rank,
    work_prices: Array  # and what its job's times take off.


@kernel
def _add_maximum(beam: Beam, guide: _Guide, maximum: _Maximum) -> None:
    """Add its slopes to the prices, and the part that all of a node's children share to `beam.reals`."""
    m, depth, nought = beam.machines, beam.depth, real(beam.nodes, 0)
    weight, work_share = splat_at(nought, maximum.weight, depth), splat_at(nought, maximum.work_share, depth)
    for i in range(m):
        free, work = as_reals(load(beam.nodes, beam.front + i)), as_reals(load(beam.nodes, beam.front + m + i))
        store(guide.terms, i, free + work_share * work - real(nought, maximum.stagger[depth] * guide.starts[i]))
    peak, total = exponentiate(guide.terms, m, maximum.softness[depth]), nought
    for i in range(m):
        total = total + load(guide.terms, i)
    shared, scale = weight * (peak + splat_at(nought, maximum.softness, depth) * log(total)), weight / total
    for i in range(m):
        price = load(guide.terms, i) * scale
        store(guide.prices, i, load(guide.prices, i) + price)
        store(guide.work_prices, i, load(guide.work_prices, i) + price * work_share)
        shared = shared - price * as_reals(load(beam.nodes, beam.front + i))
    store(beam.reals, 0, load(beam.reals, 0) + shared)


@inlined
def _price_machines(beam: Beam, guide: _Guide) -> Any:
    """Fill in both kinds of prices. Returns what all of a node's children share."""
    shared = owed(beam, guide.credits)
    store(beam.reals, 0, shared)
    for i in range(beam.machines):
        store(guide.prices, i, real(shared, guide.fixed_weight[beam.depth] * guide.fixed_prices[i]))
        store(guide.work_prices, i, real(shared, 0))
    _add_maximum(beam, guide, guide.near)
    _add_maximum(beam, guide, guide.far)
    return load(beam.reals, 0)


@kernel
def _expand(search: Search, beam: Beam, guide: _Guide) -> None:
    m, nodes = search.machines, beam.nodes
    weigh(guide.credits, beam.depth)
    while next_group(search, beam):
        front = beam.front
        flowtime = load(nodes, front + 2 * m) + advance_fronts(beam, False)
        store(nodes, front + 2 * m, flowtime)
        for i in range(m):
            store(nodes, front + m + i, load(nodes, front + m + i) - load(beam.scratch, i))
        shared = as_reals(flowtime) + _price_machines(beam, guide)
        for job in beam.open_jobs[: beam.open_count]:
            finish = splat_at(nodes, beam.releases, job)
            price, saving = shared, splat_at(nodes, guide.credits.now, job)
            for i in range(m):
                finish = larger(finish, load(nodes, front + i)) + splat_at(nodes, beam.times, job * m + i)
                price = price + as_reals(finish) * load(guide.prices, i)
                saving = saving + splat_at(nodes, guide.times, job * m + i) * load(guide.work_prices, i)
            rank = price - saving + as_reals(finish)
            add_children(beam, is_promising(beam, job, rank), job, rank)


def new_beams(search: Search, laws: Laws = FLOWTIME_LAWS) -> Widening:
    n, m = search.jobs, search.machines
    times, releases = coarse_times(search)
    law, left, means, unit = by_level(laws, n, m), np.arange(n)[::-1], times.mean(axis=0), time_spread(times)
    fixed, near, far = (law[f"{part}_weight"] * left * jitter(search) for part in ("fixed", "near", "far"))
    prices = machine_prices(search, times, slope=law["slope"][0], load=law["load"][0])
    lengths, kept = times.mean(axis=1), 1 - law["hurry"]  # Short jobs should go first, so not all work is a credit.
    guide = _Guide(
        times=reals(times).ravel(),
        starts=reals(means.cumsum() - means / 2),
        fixed_prices=prices,
        fixed_weight=reals(fixed),
        near=_maximum(near, law["near_softness"] * unit, law["near_stagger"], 0 * left),
        far=_maximum(far, law["far_softness"] * unit, law["far_stagger"], law["far_work"]),
        credits=new_credits(
            ((times * prices).sum(axis=1), fixed * kept),
            (lengths, near * kept + far * (kept - law["far_work"])),
            ((lengths - lengths.mean()) ** 2 / unit, -left * law["odd_length"]),
            (times.std(axis=1), left * law["unevenness"]),
        ),
        terms=real_rows(m),
        prices=real_rows(m),
        work_prices=real_rows(m),
    )
    root = [0] * m + times.sum(axis=0).tolist() + [0]
    layout = Layout(times, releases, root, node_nanos=np.arange(n + 1) * (m + 4) // 13 + 3 * m + 30)
    return Widening(search, layout, _expand, guide)


def _maximum(weight: Array, softness: Array, stagger: Array, work_share: Array) -> _Maximum:
    return _Maximum(
        weight=reals(weight), softness=reals(softness), stagger=reals(stagger), work_share=reals(work_share)
    )


def flowtime_beams(search: Search, until: float) -> None:
    new_beams(search).run(until)
