"""Beam search, level by level, with one node in each lane (after Libralesso, Focke, Secardin and Jost, 2022).

This is the engine, which knows nothing of objectives: it chooses children, and remembers how they arose.
A move is a job, or that job plus n for one that is put in front of the jobs at the back.

A level's nodes come in groups of one vector, so that one job is tried on all the nodes of a group at once:

                        lane 0   lane 1   lane 2
    sequence so far      a c      b a      a d
    unscheduled jobs    . b . d  . . c d  . b c .     one bit each; the group's open jobs are b, c and d
    objective's rows     ...      ...      ...        such as when each machine becomes free

To expand a level, a guide places the last jobs of each `next_group`, ranks each open job in the lanes that lack it,
and passes the promising ones to `add_children`. `descend` then makes the next level.
"""

from typing import Any, NamedTuple

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Array, Integers, Order
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.jit.lanes import aligned_zeros, load, lowest_bit, mask_bits, number_at, put_at, real, splat, store
from flowshop.kernels.orders import fill
from flowshop.search.draws import scrambled
from flowshop.search.state import charge, spend
from flowshop.solvers.best.search_state import zero_fields

LANES = 16
_MOST_BYTES = 2**29
_HISTORY_PER_NODE = 24
_SAMPLE = 512  # So many children's ranks tell where to cut.
_SPARE_CHILDREN = 64  # Beyond twice the width.


class Layout(NamedTuple):
    """What the engine must know of a kind of beam."""

    times: Integers
    releases: Integers
    root: list[int]  # The rows that the guide keeps for each node.
    node_nanos: Integers  # By the number of open jobs: what it costs to expand a node.
    extra_nanos: int = 0  # About what the guide charges for a node on top of that.
    follows_best: bool = False  # Each beam numbers the jobs by the best sequence so far.
    is_mirrored: bool = False  # Its times run backwards, and so does its sequence.
    merges_by_set: bool = False  # Only the best child with the same jobs stays; otherwise, with the same last job too.

    @property
    def most_width(self) -> int:
        rows = len(self.root) + len(self.times) // 32 + 1
        return _MOST_BYTES // (8 * rows + 12 * _HISTORY_PER_NODE + 100)  # Two levels, the history and the children.


class Beam(Bundle):
    jobs: int
    machines: int
    times: Array  # [job * machines + machine]
    releases: Array
    labels: Order  # The instance's number for each job.
    node_nanos: Integers
    merges_by_set: bool
    width: int
    size: int = 1  # Nodes at this level.
    depth: int = 0
    allowed: Integers  # The bits of the jobs that may be placed at this level.
    fixed_levels: int = 0  # So many at the end have only one allowed job each.
    at_back: bool = False  # The side on which this level branches, where a guide has two.
    is_exhaustive: bool = True  # Nothing has been dropped for lack of room.

    # Nodes come in groups of one vector. A group's rows are the bits of its unscheduled jobs, and then the guide's.
    words: int
    rows: int
    here: int = 0  # The first row of this level, and of the one before.
    before: int
    nodes: Array
    parents: Order
    moves: Order
    keys: Integers  # [node]: a hash of the jobs at the front and at the back.
    ids: Order  # [node]: its entry in the history.

    # The current group.
    first: int = -LANES  # Its first node.
    stride: int = LANES  # From there to the next group's. Workers that share a level skip those of the others.
    front: int = 0  # The first of the guide's rows.
    moved: int = 0  # How many of its nodes have a last job to place. The root has none.
    open_count: int = 0
    open_jobs: Order  # Those that some node of it has yet to schedule, and that are allowed.
    scratch: Array  # Two rows for each machine, and one for `last_releases`.
    reals: Array

    # The children, in the order of their parents.
    count: int = 0
    threshold: float = np.inf
    ranks: Array
    child_parents: Order
    child_moves: Order
    child_keys: Integers
    slots: Order
    sample: Array

    used: int = 1
    history_parents: Order
    history_moves: Order
    renumbered: Order

    # A helper only reads these, writes the rows of its own groups, or leaves them alone.
    _shared = (
        *("allowed", "nodes", "parents", "moves", "keys", "ids"),
        *("history_parents", "history_moves", "child_keys", "slots", "renumbered"),
    )


