"""CP-SAT: an exact solver with a lower bound, for small permutation and hybrid instances, under any constraint.

It needs OR-Tools, an optional extra. A short run of `best` gives a first solution, and CP-SAT looks for better
ones on one thread. The result is optimal if its `lower_bound` equals its value. Its own budget is 60 s; a step
is a thousandth of CP-SAT's deterministic second.
"""

import importlib.util
import math
import threading
from typing import Any

from flowshop import Search, solvers, traits
from flowshop.common.budget import Budget
from flowshop.jit.clock import off_the_clock, other_threads_seconds
from flowshop.problem import checker
from flowshop.problem.objectives import objective_named
from flowshop.problem.own_functions import revisions_of
from flowshop.problem.properties import Property
from flowshop.problem.shops import shop_under
from flowshop.search.driver import drive
from flowshop.search.run import Run
from flowshop.search.solutions import keep_solution
from flowshop.search.state import CHECKPOINT_NANOS, spend
from flowshop.search.traits import Shape
from flowshop.solvers.exact.cpsat_factories import FactoryFormulation
from flowshop.solvers.exact.cpsat_flexible import FlexibleFormulation
from flowshop.solvers.exact.cpsat_model import Formulation

REVISION = 5  # It rises with that of `best`.
_START, _START_STEPS = "best", 300
_MOST_JOBS, _MOST_OPERATIONS = 50, 1000
_FORMULATIONS = [
    (Property.FACTORIES, FactoryFormulation),
    (Property.CHOSEN_MACHINES, FlexibleFormulation),
    (Property.NONE, Formulation),
]


def _refusal(shape: Shape, objective: str) -> str | None:
    if shape.jobs > _MOST_JOBS or shape.jobs * shape.machines > _MOST_OPERATIONS:
        return f"it takes up to {_MOST_JOBS} jobs and {_MOST_OPERATIONS} operations"
    if revisions_of(objective, shape.constraint):
        return "it has no model of a function of yours"
    if objective_named(objective).cpsat_cost is None:
        return f"{objective} lacks the part cpsat_cost"
    runs_through = Property.MACHINES_RUN_THROUGH in shop_under(shape.constraint).properties
    if shape.factories > 1 and runs_through and not objective_named(objective).is_regular:
        return f"it has no model of {objective} under {shape.constraint} in several factories"
    return None if importlib.util.find_spec("ortools") else "it needs OR-Tools: install the extra [cpsat]"


@traits(
    budget={"seconds": 60},
    replayable=False,
    refusal=_refusal,
    effort=lambda shape, steps, params: {"batches": 1000 * steps},
)
def solve(search: Search) -> None:
    with off_the_clock():
        from ortools.sat.python import cp_model

        starter = solvers.create(_START, {})
    run = search._run  # CP-SAT works on a thread of its own, whose time the driver must be told.
    start = drive(starter, run.evaluator, Budget(_START_STEPS, run.budget.seconds and run.budget.seconds / 4), run.seed)
    keep_solution(search, start.solution, int(start.value))
    search.details["lower_bound"] = bound = int(start.details.get("lower_bound", 0))
    if bound >= start.value:
        return

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    kind = next(kind for needs, kind in _FORMULATIONS if run.problem.has(needs))
    formulation = kind(model, run.problem, bound, int(start.value) - 1, lambda: _look_at_the_clock(search))
    solver.parameters.num_workers, solver.parameters.random_seed = 1, run.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    if run.budget.steps is not None:
        solver.parameters.max_deterministic_time = run.budget.steps / 1000
    status = _solve_within(run, solver, model)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        found = formulation.solution(solver)
        keep_solution(search, found, checker.value_of(run.problem, found))
    if status == cp_model.INFEASIBLE:
        search.details["lower_bound"] = search.best_value
    elif status != cp_model.MODEL_INVALID and search.best_value < 2**53:
        proven = math.ceil(solver.best_objective_bound - 1e-6)
        search.details["lower_bound"] = min(max(bound, proven), search.best_value)


def _look_at_the_clock(search: Search) -> None:
    """Building a model can take longer than a small budget. This ends the run if the time is up."""
    spend(search, 0, 0, CHECKPOINT_NANOS + 1)


def _solve_within(run: Run, solver: Any, model: Any) -> Any:
    """CP-SAT's own limit is on elapsed time, so it runs on a thread whose CPU time we watch."""
    outcome: list[Any] = []
    thread = threading.Thread(target=lambda: outcome.append(solver.solve(model)))
    others = other_threads_seconds()
    thread.start()
    try:
        while thread.is_alive():
            thread.join(0.004)
            run.outside_seconds = other_threads_seconds() - others
            run.keep_alive()
            if run.budget.seconds is not None and run.elapsed() >= run.budget.seconds:
                solver.stop_search()
    finally:
        while thread.is_alive():
            solver.stop_search()
            thread.join(0.01)
    return outcome[0]
