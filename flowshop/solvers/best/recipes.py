"""The recipes of `best`: which searches a problem gets, and for what share of the budget.

A problem gets the first recipe of `RECIPES` whose needs it meets. The last one needs nothing.
"""

from collections.abc import Callable
from typing import NamedTuple

from flowshop import Search
from flowshop.problem.lower_bounds import makespan_bound
from flowshop.problem.problem import Problem
from flowshop.problem.properties import Property
from flowshop.solvers.best.beams.blocking_no_wait import beams_from_both_ends, blocking_or_no_wait_beams, turn_share
from flowshop.solvers.best.beams.flowtime import flowtime_beams
from flowshop.solvers.best.beams.makespan import makespan_beams
from flowshop.solvers.best.beams.makespan_windows import window_beams
from flowshop.solvers.best.beams.setups import setup_beams
from flowshop.solvers.best.beams.tardiness import tardiness_beams
from flowshop.solvers.best.constants import constants
from flowshop.solvers.best.construction import construct, neh, try_other_starts
from flowshop.solvers.best.factories.rounds import search_factories, search_factories_makespan
from flowshop.solvers.best.hybrid.rounds import search_flexible_makespan, search_hybrid, search_hybrid_makespan
from flowshop.solvers.best.local.annealing import anneal
from flowshop.solvers.best.local.edge_assembly import edge_assembly
from flowshop.solvers.best.local.iterated_greedy import iterated_greedy
from flowshop.solvers.best.local.move_annealing import anneal_moves
from flowshop.solvers.best.local.ruin_and_recreate import ruin_and_recreate
from flowshop.solvers.best.proof.attempts import Attempts
from flowshop.solvers.best.search_state import (
    FEW_JOBS,
    goes_on,
    has_quick_neighbourhood,
    has_tails,
    has_time_for,
    has_windows,
    horizon,
    inserts_by_tails,
    must_hurry,
    priority,
    problem_of,
    prove,
)
from flowshop.solvers.best.surrogates import for_one_objective, mirrored, without_constraint, without_releases
from flowshop.solvers.best.workers import on_all_workers, sharing_beams

_BOUND_NANOS = 200  # For each operation.
_LONGEST_TOUR = 2**60  # Sums of a few reduced costs must fit into 64 bits.


def _search_makespan(search: Search) -> None:
    construct(search)
    _iterate_greedily(search, until=constants.greedy_share)
    proof = Attempts(search)
    if search.jobs <= FEW_JOBS:
        proof.run(share=0.01, until=0.6)
    uses_windows = constants.fewest_jobs_for_windows <= search.jobs <= constants.most_jobs_for_windows
    if goes_on(search, 1.0):
        before_windows = min(constants.whole_beam_until * max(search.jobs / 100, 1) ** 1.5, 0.5)
        makespan_beams(search, until=before_windows if uses_windows else constants.only_beam_until)
    proof.run(share=0.02, until=0.98)
    if uses_windows:
        _iterate_greedily(search, until=search.progress + constants.greedy_share)
        sharing_beams(window_beams, constants.window_share)(search, until=constants.windows_until)
    _iterate_greedily(search, until=1.0)


def _search_tardiness(search: Search) -> None:
    construct(search)
    if search.jobs <= FEW_JOBS:
        tardiness_beams(search, until=constants.few_jobs_beams_until)
        _anneal(search, until=search.progress + constants.few_jobs_annealing_share)
        _recreate_with_passes(search, until=1.0)
        return
    tardiness_beams(search, until=constants.trial_beams_until)
    before_polish = search.best_value
    _anneal(search, until=constants.trial_annealing_until)
    # If a short polish gains much, the beam's guide suits this instance badly.
    prefers_annealing = search.best_value < (1 - constants.trial_gain) * before_polish
    tardiness_beams(search, constants.poor_beams_until if prefers_annealing else constants.good_beams_until)
    _anneal(search, until=1.0)


