"""Our own solver for each problem: beam search, then local search; annealing for the hybrid shop.

It has no parameters, and stops when it meets a lower bound. A step is a fixed amount of computing, about
a microsecond for each job and machine. A later release may improve it under a new revision.
"""

from flowshop import Search, traits
from flowshop.problem.problem import Problem
from flowshop.problem.properties import Property
from flowshop.solvers.best import recipes
from flowshop.solvers.best.search_state import lower_bound, problem_of

REVISION = 5


def shares_workers(problem: Problem) -> bool:
    return recipes.shares_workers(problem)


@traits(effort=lambda shape, steps, params: {"batches": 500 * steps})
def solve(search: Search) -> None:
    try:
        recipes.follow_recipe(search)
    finally:
        if problem_of(search).has(Property.LAST_FINISH) or search.best_value == 0:
            search.details["lower_bound"] = lower_bound(search)
