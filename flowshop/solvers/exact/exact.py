"""Our branch and bound for the makespan: it proves the optimum, or gives a true lower bound when it is stopped.

It branches at both ends of the sequence, after Gmys, Mezmaz, Melab and Tuyttens (2020), and takes turns with ever
longer runs of `best`. Workers share one search. Its own budget is 60 s, or 600 s for up to 20 jobs, where a
proof is within reach. A step is about a microsecond for each job and machine.
"""

from collections.abc import Callable
from contextlib import closing

from flowshop import Search, traits
from flowshop.common.budget import Budget
from flowshop.problem.problem import Problem
from flowshop.search.run import new_run
from flowshop.search.state import CHECKPOINT_NANOS, NEVER, keep, spend
from flowshop.solvers.best import best
from flowshop.solvers.best.proof.prover import Prover, size_refusal
from flowshop.solvers.best.search_state import goes_on, lower_bound, nanos_done, prove

REVISION = 4  # It rises with that of `best`.
_FIRST_STEPS, _GROWTH = 30, 2  # Of the runs of `best`.
_MOST_PATIENCE = 12


def shares_workers(problem: Problem) -> bool:
    return True


def _run_best(search: Search, steps: int) -> int:
    """Returns the nanos that it took."""
    began = nanos_done(search)
    run_nested(search, best.solve, min(steps, search._meter.step_limit - search.steps))
    return nanos_done(search) - began


def _take_turns(search: Search, prover: Prover, nanos: int) -> None:
    """The tree gets `patience` times as long as the next run of `best`: more while that finds nothing."""
    steps, patience, since = _FIRST_STEPS, 1, nanos_done(search)
    while goes_on(search, 1.0):
        if nanos_done(search) - since <= _GROWTH * nanos * (_MOST_PATIENCE if prover.is_near else patience):
            prover.advance()
        else:
            steps, before = _GROWTH * steps, search.best_value
            nanos, since = _run_best(search, steps), nanos_done(search)
            patience = 1 if search.best_value < before else min(3 * patience, _MOST_PATIENCE)


@traits(
    budget=lambda shape, params: {"seconds": 600 if shape.jobs <= 20 else 60},
    objectives=["makespan"],
    hybrid=False,
    factories=False,
    setups=False,
    release_dates=False,
    constraints=False,
    refusal=size_refusal,
    effort=lambda shape, steps, params: {"batches": 500 * steps + shape.jobs},
)
def solve(search: Search) -> None:
    prover = None
    try:
        nanos = _run_best(search, _FIRST_STEPS)
        if goes_on(search, 1.0):
            with closing(prover := Prover(search, search._run.threads)):
                _take_turns(search, prover, nanos)
    finally:
        search.details.update(lower_bound=lower_bound(search), nodes=prover.nodes if prover else 0)


def run_nested(search: Search, solve: Callable[[Search], None], steps: int) -> None:
    """Run `solve` from the search's best, paced by `steps` of its own. The search's driver can end it."""
    run = new_run(search._evaluator, Budget(steps), search.draws.below(2**31))
    nested = Search(run)
    inner, outer = run.meter, search._meter
    evaluations, work, nanos = outer.evaluations, outer.work, nanos_done(search)

    def catch_up() -> None:
        outer.evaluations, outer.work = evaluations + inner.evaluations, work + inner.work
        outer.nanos_done, outer.nanos_left = nanos + nanos_done(nested), CHECKPOINT_NANOS
        goes_on(search, 1.0)  # It counts the steps.

    def checkpoint() -> None:
        catch_up()
        outer.pause_at = 0
        spend(search, 0, 0, 0)
        inner.pause_at = outer.pause_at - evaluations

    def improved() -> None:
        catch_up()
        keep(search, run.best.order, run.best.value)

    keep(nested, search._best.order, search._best.value)
    run.best.replaces_neh = search.best_value is not None
    prove(nested, lower_bound(search))
    inner.step_limit, inner.pause_at = steps, outer.pause_at - evaluations
    inner.work_limit = NEVER if outer.work_limit == NEVER else max(outer.work_limit - work, 1)
    inner.on_checkpoint, run.best.on_improvement = id(checkpoint), id(improved)
    try:
        solve(nested)
    finally:
        prove(search, lower_bound(nested))
    catch_up()