def new_beam(layout: Layout, width: int, labels: Order) -> Beam:
    """A beam that holds its root, and numbers the jobs by their places in `labels`."""
    n, m = layout.times.shape
    words = -(-n // 32)
    rows = words + len(layout.root)
    groups = -(-width // LANES)
    children = 2 * width + _SPARE_CHILDREN + LANES * n
    entries = _HISTORY_PER_NODE * width + 4 * n
    nodes = aligned_zeros(2 * groups * rows * LANES, np.dtype("uint32"))
    nodes[: rows * LANES : LANES] = [2 ** min(n - 32 * word, 32) - 1 for word in range(words)] + layout.root
    return Beam(
        jobs=n,
        machines=m,
        times=layout.times[labels].astype(np.uint32).ravel(),
        releases=layout.releases[labels].astype(np.uint32),
        labels=labels,
        node_nanos=layout.node_nanos,
        merges_by_set=layout.merges_by_set,
        width=width,
        words=words,
        rows=rows,
        before=groups * rows,
        nodes=nodes,
        **zero_fields(groups * LANES, np.int32, "parents", "moves", "ids"),
        **zero_fields(children, np.int32, "child_parents", "child_moves"),
        **zero_fields(entries, np.int32, "history_parents", "history_moves", "renumbered"),
        keys=np.zeros(groups * LANES, np.int64),
        child_keys=np.zeros(children, np.int64),
        ranks=np.zeros(children, np.float32),
        slots=np.zeros(4 * children, np.int32),
        sample=np.zeros(_SAMPLE, np.float32),
        open_jobs=np.zeros(n, np.int32),
        allowed=np.full(words, -1),
        scratch=aligned_zeros((2 * m + 1) * LANES, np.dtype("uint32")),
        reals=aligned_zeros(LANES, np.dtype("float32")),
    )


@inlined
def walk(job: int, machines: int, at_back: bool) -> tuple[int, int]:
    """The start and stride of a job's times, in the order in which it meets the machines from its side."""
    return (job * machines + machines - 1, -1) if at_back else (job * machines, 1)


@inlined
def _inherit(beam: Beam, top: int, lane: int, parent: int, move: int) -> None:
    """Copy `parent` into one lane of the group at row `top`, and mark the job of `move` as scheduled."""
    n, m, nodes = beam.jobs, beam.machines, beam.nodes
    source = (beam.before + parent // LANES * beam.rows) * LANES + parent % LANES
    for row in range(beam.rows):
        put_at(nodes, (top + row) * LANES + lane, number_at(nodes, source + row * LANES))
    job = move - n * (move >= n)
    word = (top + job // 32) * LANES + lane
    put_at(nodes, word, number_at(nodes, word) ^ (1 << job % 32))
    start, stride = walk(job, m, move >= n)
    for i in range(m):
        put_at(beam.scratch, i * LANES + lane, number_at(beam.times, start + i * stride))
    put_at(beam.scratch, 2 * m * LANES + lane, number_at(beam.releases, job))


@inlined
def last_releases(beam: Beam) -> Any:
    """The release date of each node's last job."""
    return load(beam.scratch, 2 * beam.machines)


@kernel
def enter_group(beam: Beam) -> None:
    """Copy in the next group's parents. Each node's last job leaves its times in the first scratch rows, by `walk`."""
    beam.first += beam.stride
    top = beam.here + beam.first // LANES * beam.rows
    size = min(LANES, beam.size - beam.first)
    beam.front = top + beam.words
    beam.moved = size if beam.depth else 0
    for lane in range(beam.moved):
        _inherit(beam, top, lane, beam.parents[beam.first + lane], beam.moves[beam.first + lane])
    count = 0
    for word in range(beam.words):
        bits = 0
        for lane in range(LANES):
            if lane >= size:  # A lane without a node must have no children.
                put_at(beam.nodes, (top + word) * LANES + lane, 0)
            bits |= number_at(beam.nodes, (top + word) * LANES + lane)
        bits &= beam.allowed[word]
        while bits:
            beam.open_jobs[count] = 32 * word + lowest_bit(bits)
            bits &= bits - 1
            count += 1
    beam.open_count = count


@kernel
def next_group(search: Search, beam: Beam) -> bool:
    """Make room for the next group's children, enter it, and pay for it. False once the level is expanded."""
    if beam.count > 2 * beam.width + _SPARE_CHILDREN:
        _keep_best(beam, wanted=beam.width * 5 // 4 + 1, most=beam.width * 3 // 2 + 8)
    if beam.first + beam.stride >= beam.size:
        return False
    enter_group(beam)
    spend(search, beam.open_count, beam.open_count * beam.machines * LANES, beam.node_nanos[beam.open_count] * LANES)
    return True


@inlined
def lacks(beam: Beam, job: int) -> Any:
    """The mask of the group's nodes that have yet to schedule `job`."""
    bits = load(beam.nodes, beam.front - beam.words + (job >> 5))
    return (bits & splat(bits, 1 << (job & 31))) != splat(bits, 0)


@inlined
def is_promising(beam: Beam, job: int, ranks: Any) -> Any:
    """The mask of the nodes for which `job` gives a child that may be kept."""
    return lacks(beam, job) & (ranks < real(ranks, beam.threshold))


@inlined
def add_children(beam: Beam, mask: Any, move: int, ranks: Any) -> None:
    """Make `move` from the nodes in `mask`."""
    lanes = mask_bits(mask)
    store(beam.reals, 0, ranks)
    while lanes:
        lane = lowest_bit(lanes)
        lanes &= lanes - 1
        beam.ranks[beam.count] = beam.reals[lane]
        beam.child_parents[beam.count] = beam.first + lane
        beam.child_moves[beam.count] = move
        beam.count += 1


@kernel
def _kth_least(values: Array, k: int) -> float:
    low, high = 0, len(values) - 1
    while low < high:
        pivot, left, right = values[k], low, high
        while left <= right:
            while values[left] < pivot:
                left += 1
            while pivot < values[right]:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        low, high = left if right < k else low, right if k < left else high
    return float(values[k])


@kernel
def _keep_best(beam: Beam, wanted: int, most: int) -> None:
    """Keep about `wanted` children, judging by a sample, and never more than `most`."""
    count, ranks = beam.count, beam.ranks
    size = min(count, _SAMPLE)
    for k in range(size):
        beam.sample[k] = ranks[k * count // size]
    last_wanted = max(wanted * size // count - 1, 0)
    limit = beam.threshold = min(beam.threshold, _kth_least(beam.sample[:size], last_wanted))
    room_for_ties = most
    for k in range(count):
        room_for_ties -= ranks[k] < limit
    kept = 0
    for k in range(count):
        rank = ranks[k]
        ranks[kept] = rank
        beam.child_parents[kept] = beam.child_parents[k]
        beam.child_moves[kept] = beam.child_moves[k]
        room_for_ties -= rank == limit
        kept += (rank < limit) | ((rank == limit) & (room_for_ties >= 0))
    beam.count = min(kept, most)
    beam.is_exhaustive = False


@kernel
def _merge_alike(beam: Beam) -> None:
    size, kept = 16, 0
    while size < 2 * beam.count:
        size *= 2
    fill(beam.slots[:size], -1)
    for k in range(beam.count):
        rank, parent, move = beam.ranks[k], beam.child_parents[k], beam.child_moves[k]
        key = (beam.keys[parent] ^ scrambled(move + 1)) + (0 if beam.merges_by_set else move)
        slot = key & (size - 1)
        while beam.slots[slot] >= 0 and beam.child_keys[beam.slots[slot]] != key:
            slot = (slot + 1) & (size - 1)
        place = beam.slots[slot]
        if place < 0:
            place = beam.slots[slot] = kept
            beam.child_keys[place] = key
            kept += 1
        elif rank >= beam.ranks[place]:
            continue
        beam.ranks[place], beam.child_parents[place], beam.child_moves[place] = rank, parent, move
    beam.count = kept
    beam.is_exhaustive = False


@kernel
def _forget_dead_ends(beam: Beam) -> None:
    renumbered, parents = beam.renumbered, beam.history_parents
    fill(renumbered[: beam.used], 0)
    for node in range(beam.size):
        renumbered[beam.ids[node]] = 1
    for entry in range(beam.used - 1, 0, -1):
        renumbered[parents[entry]] |= renumbered[entry]
    kept = 0
    for entry in range(beam.used):
        is_live, renumbered[entry] = renumbered[entry], kept
        parents[kept], beam.history_moves[kept] = renumbered[parents[entry]], beam.history_moves[entry]
        kept += is_live
    for node in range(beam.size):
        beam.ids[node] = renumbered[beam.ids[node]]
    beam.used = kept


@kernel
def descend(search: Search, beam: Beam) -> None:
    """The best children become the nodes of the next level."""
    charge(search, 20 * beam.count + 1000)
    if beam.count > beam.width:
        _merge_alike(beam)
    if beam.used + beam.width + search.jobs > len(beam.renumbered):
        _forget_dead_ends(beam)
    room = min(beam.width, max((len(beam.renumbered) - search.jobs - beam.used) // 2, 1))
    if beam.count > room:
        _keep_best(beam, wanted=room - room // 16, most=room)
    for k in range(beam.count):
        parent, move = beam.child_parents[k], beam.child_moves[k]
        beam.history_parents[beam.used + k], beam.history_moves[beam.used + k] = beam.ids[parent], move
        beam.child_keys[k] = beam.keys[parent] ^ scrambled(move + 1)
    for k in range(beam.count):
        beam.parents[k], beam.moves[k] = beam.child_parents[k], beam.child_moves[k]
        beam.keys[k], beam.ids[k] = beam.child_keys[k], beam.used + k
    beam.used += beam.count
    beam.depth += 1
    beam.size, beam.count = beam.count, 0
    beam.threshold = np.inf
    beam.first = -LANES
    beam.here, beam.before = beam.before, beam.here


@kernel
def read_out(beam: Beam, order: Order) -> None:
    """Write the sequence of the last level's best child into `order`."""
    n, back = len(order), 0
    child = 0
    for other in range(beam.count):
        child = other if beam.ranks[other] < beam.ranks[child] else child
    entry = beam.ids[beam.child_parents[child]]
    beam.open_jobs[n - 1] = beam.child_moves[child]
    for k in range(n - 2, -1, -1):
        beam.open_jobs[k], entry = beam.history_moves[entry], beam.history_parents[entry]
    for k in range(n):
        move = beam.open_jobs[k]
        back += move >= n
        order[n - back if move >= n else k - back] = beam.labels[move % n]
