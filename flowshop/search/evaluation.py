"""The calls to the evaluator's kernels, on sequences that are known to be valid.

Ties go to the first position. The `peek` calls look ahead without counting: a solver that uses only
some of their results calls `spend` for those, so its counts are the ones of the published algorithm.
"""

from typing import Any

from flowshop.common.arrays import Integers, Order
from flowshop.common.system import FINE_CLOCK
from flowshop.jit.calls import call_kernel, call_python, nanoseconds
from flowshop.jit.compiler import kernel
from flowshop.kernels.hybrid.stages import Schedule, schedule_stages
from flowshop.kernels.moves import Moves
from flowshop.kernels.orders import copy
from flowshop.kernels.special.least_cost import FEWEST_JOBS, first_least
from flowshop.search.state import State, charge, spend


@kernel
def _profile_time(search: State) -> int:
    return nanoseconds(FINE_CLOCK) if search._meter.is_profiled else 0


@kernel
def call(search: State, address: int, arguments: Any) -> int:
    started = _profile_time(search)
    result = call_kernel(address, arguments)
    search._meter.kernel_nanoseconds += _profile_time(search) - started
    return result


@kernel
def _pass_nanos(search: State, count: int) -> int:
    """For taking one vector through `count` jobs."""
    return 50 + count * (search.machines + 4) * search._evaluator.slowness


@kernel
def insertion_work(search: State, count: int) -> int:
    """The finish times that the published way computes to try a job at each position among `count` others."""
    if search._from_scratch or not search._evaluator.reuses_prefixes:
        jobs = (count + 1) * (count + 1)
    elif search._evaluator.has_tails:  # Heads, tails, and the job itself at each position (Taillard, 1990).
        jobs = 3 * count + 1
    else:  # The prefixes once, and all from the job on for each position.
        jobs = count + (count + 1) * (count + 2) // 2
    return jobs * search._evaluator.finishes_per_job


@kernel
def peek_value(search: State, order: Order) -> int:
    return call(search, search._evaluator.evaluate_kernel, (search._evaluator.data, order))


