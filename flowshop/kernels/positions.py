"""Insertion for flowtime and tardiness, with one insertion position in each lane.

These objectives have no tails: every job behind the inserted one must be scheduled again. Lanes share
the prefix before their block of positions, and all see the same job once the block has been passed.
"""

from flowshop.arrays import Integers, Order
from flowshop.kernels.compiler import compiled
from flowshop.kernels.lanes import (
    lane_count,
    lane_numbers,
    larger,
    load,
    number_at,
    put_at,
    select,
    splat,
    splat_at,
    store,
    store_at,
    widened,
)
from flowshop.kernels.tables import Tables


@compiled
def cost_insertions(tables: Tables, order: Order, job: int, values: Integers) -> None:
    """The value with `job` at each position of `order`."""
    n, m, count = tables.jobs, tables.machines, len(order)
    times, setups, due_dates, weights = tables.times, tables.setups, tables.due_dates, tables.weights
    front, prefix = tables.front, tables.numbers
    lanes, zero = lane_count(front), splat(front, 0)
    prefix_cost = 0
    for i in range(m):
        put_at(prefix, i, 0)

    for base in range(0, count + 1, lanes):
        position = lane_numbers(front) + splat(front, base)
        cost = splat(widened(zero), prefix_cost)
        for i in range(m):
            store(front, i, splat_at(zero, prefix, i))

        # At position k a lane sees order[k] while it waits, then `job`, and order[k − 1] after that.
        mixed_end = min(base + lanes + tables.has_setups, count + 1)
        for k in range(max(base - 1, 0), mixed_end):
            if k == base + lanes - 1:  # The top lane still holds the prefix of the next block.
                store_at(values, base, cost)
                prefix_cost = values[k]
                for i in range(m):
                    put_at(prefix, i, number_at(front, i * lanes + lanes - 1))
            here = splat(front, k)
            waiting, inserting, following = here < position, position == here, position == splat(front, k - 1)
            ahead = order[k] if k < count else n
            behind, earlier = order[k - 1] if k > 0 else n, order[k - 2] if k > 1 else n
            finish = zero
            for i in range(m):
                ready = load(front, i)
                if tables.has_setups:
                    setup = splat_at(zero, setups, (earlier * (n + 1) + behind) * m + i)
                    setup = select(following, splat_at(zero, setups, (job * (n + 1) + behind) * m + i), setup)
                    setup = select(inserting, splat_at(zero, setups, (behind * (n + 1) + job) * m + i), setup)
                    setup = select(waiting, splat_at(zero, setups, (behind * (n + 1) + ahead) * m + i), setup)
                    ready = ready + setup
                time = splat_at(zero, times, behind * m + i)
                time = select(inserting, splat_at(zero, times, job * m + i), time)
                time = select(waiting, splat_at(zero, times, ahead * m + i), time)
                finish = larger(finish, ready) + time
                store(front, i, finish)
            if tables.is_tardiness:
                due = select(inserting, splat_at(zero, due_dates, job), splat_at(zero, due_dates, behind))
                due = select(waiting, splat_at(zero, due_dates, ahead), due)
                weight = select(inserting, splat_at(zero, weights, job), splat_at(zero, weights, behind))
                weight = select(waiting, splat_at(zero, weights, ahead), weight)
                cost = cost + widened(larger(finish, due) - due) * weight
            else:
                cost = cost + widened(finish)

        for k in range(mixed_end, count + 1):
            behind, earlier = order[k - 1], order[k - 2]
            finish = zero
            for i in range(m):
                ready = load(front, i)
                if tables.has_setups:
                    ready = ready + splat_at(zero, setups, (earlier * (n + 1) + behind) * m + i)
                finish = larger(finish, ready) + splat_at(zero, times, behind * m + i)
                store(front, i, finish)
            if tables.is_tardiness:
                due = splat_at(zero, due_dates, behind)
                cost = cost + widened(larger(finish, due) - due) * splat_at(zero, weights, behind)
            else:
                cost = cost + widened(finish)
        store_at(values, base, cost)
