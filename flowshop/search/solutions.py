"""Between the best that a search holds and a `Solution`."""

import numpy as np

from flowshop.common.arrays import Order
from flowshop.kernels.factories.orders import FactoryOrders
from flowshop.problem.problem import Problem
from flowshop.problem.properties import Property
from flowshop.problem.solution import Solution
from flowshop.search import factories
from flowshop.search.state import Best, State, keep, keep_stages


def best_solution(search: State) -> Solution:
    """With the choices that a plain sequence leaves to the shop's rule, where it takes more than that to see them."""
    best, problem = search._best, search._evaluator.problem
    if problem.has(Property.FACTORIES):
        return Solution(best.order.tolist(), factory_orders=[own.tolist() for own in _best_factory_orders(search)])
    return in_one_factory(best, problem)


def in_one_factory(best: Best, problem: Problem) -> Solution:
    """`best_solution` for a problem without factories. It needs no search, which takes long to make for a tiny run."""
    sequence, stage_orders = best.order.tolist(), best.stage_orders.tolist() if best.has_stage_orders else None
    if problem.has(Property.CHOSEN_MACHINES):
        units = best.units.tolist() if best.has_stage_orders else None
        return problem.shop.spelled_out(problem.instance, Solution(sequence, stage_orders, units=units))
    return Solution(sequence, stage_orders)


def _best_factory_orders(search: State) -> list[Order]:
    best = search._best
    if best.has_factory_orders:
        return np.split(best.order, best.factory_sizes.cumsum()[:-1])
    orders = FactoryOrders(search._evaluator.problem)
    factories.split(search, best.order, orders)
    return [row[:size] for row, size in zip(orders.jobs, orders.sizes, strict=True)]


def factory_orders_of(search: State, solution: Solution) -> FactoryOrders:
    """Their values are left at 0."""
    orders = FactoryOrders(search._evaluator.problem)
    for factory, order in enumerate(solution.factory_orders or ()):
        orders.jobs[factory, : len(order)], orders.sizes[factory] = order, len(order)
    return orders


def keep_solution(search: State, solution: Solution, value: int) -> None:
    """Keep a checked solution if it is the best so far."""
    problem = search._evaluator.problem
    if solution.units:
        solution = problem.shop.spelled_out(problem.instance, solution)
    if solution.factory_orders:
        factories.keep_factories(search, factory_orders_of(search, solution), value)
    elif solution.stage_orders:
        units = np.array(solution.units or search._evaluator.no_units, np.int32)
        keep_stages(search, np.array(solution.stage_orders, np.int32), units, value)
    else:
        keep(search, np.array(solution.sequence, np.int32), value)