@kernel
def evaluate(search: State, order: Order) -> int:
    """The value of a full or partial sequence."""
    spend(search, 1, len(order) * search._evaluator.finishes_per_job, _pass_nanos(search, len(order)) // 2)
    return peek_value(search, order)


@kernel
def peek_batch(search: State, order: Order, moves: Moves, count: int) -> None:
    """Fill `moves.values[:count]`, for at most one vector of moves. Later values are overwritten."""
    charge(search, 2 * _pass_nanos(search, len(order)))
    call(search, search._evaluator.moves_kernel, (search._evaluator.moves_data, order, moves, 0, count))


@kernel
def bound_moves(search: State, order: Order) -> bool:
    """Fill the evaluator's `move_bounds`, if it has any."""
    evaluator = search._evaluator
    if not evaluator.bounds_kernel:
        return False
    charge(search, 8 * _pass_nanos(search, len(order)))
    call(search, evaluator.bounds_kernel, (evaluator.data, order))
    return True


@kernel
def _insertions_from_scratch(search: State, order: Order, job: int, values: Integers) -> None:
    count, evaluator = len(order), search._evaluator
    whole, batch = evaluator.rest[: count + 1], evaluator.plain_batch
    copy(order, whole)
    whole[count] = job
    for first in range(0, count + 1, evaluator.lanes):
        used = min(evaluator.lanes, count + 1 - first)
        for lane in range(used):
            batch.sources[lane], batch.targets[lane] = count, first + lane
        peek_batch(search, whole, batch, used)
        copy(batch.values[:used], values[first:])


@kernel
def insertion_nanos(search: State, count: int) -> int:
    evaluator = search._evaluator
    return _pass_nanos(search, count) * (1 if evaluator.inserts_by_tails else 2 + count // (2 * evaluator.lanes))


@kernel
def peek_insertions(search: State, order: Order, job: int, values: Integers) -> None:
    """Fill `values` with the value of each position of `job` in `order`. It needs room for two vectors more."""
    count, evaluator = len(order), search._evaluator
    if search._really_from_scratch:
        _insertions_from_scratch(search, order, job, values)
    else:
        charge(search, insertion_nanos(search, count))
        call(search, evaluator.insertions_kernel, (evaluator.data, order, job, values))


@kernel
def open_window(search: State, order: Order, first: int, end: int) -> int:
    """Prepare `peek_window` for `order[first:end]`. Returns what a unit of delay at `first` costs."""
    charge(search, 2 * _pass_nanos(search, len(order)))
    return call(search, search._evaluator.prices_kernel, (search._evaluator.data, order, first, end))


@kernel
def peek_window(search: State, window: Order, job: int, values: Integers) -> None:
    """Like `peek_insertions` for a sum, but on a part of a sequence and one vector of positions; see `Tables`."""
    charge(search, _pass_nanos(search, len(window) + search._evaluator.lanes))
    call(search, search._evaluator.window_kernel, (search._evaluator.data, window, job, values))


@kernel
def _best_position(search: State, order: Order, job: int, excluded: int) -> tuple[int, int]:
    evaluator, values = search._evaluator, search._evaluator.values
    if evaluator.best_position_kernel and len(order) + 1 >= FEWEST_JOBS and not search._really_from_scratch:
        charge(search, insertion_nanos(search, len(order)))
        position = call(search, evaluator.best_position_kernel, (evaluator.data, order, job, excluded, values))
    else:
        peek_insertions(search, order, job, values)
        position = first_least(values, len(order) + 1, excluded)
    return values[position], position


@kernel
def best_insertion(search: State, order: Order, job: int) -> tuple[int, int]:
    """The least value with `job` added to the partial sequence `order`, and the position that gives it."""
    spend(search, len(order) + 1, insertion_work(search, len(order)), 0)
    return _best_position(search, order, job, -1)


@kernel
def best_block_insertion(search: State, order: Order, block: Order) -> tuple[int, int]:
    """The same for a block of jobs that stay together."""
    evaluator, values, count, size = search._evaluator, search._evaluator.values, len(order), len(block)
    more = (count + 1) * (size - 1) * evaluator.finishes_per_job  # Each further job, at each position.
    spend(search, count + 1, insertion_work(search, count) + more, (1 + size // 4) * insertion_nanos(search, count))
    if evaluator.prepare_blocks:
        call_python(evaluator.prepare_blocks)
    if evaluator.block_kernel and not search._really_from_scratch:
        call(search, evaluator.block_kernel, (evaluator.block_data, order, block, values))
    else:
        whole = evaluator.rest[: count + size]
        for position in range(count + 1):
            copy(order[:position], whole)
            copy(block, whole[position:])
            copy(order[position:], whole[position + size :])
            charge(search, _pass_nanos(search, len(whole)))
            values[position] = peek_value(search, whole)
    position = first_least(values, count + 1, -1)
    return values[position], position


@kernel
def reinsertions_at_once(search: State) -> int:
    """How many jobs `peek_reinsertions` takes for the price of a few."""
    return search._evaluator.lanes if search._evaluator.reinsertions_kernel and not search._really_from_scratch else 1


@kernel
def peek_reinsertions(search: State, order: Order, moves: Moves, count: int) -> None:
    """For each of `moves.sources[:count]`, at most one vector, fill in its best other position and that value.

    `order` must hold two jobs or more. Later values are overwritten.
    """
    evaluator = search._evaluator
    if count > 3 and reinsertions_at_once(search) > 1:
        charge(search, 3 * _pass_nanos(search, len(order)))
        call(search, evaluator.reinsertions_kernel, (evaluator.data, order, moves, 0, count))
        return
    rest = evaluator.rest[: len(order) - 1]
    for move in range(count):
        source = moves.sources[move]
        copy(order[:source], rest)
        copy(order[source + 1 :], rest[source:])
        moves.values[move], moves.targets[move] = _best_position(search, rest, order[source], source)


@kernel
def peek_schedule(search: State, schedule: Schedule, first_stage: int, last_kept: int) -> int:
    started = _profile_time(search)
    value = schedule_stages(schedule, search.jobs, first_stage, last_kept)
    search._meter.kernel_nanoseconds += _profile_time(search) - started
    return value


@kernel
def decode(search: State, schedule: Schedule, first_stage: int, last_kept: int) -> int:
    """The value of an order at each stage, scheduled from `first_stage` on. Those after `last_kept` go by arrival."""
    work = search.jobs * (search.machines - first_stage) * search._evaluator.finishes_per_job // search.machines
    spend(search, 1, work, 10 * work)
    return peek_schedule(search, schedule, first_stage, last_kept)
