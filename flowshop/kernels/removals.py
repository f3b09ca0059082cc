"""The makespan neighbourhood without setups, with one removed job in each lane.

Before the lowest removed position all lanes have the same heads, and behind the highest the same tails.
There only one recurrence runs in lanes and nothing is stored, so neighbouring positions are cheapest.
"""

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
    spread_at,
    store,
    store_at,
)
from flowshop.kernels.moves import Moves
from flowshop.kernels.tables import Tables


@compiled
def _share(tables: Tables, order: Order, first_jobs: int, last_jobs: int) -> None:
    """Bring the shared heads and tails up to date, from the first job that has changed."""
    n, m, times = len(order), tables.machines, tables.doubled_times
    for k in range(first_jobs):
        if tables.head_jobs[k] != order[k]:
            tables.head_jobs[k], tables.head_jobs[k + 1], start, head = order[k], -1, order[k] * m, 0
            for i in range(m):
                head = max(head, number_at(tables.heads, k * m + i)) + number_at(times, start + i)
                put_at(tables.heads, (k + 1) * m + i, head)
    for k in range(last_jobs):
        job = order[n - 1 - k]
        if tables.tail_jobs[k] != job:
            tables.tail_jobs[k], tables.tail_jobs[k + 1], tail = job, -1, 0
            for i in range(m - 1, -1, -1):
                tail = max(tail, number_at(tables.tails, k * m + i)) + number_at(times, job * m + i)
                put_at(tables.tails, (k + 1) * m + i, tail)


@compiled
def makespan_reinsertions(tables: Tables, order: Order, moves: Moves, first: int, last: int) -> None:
    """For up to one vector of moves, find the best target other than the source, and its value."""
    n, m, times, rows, front = len(order), tables.machines, tables.doubled_times, tables.rows, tables.front
    lanes, zero, heads, tails = lane_count(rows), splat(rows, 0), tables.heads, tables.tails
    moved, own_tails, low, high = 1, 1 + m, n, 0  # Row 0 passes positions in and out.
    store(rows, 0, splat(rows, moves.sources[first]))
    for lane in range(last - first):
        source = moves.sources[first + lane]
        low, high, start = min(low, source), max(high, source), order[source] * m
        put_at(rows, lane, source)
        for i in range(m):
            put_at(rows, (moved + i) * lanes + lane, number_at(tables.times, start + i))
    removed = load(rows, 0)
    _share(tables, order, low, n - 1 - high)

    # At position k a lane sees order[k] before its removed position, and order[k + 1] from there on.
    for i in range(m):
        store(rows, own_tails + (high - low) * m + i, spread_at(zero, tails, (n - 1 - high) * m + i))
    for k in range(high - 1, low - 1, -1):
        own, next_, row = order[k] * m, order[k + 1] * m, own_tails + (k - low) * m
        before, tail = splat(rows, k) < removed, zero
        for i in range(m - 1, -1, -1):
            time = select(before, spread_at(zero, times, own + i), spread_at(zero, times, next_ + i))
            tail = larger(tail, load(rows, row + m + i)) + time
            store(rows, row + i, tail)

    best, target = splat(rows, -1), select(removed == zero, splat(rows, 1), zero)
    for i in range(m):
        store(front, i, load(rows, own_tails + i))
    for k in range(low - 1, -1, -1):
        own, tail, rest, makespan = order[k] * m, zero, zero, zero
        for i in range(m - 1, -1, -1):
            tail = larger(tail, load(front, i)) + spread_at(zero, times, own + i)
            store(front, i, tail)
            rest = larger(rest, tail) + load(rows, moved + i)
            makespan = larger(makespan, rest + spread_at(zero, heads, k * m + i))
        better = makespan <= best
        best, target = select(better, makespan, best), select(better, splat(rows, k), target)

    for i in range(m):
        store(front, i, spread_at(zero, heads, low * m + i))
    for k in range(low, high + 1):
        # The first of these positions has its heads already, and takes the dummy job.
        own, next_ = (order[k - 1] * m, order[k] * m) if k > low else (tables.jobs * m, tables.jobs * m)
        here, row = splat(rows, k), own_tails + (k - low) * m
        before, head, finish, makespan = here <= removed, zero, zero, zero
        for i in range(m):
            time = select(before, spread_at(zero, times, own + i), spread_at(zero, times, next_ + i))
            head = larger(head, load(front, i)) + time
            store(front, i, head)
            finish = larger(finish, head) + load(rows, moved + i)
            makespan = larger(makespan, finish + load(rows, row + i))
        better = (makespan < best) & (here != removed)
        best, target = select(better, makespan, best), select(better, here, target)
    for k in range(high + 1, n):
        own, row, head, finish, makespan = order[k] * m, (n - 1 - k) * m, zero, zero, zero
        for i in range(m):
            head = larger(head, load(front, i)) + spread_at(zero, times, own + i)
            store(front, i, head)
            finish = larger(finish, head) + load(rows, moved + i)
            makespan = larger(makespan, finish + spread_at(zero, tails, row + i))
        better = makespan < best
        best, target = select(better, makespan, best), select(better, splat(rows, k), target)

    store_at(moves.values, first, best)
    store(rows, 0, target)
    for lane in range(last - first):
        moves.targets[first + lane] = number_at(rows, lane)
