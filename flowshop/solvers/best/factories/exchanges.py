"""Annealing for the makespan of several factories, on exchanges of jobs that each take their best positions.

A step takes one job out of its factory, and tries a vector of jobs in its stead. What the job would do to each of their
factories is remembered from their own steps, and so is only an estimate. The most promising exchange is then worked
out. A job that is exchanged with itself moves within its factory. Each factory also has a *blank*, and a job that is
exchanged with that moves there.

The energy is the sum of the factories' makespans, plus their squared distances from the mean. So all factories improve,
and they are pressed to one length as the search cools. The constants were chosen on generated instances.
"""

from typing import NamedTuple

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Array, Integers, Order
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.kernels.factories.orders import FactoryOrders, insert, remove, total
from flowshop.search.factories import keep_factories
from flowshop.search.state import NEVER, spend
from flowshop.solvers.best.constants import constants
from flowshop.solvers.best.factories.replacements import Replacements, replace, update
from flowshop.solvers.best.search_state import goes_on, problem_of, time_spread

_STEPS_AT_ONCE = 16
_LUCKS = 4096


class Cooling(NamedTuple):
    """Each at its start and at its end. The unit is the times' standard deviation."""

    temperatures: tuple[float, float]
    pressures: tuple[float, float] = 0.25, 4.0


