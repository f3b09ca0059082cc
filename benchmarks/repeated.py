"""The calls that solvers make, in compiled loops, so that Python's overhead is not what is measured."""

import numba

from flowshop.arrays import Order
from flowshop.kernels.moves import Moves
from flowshop.search.evaluation import best_insertion, evaluate, peek_reinsertions
from flowshop.search.state import Search


@numba.njit(_nrt=False)
def neighbourhoods(search: Search, orders: Order, moves: Moves, repeats: int) -> int:
    """The sum over all jobs of the value of each one's best position, its own included."""
    total, n = 0, search.jobs
    for k in range(repeats * len(orders)):
        order = orders[k % len(orders)]
        value = evaluate(search, order)
        for position in range(n):
            moves.sources[position] = position
        for first in range(0, n, search.lanes):
            peek_reinsertions(search, order, moves, first, min(first + search.lanes, n))
        for position in range(n):
            total += min(moves.values[position], value)
    return total


@numba.njit(_nrt=False)
def insertions(search: Search, orders: Order, moves: Moves, repeats: int) -> int:
    total = 0
    for k in range(repeats * len(orders)):
        order = orders[k % len(orders)]
        total += best_insertion(search, order[:-1], order[-1])[0]
    return total
