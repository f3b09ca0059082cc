"""The forward beam for shops with setups. A node's clock, from which its rollout starts, is its front's price."""

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Array, Floats, Order
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.jit.lanes import as_reals, larger, load, lowest_bit, mask_bits, number_at, real, splat_at
from flowshop.kernels.orders import copy_to_lane
from flowshop.problem.properties import Property
from flowshop.search.state import charge, spend
from flowshop.solvers.best.beams.beam import LANES, Beam, Layout, add_children, is_promising, next_group
from flowshop.solvers.best.beams.fronts import VALUE_LIMIT, jitter, machine_prices, priced, real_rows, try_job
from flowshop.solvers.best.beams.rollout import Rollout, follow_best, new_rollout, place_jobs, roll_out
from flowshop.solvers.best.beams.widening import Widening
from flowshop.solvers.best.constants import constants
from flowshop.solvers.best.search_state import kernel_setups, mean_setup, mean_time, problem_of


class _Setups(Bundle):
    is_makespan: bool
    table: Array  # As `kernel_setups` gives them.
    prices: Array
    arcs: Array  # [label before, label]: how far setups and times move the clock, at least.
    lasts: Order  # By lane: the label of its last job, or the dummy.
    lag: float = 0.0  # From the clock to the last machine.

    _shared = ("table", "arcs")


@kernel
def _price_arcs(search: Search, setups: _Setups, prices: Array, times: Array, shortest: Floats) -> None:
    """Fill `arcs`, and each job's shortest setups from others and to others, as `shortest[2 * job + way]`."""
    n, m = search.jobs, search.machines
    for before in range(n + 1):
        spend(search, 1, n * m, n * (m + 8))
        for job in range(n):
            setup = time = 0.0
            for i in range(m):
                setup += prices[i] * number_at(setups.table, (before * (n + 1) + job) * m + i)
                time += prices[i] * times[job, i]
            setups.arcs[before, job] = setup + time
            for row in (2 * job, 2 * before + 1):
                carried = setup
                for k in range(shortest.shape[1] if job != before < n else 0):
                    shortest[row, k], carried = min(shortest[row, k], carried), max(shortest[row, k], carried)


@inlined
def _gather_setups(beam: Beam, setups: _Setups, lanes: int, job: int) -> None:
    """Put the setups from each lane's last job to `job` into the second half of the scratch rows."""
    n, m = beam.jobs, beam.machines
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        copy_to_lane(beam.scratch, m, lane, setups.table, (setups.lasts[lane] * (n + 1) + beam.labels[job]) * m, m)


@inlined
def _branch(search: Search, beam: Beam, rollout: Rollout, setups: _Setups) -> None:
    """Rank the children. A job that comes next delays those it overtakes by its duration, and all by any excess."""
    m, is_last = search.machines, beam.depth == search.jobs - 1
    overtaken = nought = real(beam.nodes, 0)
    last_free, settled = as_reals(load(beam.nodes, beam.front + m - 1)), as_reals(load(beam.nodes, beam.front + m))
    clock = priced(beam, beam.front, setups.prices)
    end, cost, late_weight = roll_out(beam, rollout, clock + real(nought, setups.lag), settled)
    if setups.is_makespan:
        cost, late_weight = end, real(nought, 1)
    for k, job in enumerate(beam.open_jobs[: beam.open_count]):
        own_cost, own_weight = load(rollout.estimates, 2 * k), load(rollout.estimates, 2 * k + 1)
        duration = splat_at(nought, rollout.durations, job)
        due, weight = splat_at(nought, rollout.due_dates, job), splat_at(nought, rollout.weights, job)
        base = cost - own_cost + overtaken * duration
        price = late_weight - own_weight
        overtaken = overtaken + own_weight

        # A bound on the rank spares most children their setups.
        for lane in range(LANES):
            beam.reals[lane] = setups.arcs[setups.lasts[lane], beam.labels[job]]
        least = base + price * (load(beam.reals, 0) - duration) + weight * larger(last_free - due, nought)
        is_hopeful = is_promising(beam, job, real(nought, -np.inf) if is_last else least)
        if mask_bits(is_hopeful):
            _gather_setups(beam, setups, mask_bits(is_hopeful), job)
            charge(search, 4 * m)
            finish, next_clock = try_job(beam, job, setups.prices, True)
            rank = base + price * (next_clock - clock - duration) + weight * larger(finish - due, nought)
            rank = finish if is_last and setups.is_makespan else rank
            add_children(beam, is_hopeful & is_promising(beam, job, rank), job, rank)


@kernel
def _expand(search: Search, beam: Beam, rollout: Rollout, setups: _Setups) -> None:
    while next_group(search, beam):
        for lane in range(beam.moved):
            node = beam.first + lane
            before = beam.history_moves[beam.history_parents[beam.ids[node]]]
            setups.lasts[lane] = beam.labels[before] if beam.depth > 1 else search.jobs
            _gather_setups(beam, setups, 1 << lane, beam.moves[node])
            setups.lasts[lane] = beam.labels[beam.moves[node]]
        place_jobs(beam, rollout, True)
        _branch(search, beam, rollout, setups)


def setup_beams(search: Search, until: float) -> None:
    if problem_of(search).most_value() >= VALUE_LIMIT:
        return
    times, n, m = search.instance.times, search.jobs, search.machines
    is_makespan = problem_of(search).has(Property.LAST_FINISH)
    flatness = 1 + constants.setups_flattening * mean_setup(search) / max(mean_time(search), 1e-9)
    slope = 0 if is_makespan else constants.setups_slope / flatness
    prices = machine_prices(search, times, slope=slope, load=0.25)
    setups = _Setups(
        is_makespan=is_makespan,
        table=kernel_setups(search),
        prices=real_rows(m, prices),
        arcs=np.zeros((n + 1, n), np.float32),
        lasts=np.zeros(LANES, np.int32),
    )
    shortest = np.full((2 * n, min(constants.setups_shortest, n - 1)), np.inf)
    _price_arcs(search, setups, prices, times, shortest)
    durations = setups.arcs[n] + shortest.reshape(n, -1).mean(axis=1) * jitter(search)
    rollout = new_rollout(search, is_parabolic=True)

    def begin(beam: Beam) -> None:
        follow_best(search, beam, rollout)
        clocks = (rollout.fronts[1:] * prices).cumsum(axis=1)[:, -1]  # Unlike `sum`, it adds in a fixed order.
        pace = (clocks[-1] - clocks[0]) / (n - 1)
        rollout.durations[:] = durations[beam.labels] + pace - durations.mean()
        rollout.due_clocks[:] = rollout.due_dates
        rollout.doubts[:] = doubt = max(constants.setups_doubt * pace, 1e-3)
        rollout.steepness = 0.5 / doubt
        setups.lag = np.sort(rollout.fronts[1:, -1] - clocks)[n // 2]
        setups.lasts[:] = n

    node_nanos = np.arange(n + 1) + 3 * m + 30
    releases = problem_of(search).release_dates
    layout = Layout(times, releases, [0] * (m + 1), node_nanos, extra_nanos=2 * m, follows_best=True)
    Widening(search, layout, _expand, rollout, setups, begin=begin).run(until)