def _search_flowtime(search: Search) -> None:
    shortest_first = priority(search)[::-1].copy()
    search.offer(shortest_first)
    began = search.best_value
    has_few_jobs = search.jobs <= FEW_JOBS
    flowtime_beams(search, constants.few_jobs_flowtime_until if has_few_jobs else constants.flowtime_until)
    if search.best_value == began:  # There may have been no time for a beam.
        neh(search, shortest_first, until=constants.flowtime_until)
    (_recreate_with_passes if has_few_jobs else _anneal)(search, until=1.0)


def _search_with_setups(search: Search) -> None:
    construct(search)
    if goes_on(search, 1.0):
        setup_beams(search, constants.few_jobs_setups_until if search.jobs <= FEW_JOBS else constants.setups_until)
    _anneal(search, until=1.0)


def _search_tour(search: Search) -> None:
    construct(search)
    _breed_tours(search, until=1.0)


def _search_without_buffers(search: Search) -> None:
    construct(search)
    problem = problem_of(search)
    if problem.has(Property.JOBS_RUN_THROUGH | Property.LAST_FINISH):
        without_releases(search, _breed_tours, until=1.0)
    until = constants.few_jobs_blocking_until if search.jobs <= FEW_JOBS else constants.blocking_until
    is_reversible = problem.has(Property.NO_SETUPS | Property.LAST_FINISH | Property.ALL_READY)
    if is_reversible and search.jobs >= constants.fewest_jobs_for_windows:
        sharing_beams(beams_from_both_ends, turn_share(search))(search, constants.turns_until)
    elif problem.has(Property.NO_SETUPS) and goes_on(search, until):
        blocking_or_no_wait_beams(search, until)
    _reinsert(search, until=1.0)


def _search_from_plain_shop(search: Search) -> None:
    """For a constraint that may bind little, as buffers do. A good sequence of the plain shop is then a good start."""
    construct(search)
    beams = makespan_beams if problem_of(search).has(Property.LAST_FINISH) else flowtime_beams
    without_constraint(search, beams, until=0.1)
    ruin_and_recreate(search, until=0.25)
    _improve(search, until=1.0)


def _search_with_due_dates(search: Search) -> None:
    """Where the latest job alone counts, the makespan's searches get most of the budget."""
    construct(search)
    try_other_starts(search, until=0.05)
    if problem_of(search).objective.combine == "max":
        mirrored(search, _shorten, until=0.75)
    _improve(search, until=1.0)


def _search_with_tie_break(search: Search) -> None:
    """The second objective's own best sequence may be as good for the first, as where no job need be late."""
    construct(search)
    for_one_objective(search, 0, follow_recipe, until=0.5)
    for_one_objective(search, 1, follow_recipe, until=search.progress + 0.2 * (1 - search.progress))
    ruin_and_recreate(search, until=search.progress + 0.4 * (1 - search.progress))
    ruin_and_recreate(search, until=1.0, passes=1)


def _search_in_haste(search: Search) -> None:
    """For a very large instance with little time. It needs nothing but the values of sequences."""
    construct(search)
    try_other_starts(search, until=0.0)
    anneal_moves(search, until=1.0)


def _search_anything(search: Search) -> None:
    construct(search)
    try_other_starts(search, until=0.05)
    _improve(search, until=1.0)


def _shorten(search: Search, until: float) -> None:
    """The searches for the makespan, as one phase."""
    if problem_of(search).has(Property.NO_SETUPS):
        makespan_beams(search, 0.4 * until)
        if search.jobs > FEW_JOBS:
            window_beams(search, 0.7 * until)
    else:
        setup_beams(search, 0.7 * until)
    _reinsert(search, until)


def _breed_tours(search: Search, until: float) -> None:
    if horizon(search) < _LONGEST_TOUR:
        search.insertion_search(search.best_order)
        edge_assembly(search, until)
    else:
        ruin_and_recreate(search, until)


@on_all_workers
def _iterate_greedily(search: Search, until: float) -> None:
    without_releases(search, iterated_greedy, until)
    iterated_greedy(search, until)


