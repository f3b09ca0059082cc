"""The steps that the guides share. A node's front, its first rows, says when each machine becomes free.

Prices are a row for each machine. With `has_setups`, the setups must lie in the second half of the scratch rows.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from flowshop import Search
from flowshop.common.arrays import Array, Floats, Integers
from flowshop.jit.compiler import inlined
from flowshop.jit.lanes import aligned_zeros, as_reals, larger, load, real, splat_at, store
from flowshop.solvers.best.beams.beam import LANES, Beam, last_releases
from flowshop.solvers.best.constants import Laws
from flowshop.solvers.best.search_state import problem_of

VALUE_LIMIT = 2**31  # A node's rows must stay below it.
_MOST_EXCESS = 20  # Of a machine's load, in its price's exponent.


def by_level(laws: Laws, jobs: int, machines: int) -> dict[str, Floats]:
    """The value of each law at each level of a beam."""
    left, width = np.arange(jobs + 2, 2, -1), min(machines, jobs)
    return {
        name: scale * (width / 40) ** by_machines * (left / 50) ** by_left * (jobs / 100) ** by_jobs
        for name, (scale, by_machines, by_left, by_jobs) in laws.items()
    }


def reals(values: ArrayLike) -> Array:
    return np.array(values, np.float32, order="C")


def jitter(search: Search) -> float:
    """A factor near 1 for a guide's weight, so that different seeds search different beams."""
    return 0.9 + 0.2 * search.draws.uniform()


def coarse_times(search: Search) -> tuple[Integers, Integers]:
    """The times and the release dates, divided so that every value of the objective fits into a node's row."""
    problem = problem_of(search)
    unit = 1 + problem.most_value() // VALUE_LIMIT
    return search.instance.times // unit, problem.release_dates // unit


def machine_prices(search: Search, times: Integers, *, slope: float, load: float) -> Array:
    """What idle time costs on each machine, summing to 1: more on early machines, and on loaded ones."""
    loads = times.sum(axis=0) + 1
    excess = load * jitter(search) * np.sqrt(search.jobs) * (loads / loads.mean() - 1)
    prices = np.exp((slope * np.linspace(1, -1, search.machines) + excess).clip(-_MOST_EXCESS, _MOST_EXCESS))
    return reals(prices / prices.sum())


def real_rows(count: int, values: ArrayLike = 0) -> Array:
    """Rows of reals, each with one of `values` in all its lanes."""
    rows = aligned_zeros(count * LANES, np.dtype("float32"))
    rows.reshape(count, LANES).T[:] = values
    return rows


@inlined
def _ready(beam: Beam, machine: int, has_setups: bool) -> Any:
    free = load(beam.nodes, beam.front + machine)
    return free + load(beam.scratch, beam.machines + machine) if has_setups else free


@inlined
def advance_fronts(beam: Beam, has_setups: bool) -> Any:
    """Take each node's front past its last job. Returns when that job finishes."""
    finish = last_releases(beam)
    for i in range(beam.machines):
        finish = larger(finish, _ready(beam, i, has_setups)) + load(beam.scratch, i)
        store(beam.nodes, beam.front + i, finish)
    return finish


@inlined
def try_job(beam: Beam, job: int, prices: Array, has_setups: bool) -> tuple[Any, Any]:
    """When `job` would finish if it came next, and the price of the front that it would leave."""
    finish, price = splat_at(beam.nodes, beam.releases, job), real(beam.nodes, 0)
    for i in range(beam.machines):
        finish = larger(finish, _ready(beam, i, has_setups)) + splat_at(finish, beam.times, job * beam.machines + i)
        price = price + as_reals(finish) * load(prices, i)
    return as_reals(finish), price


@inlined
def priced(beam: Beam, first_row: int, prices: Array) -> Any:
    """The price of a row for each machine, such as the front."""
    price = real(beam.nodes, 0)
    for i in range(beam.machines):
        price = price + as_reals(load(beam.nodes, first_row + i)) * load(prices, i)
    return price