class Exchanges(Bundle):
    """Items are the jobs, and behind them the blanks. A partner is a job, or the number of jobs for a blank."""

    orders: FactoryOrders
    replacements: Replacements
    homes: Order  # By item: its factory,
    places: Order  # and its position there.
    versions: Integers  # By factory. No two of its orders share one.
    changes: int = 0

    # By [item, partner], where the partner replaces the item: the factory's makespan, and the partner's position.
    makespans: Array
    positions: Order
    seen: Integers  # [item, vector of partners]: the version of its factory that those are of.
    rises: Array  # [partner, item]: by how much that factory grew, when it was last worked out.

    excesses: Array  # By job: how far its factory lies above the mean.
    lucks: Array  # Exponential random numbers.
    energies: Array  # By lane.
    mean: float = 0.0
    temperature: float = 0.0
    pressure: float = 0.0  # The weight of the squared distances.

    def __init__(self, search: Search, orders: FactoryOrders) -> None:
        n, factories = search.jobs, len(orders.sizes)
        replacements = Replacements(problem_of(search), min(int(orders.sizes.max()) + n // factories + 8, n))
        items, lanes = n + factories, replacements.layout.lanes
        super().__init__(
            orders=orders,
            replacements=replacements,
            homes=np.arange(-n, factories, dtype=np.int32),
            places=np.zeros(items, np.int32),
            versions=np.zeros(factories, np.int64),
            makespans=np.zeros((items, n + 1), replacements.makespans.dtype),
            positions=np.zeros((items, n + 1), np.int32),
            seen=np.zeros((items, replacements.width // lanes), np.int64),
            rises=np.zeros((n + 1, items), np.float32),
            excesses=np.zeros(n, np.float32),
            lucks=search.random.exponential(size=_LUCKS + lanes).astype(np.float32),
            energies=np.zeros(lanes, np.float32),
        )


@kernel
def _take_in(state: Exchanges, factory: int) -> None:
    """Bring all up to date with a factory's new order."""
    order, n = state.orders.jobs[factory][: state.orders.sizes[factory]], len(state.excesses)
    state.orders.values[factory] = update(state.replacements, factory, order)
    state.changes += 1
    state.versions[factory], state.places[n + factory] = state.changes, len(order)
    for k, job in enumerate(order):
        state.homes[job], state.places[job] = factory, k


@kernel
def _find_excesses(state: Exchanges) -> None:
    values, state.mean = state.orders.values, 0.0
    for value in values:
        state.mean += value / len(values)
    for job in range(len(state.excesses)):
        state.excesses[job] = values[state.homes[job]] - state.mean


@kernel
def _work_out(search: Search, state: Exchanges, item: int, vector: int) -> None:
    """Fill the item's tables for one vector of partners, unless its factory is as it was."""
    factory, n, found = state.homes[item], search.jobs, state.replacements
    if state.seen[item, vector] == state.versions[factory]:
        return
    state.seen[item, vector] = state.versions[factory]
    order, lanes, value = (
        state.orders.jobs[factory][: state.orders.sizes[factory]],
        len(found.makespans),
        state.orders.values[factory],
    )
    first, cells = vector * lanes, (len(order) + 1) * found.layout.machines
    used = min(lanes, n - first)
    spend(search, used * (len(order) + 1), (used + 1) * cells, 60 + 2 * cells + 6 * len(order))
    without = replace(found, factory, order, state.places[item], first, search.draws.below(len(order) + 1))
    state.makespans[item, n], state.rises[n, item] = without, without - value
    for lane in range(used):
        job = np.uint64(first + lane)
        state.makespans[item, job], state.positions[item, job] = found.makespans[lane], found.positions[lane]
        state.rises[job, item] = np.int64(found.makespans[lane]) - value


@inlined
def _cost(rise: np.float32, excess: np.float32, pressure: np.float32) -> np.float32:
    """What it adds to the energy that a factory rises, which lay so far above the mean."""
    return rise + pressure * rise * (excess + excess + rise)


@inlined
def _true_cost(state: Exchanges, item: int, partner: int) -> np.float32:
    value = state.orders.values[state.homes[item]]
    rise = np.float32(np.int64(state.makespans[item, partner]) - value)
    return _cost(rise, np.float32(value - state.mean), np.float32(state.pressure))


@inlined
def _most_promising(search: Search, state: Exchanges, item: int, first: int, lucks: Array) -> int:
    """The job of this vector whose exchange seems to gain most after its luck, or −1 if none seems to gain."""
    n, factory = search.jobs, state.homes[item]
    used, value = min(len(state.energies), n - first), state.orders.values[factory]
    own, excess = np.float32(value), np.float32(value - state.mean)
    pressure, temperature = np.float32(state.pressure), np.float32(state.temperature)
    makespans, rises = state.makespans[item][first:], state.rises[min(item, n)][first:]
    homes, excesses, energies = state.homes[first:], state.excesses[first:], state.energies
    for lane in range(np.uint64(used)):
        here = _cost(np.float32(makespans[lane]) - own, excess, pressure) - temperature * lucks[lane]
        there = np.float32(np.inf) if homes[lane] == factory else _cost(rises[lane], excesses[lane], pressure)
        energies[lane] = here + there
    if first <= item < first + used and state.orders.sizes[factory] > 1:
        energies[item - first] = _true_cost(state, item, item) - temperature * lucks[item - first]
    least, chosen = np.float32(0), -1
    for lane in range(used):
        if energies[lane] <= least:
            least, chosen = energies[lane], first + lane
    return chosen


@inlined
def _put(state: Exchanges, item: int, partner: int, factory: int) -> None:
    n = len(state.excesses)
    if item < n:
        remove(state.orders, factory, state.places[item])
    if partner < n:
        insert(state.orders, factory, state.positions[item, partner], partner)


@kernel
def _step(search: Search, state: Exchanges) -> None:
    n, draws, lanes = search.jobs, search.draws, len(state.energies)
    item, vector = draws.below(len(state.homes)), draws.below(state.seen.shape[1])
    if item < n and draws.uniform() < constants.factories_own_share:
        vector = item // lanes
    factory, lucks = state.homes[item], state.lucks[draws.below(_LUCKS) :]
    _work_out(search, state, item, vector)
    job = _most_promising(search, state, item, vector * lanes, lucks)
    if job < 0 or (item >= n and state.orders.sizes[factory] == state.replacements.room):
        return
    other = state.homes[job]
    if job != item:
        _work_out(search, state, job, item // lanes if item < n else vector)
        cost = _true_cost(state, item, job) + _true_cost(state, job, min(item, n))
        if cost > state.temperature * lucks[job - vector * lanes]:
            return
        _put(state, job, min(item, n), other)
    _put(state, item, job, factory)
    _take_in(state, factory)
    if other != factory:
        _take_in(state, other)
    _find_excesses(state)
    cells = (state.orders.sizes[factory] + state.orders.sizes[other]) * search.machines
    spend(search, 1, 2 * cells, 50 + n + cells)
    keep_factories(search, state.orders, total(state.orders))


@kernel
def _cool(search: Search, state: Exchanges, heats: Array, pressures: Array, steps: int, until: float) -> None:
    for factory in range(len(state.versions)):
        _take_in(state, factory)
    _find_excesses(state)
    began = search.progress
    for done in range(0, steps, _STEPS_AT_ONCE):
        if not goes_on(search, until):
            return
        share = min(max((search.progress - began) / max(until - began, 1e-9), done / steps), 1.0)
        state.temperature = heats[0] * (heats[1] / heats[0]) ** share
        state.pressure = pressures[0] * (pressures[1] / pressures[0]) ** share
        spend(search, 1, 0, 60 * _STEPS_AT_ONCE)
        for _ in range(_STEPS_AT_ONCE):
            _step(search, state)


def anneal(search: Search, state: Exchanges, cooling: Cooling, until: float, steps: int = NEVER) -> None:
    """Cool from the state's orders, for so many steps or up to that share of the budget."""
    temperatures, pressures = np.array(cooling) * [
        [time_spread(search.instance.times)],
        [1 / time_spread(search.instance.times)],
    ]
    _cool(search, state, temperatures, pressures, min(steps, 2**60), until)