@on_all_workers
def _anneal(search: Search, until: float) -> None:
    """With release dates, the kernels have no windows for a sum."""
    without_releases(search, anneal, until)
    (anneal if has_windows(search) or has_tails(search) else ruin_and_recreate)(search, until)


@on_all_workers
def _reinsert(search: Search, until: float) -> None:
    without_releases(search, _reinsert, until)
    (iterated_greedy if has_quick_neighbourhood(search) else ruin_and_recreate)(search, until)


@on_all_workers
def _recreate_with_passes(search: Search, until: float) -> None:
    ruin_and_recreate(search, until, passes=1)


def _improve(search: Search, until: float) -> None:
    """Three searches in turn, as each is by far the best on some problems."""
    if inserts_by_tails(search):
        _reinsert(search, until)
        return
    left = until - search.progress
    anneal_moves(search, until - 0.5 * left)
    ruin_and_recreate(search, until - 0.15 * left, passes=1)
    ruin_and_recreate(search, until)


class Recipe(NamedTuple):
    needs: Property
    search: Callable[[Search], None]


_UNCONSTRAINED = Property.ONE_ORDER | Property.FREE_WAITING
RECIPES = [
    Recipe(Property.FACTORIES | Property.LAST_FINISH, search_factories_makespan),
    Recipe(Property.FACTORIES, search_factories),
    Recipe(Property.CHOSEN_MACHINES | Property.LAST_FINISH, search_flexible_makespan),
    Recipe(Property.PARALLEL_MACHINES | Property.LAST_FINISH, search_hybrid_makespan),
    Recipe(Property.PARALLEL_MACHINES, search_hybrid),
    Recipe(Property.TIE_BREAK, _search_with_tie_break),
    Recipe(_UNCONSTRAINED | Property.NO_SETUPS | Property.LAST_FINISH, _search_makespan),
    Recipe(_UNCONSTRAINED | Property.NO_SETUPS | Property.SUM_OF_FINISHES, _search_flowtime),
    Recipe(_UNCONSTRAINED | Property.NO_SETUPS | Property.SUM_OF_DELAYS, _search_tardiness),
    Recipe(_UNCONSTRAINED | Property.LAST_FINISH, _search_with_setups),
    Recipe(_UNCONSTRAINED | Property.SUM_OF_DELAYS, _search_with_setups),
    Recipe(_UNCONSTRAINED | Property.REGULAR | Property.DUE_DATES, _search_with_due_dates),
    Recipe(Property.JOBS_RUN_THROUGH | Property.ALL_READY | Property.LAST_FINISH, _search_tour),
    Recipe(Property.NO_BUFFERS | Property.LAST_FINISH, _search_without_buffers),
    Recipe(Property.NO_BUFFERS | Property.NO_SETUPS | Property.SUM_OF_FINISHES, _search_without_buffers),
    Recipe(Property.MACHINES_RUN_THROUGH, _search_anything),
    Recipe(Property.NO_SETUPS | Property.LAST_FINISH, _search_from_plain_shop),
    Recipe(Property.NO_SETUPS | Property.SUM_OF_FINISHES, _search_from_plain_shop),
    Recipe(Property.NONE, _search_anything),
]


def _recipe_for(problem: Problem) -> Recipe:
    return next(recipe for recipe in RECIPES if problem.has(recipe.needs))


def shares_workers(problem: Problem) -> bool:
    """Whether its recipe spreads each phase over the workers. Otherwise each follows the whole recipe on its own."""
    sharing = _search_makespan, _search_flowtime, _search_tardiness, _search_with_setups, _search_without_buffers
    return _recipe_for(problem).search in sharing


def follow_recipe(search: Search) -> None:
    problem = problem_of(search)
    if problem.has(Property.LAST_FINISH) and has_time_for(search, _BOUND_NANOS * search.instance.times.size, 0.2):
        prove(search, makespan_bound(search.instance))
    if must_hurry(search):
        _search_in_haste(search)
    else:
        _recipe_for(problem).search(search)
