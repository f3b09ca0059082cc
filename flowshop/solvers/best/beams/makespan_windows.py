"""Beams on windows of a good sequence: the jobs before and behind a window stay, and its own are ordered anew.

A whole beam chooses the two ends first, when it knows least, and a window gives it a second chance at one end or at
the middle. Its result is kept even if it is a little worse than the best, so that the sequence drifts.
"""

import math

import numpy as np

from flowshop import Search
from flowshop.common.arrays import Order
from flowshop.jit.compiler import kernel
from flowshop.jit.lanes import real
from flowshop.solvers.best.beams.beam import Beam, add_children, descend, enter_group, lacks
from flowshop.solvers.best.beams.fronts import VALUE_LIMIT
from flowshop.solvers.best.beams.makespan import Guide, expand, makespan_layout, new_guide, place_last_jobs
from flowshop.solvers.best.beams.widening import Widening
from flowshop.solvers.best.constants import WINDOW_LAWS, Laws, constants
from flowshop.solvers.best.local.iterated_greedy import polish
from flowshop.solvers.best.search_state import goes_on, horizon, time_spread

_USUAL_JOBS, _USUAL_MACHINES = 100, 20


@kernel
def _place(search: Search, beam: Beam, guide: Guide, moves: Order) -> None:
    """Take the root down by these moves."""
    for move in moves:
        enter_group(beam)
        place_last_jobs(beam, guide)
        add_children(beam, lacks(beam, move % search.jobs), move, real(beam.nodes, 0))
        descend(search, beam)


def window(search: Search, order: Order, first: int, end: int, allowance: int, laws: Laws = WINDOW_LAWS) -> Widening:
    """Beams on the positions from `first` up to `end`, for a makespan below the best plus `allowance`."""
    guide = new_guide(search, laws)
    guide.allowance = allowance
    moves = np.concatenate([order[:first], order[end:][::-1] + search.jobs])
    layout = makespan_layout(search)
    return Widening(search, layout, expand, guide, begin=lambda beam: _place(search, beam, guide, moves))


def window_beams(search: Search, until: float) -> None:
    if horizon(search) >= VALUE_LIMIT:
        return
    n, order, draws = search.jobs, search.best_order.astype(np.int32), search.draws
    longest = min(constants.window_length * n * min(_USUAL_JOBS / n, 1) ** 0.5, n)
    by_size = (search.machines / _USUAL_MACHINES * _USUAL_JOBS / max(n, _USUAL_JOBS // 2)) ** 0.5
    usual_allowance = constants.window_allowance * time_spread(search.instance.times) * by_size
    while goes_on(search, until):
        length = math.ceil(longest * (1 - constants.window_shortening * draws.uniform()))
        first = min(max(draws.below(n) - length // 2, 0), n - length)
        allowance = 1 + int(2 * draws.uniform() * usual_allowance)
        beams = window(search, order, first, first + length, allowance)
        if not beams.fits(until):
            return
        beams.run_one(beams.width_for(min(constants.window_share, until - search.progress), length))
        if beams.has_found:
            polish(search, order := beams.order)
