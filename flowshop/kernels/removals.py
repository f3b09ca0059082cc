"""The makespan neighbourhood without setups, with one removed job in each lane."""

from flowshop.arrays import Order
from flowshop.kernels.compiler import compiled
from flowshop.kernels.lanes import (
    lane_count,
    larger,
    load,
    number_at,
    put_at,
    select,
    splat,
    splat_at,
    store,
    store_at,
)
from flowshop.kernels.moves import Moves
from flowshop.kernels.tables import Tables


@compiled
def makespan_reinsertions(tables: Tables, order: Order, moves: Moves, first: int, last: int) -> None:
    """For up to one vector of moves, find the best target other than the source, and its value."""
    n, m, times, rows, heads = len(order), tables.machines, tables.times, tables.rows, tables.front
    lanes, zero = lane_count(rows), splat(rows, 0)
    moved, tails = 1, 1 + m  # Row 0 passes positions in and out.
    for lane in range(last - first):
        source = moves.sources[first + lane]
        put_at(rows, lane, source)
        start = order[source] * m
        for i in range(m):
            put_at(rows, (moved + i) * lanes + lane, number_at(times, start + i))
    removed = load(rows, 0)
    for i in range(m):
        store(rows, tails + (n - 1) * m + i, zero)
        store(heads, i, zero)

    # At position k a lane sees order[k] before its removed position, and order[k + 1] from there on.
    for k in range(n - 2, -1, -1):
        own, next_ = order[k] * m, order[k + 1] * m
        before, tail = splat(rows, k) < removed, zero
        for i in range(m - 1, -1, -1):
            time = select(before, splat_at(zero, times, own + i), splat_at(zero, times, next_ + i))
            tail = larger(tail, load(rows, tails + (k + 1) * m + i)) + time
            store(rows, tails + k * m + i, tail)

    best, target = splat(rows, -1), select(removed == zero, splat(rows, 1), zero)
    for k in range(n):
        own, next_ = order[k] * m, order[min(k + 1, n - 1)] * m
        here = splat(rows, k)
        before, head, finish, makespan = here < removed, zero, zero, zero
        for i in range(m):
            free = load(heads, i)
            finish = larger(finish, free) + load(rows, moved + i)
            makespan = larger(makespan, finish + load(rows, tails + k * m + i))
            time = select(before, splat_at(zero, times, own + i), splat_at(zero, times, next_ + i))
            head = larger(head, free) + time
            store(heads, i, head)
        better = (makespan < best) & (here != removed)
        best, target = select(better, makespan, best), select(better, here, target)
    store_at(moves.values, first, best)
    store(rows, 0, target)
    for lane in range(last - first):
        moves.targets[first + lane] = number_at(rows, lane)
