"""Runs a solver. The driver alone owns the clock, the budget and the trace."""

import bisect
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from flowshop.common.budget import Budget
from flowshop.errors import CheckError, SolverTimeoutError
from flowshop.jit.clock import cpu_seconds, off_the_clock, without_garbage_collection
from flowshop.kernels.evaluator import Evaluator
from flowshop.problem.properties import Property
from flowshop.search.interface import Search
from flowshop.search.outcome import Improvement, Outcome
from flowshop.search.run import Run, new_run
from flowshop.search.solutions import best_solution, in_one_factory
from flowshop.search.solver import Solver
from flowshop.search.state import NEVER

TIME_LEVELS = 256  # A solver sees the time that it has used in this many levels, which keeps a replay short.
TRACE_POINTS_PER_DOUBLING = 8
_MOST_SECONDS_WITHOUT_WORK = 10


class _OutOfBudgetError(BaseException):
    """It holds the limit's name. Not an `Exception`, so that a user's solver does not catch it by accident."""


@dataclass(frozen=True)
class Replay:
    """Stands in for the clock: where a timed run reached each level of its budget, and where it stopped."""

    milestones: Sequence[int]
    stop_at: int | None


def drive(
    solver: Solver,
    evaluator: Evaluator,
    budget: Budget,
    seed: int,
    *,
    replay: Replay | None = None,
    watch: Callable[[float], None] | None = None,
    helpers: Callable[[], float] | None = None,
    start: Sequence[int] | None = None,
    threads: int = 1,
    shorter: dict[Budget, Outcome | None] | None = None,
) -> Outcome:
    """Run `solver` once.

    `watch` gets the CPU seconds at every checkpoint, and may raise to abort. `helpers` gives the CPU seconds of
    threads and processes that the solver has started. `start` is offered before the solver begins.
    `threads` is for a solver that shares its search among them. `shorter` has budgets with less of the same limit as
    its keys. Each gets the outcome that its own run would have, unless the solver looks at its budget.
    """
    with without_garbage_collection():
        run = new_run(evaluator, budget, seed, is_guarded=solver.is_users)
        run.watch, run.helpers, run.threads = watch, helpers, threads
        return _Driver(solver, run, replay, start, shorter or {}).result()


class _Driver:
    def __init__(
        self,
        solver: Solver,
        run: Run,
        replay: Replay | None,
        start: Sequence[int] | None,
        shorter: dict[Budget, Outcome | None],
    ) -> None:
        self.solver, self.run, self.replay, self.start = solver, run, replay, start
        self.meter, self.best, self.shorter = run.meter, run.best, shorter
        self.budgets = [*sorted(shorter, key=lambda budget: [*budget.limits().values()]), run.budget]  # Those left.
        self.passed: dict[Budget, Outcome] = {}
        self.trace: list[Improvement] = []
        self.last_bucket = -1
        self.last_work = 0, 0.0  # With the CPU seconds at which it was seen.
        self.milestones: list[int] = []

    @property
    def budget(self) -> Budget:
        """The next to run out."""
        return self.budgets[0]

    def result(self) -> Outcome:
        limit = self.solve()
        if not self.trace:
            raise CheckError(f"{self.solver.name} ended without a solution")
        while self.pass_budget(limit):
            pass
        outcome = self.outcome(limit)
        if not (self.meter.is_steered or self.meter.has_read_budget or set(outcome.details) - {"kernel_share"}):
            self.shorter.update({budget: replace(own, details=outcome.details) for budget, own in self.passed.items()})
        return outcome

    def pass_budget(self, limit: str | None = None) -> bool:
        """Notes the outcome under a shorter budget, and goes on to the next. False if there is none."""
        if len(self.budgets) == 1:
            return False
        if self.trace:
            self.passed[self.budget] = self.outcome(limit)
        del self.budgets[0]
        self.set_limits()
        return True

    def set_limits(self) -> None:
        self.meter.step_limit = NEVER if self.budget.steps is None else self.budget.steps
        self.meter.work_limit = self.budget.work or NEVER

    def outcome(self, limit: str | None) -> Outcome:
        """`limit` is that which breaks off the search within a step, if one does."""
        seconds, steps = self.run.elapsed(), self.meter.steps
        with off_the_clock():
            has_factories = (problem := self.run.problem).has(Property.FACTORIES)
            solution = best_solution(Search(self.run)) if has_factories else in_one_factory(self.best, problem)
        return Outcome(
            value=self.best.value,
            sequence=self.best.order.copy(),
            stage_orders=None if solution.stage_orders is None else np.array(solution.stage_orders, np.int32),
            factory_orders=solution.factory_orders,
            units=None if solution.units is None else np.array(solution.units, np.int32),
            steps=max(steps - 1, 0) if limit else steps,
            evaluations=self.meter.evaluations,
            work=self.meter.work if self.run.counts_work else None,
            cpu_seconds=seconds + self.run.parallel_seconds,
            overrun=self.budget.is_overrun_by(seconds),
            stopped_by=limit or ("steps" if steps == self.budget.steps else "solver"),
            trace=self.trace.copy(),
            milestones=self.milestones if self.meter.is_steered else [],
            details=self.run.checked_details(),
        )

    def solve(self) -> str | None:
        """Returns the limit that broke off the search, if one did."""
        run, meter = self.run, self.meter
        callbacks = (
            self.checkpoint,
            self.improved,
            self.pass_budget,
        )  # Held here, as compiled code only has their addresses.
        meter.on_checkpoint, self.best.on_improvement, meter.on_step_limit = map(id, callbacks)
        self.set_limits()
        meter.is_timed = self.budget.seconds is not None
        if self.replay:
            meter.pause_at = 0
        run.started = cpu_seconds()
        try:
            if run.instance.jobs == 1:
                self.offer_only_order()
            else:
                self.offer_start()
                self.solver.solve(run)
        except _OutOfBudgetError as end:
            return str(end.args[0])
        finally:  # A solver may keep its search beyond the run.
            meter.on_checkpoint = self.best.on_improvement = meter.on_step_limit = 0
        return None

    def offer_start(self) -> None:
        if self.start is not None:
            Search(self.run).offer(self.start)
            self.best.replaces_neh = self.solver.iterative  # A construction still builds its own sequence.

    def offer_only_order(self) -> None:
        search = Search(self.run)
        search.offer([0])
        self.run.counts_work = True
        self.best.has_stage_orders = self.run.instance.is_hybrid

    def checkpoint(self) -> None:
        seconds = self.run.elapsed()
        self.meter.pause_at = NEVER
        if self.run.watch:
            self.run.watch(seconds)
        if self.budget.work is not None:
            self.keep_work(seconds, self.budget.work)
        if self.replay:
            self.follow(self.replay)
        elif self.budget.seconds is not None:
            self.keep_time(seconds, self.budget.seconds)

    def run_out(self, limit: str) -> None:
        if not self.pass_budget(limit):
            raise _OutOfBudgetError(limit)
        self.checkpoint()  # The next budget may be used up too.

    def keep_work(self, seconds: float, limit: int) -> None:
        if self.meter.work >= limit and self.trace:
            self.run_out("work")
        elif self.meter.work < limit and self.meter.work != self.last_work[0]:
            self.last_work = self.meter.work, seconds
        elif self.solver.is_users and seconds > self.last_work[1] + _MOST_SECONDS_WITHOUT_WORK:
            cause = "it offered no solution" if self.meter.work >= limit else "it counted no work; see search.count"
            raise SolverTimeoutError(f"for {_MOST_SECONDS_WITHOUT_WORK} s under a budget in work, {cause}")

    def keep_time(self, seconds: float, limit: float) -> None:
        if seconds >= limit and self.trace:
            self.run_out("seconds")
        elif self.solver.is_users and seconds > 2 * limit + 10:
            raise SolverTimeoutError("it offered no solution within twice its budget plus 10 s")
        elif (reached := min(int(seconds / limit * TIME_LEVELS), TIME_LEVELS) - len(self.milestones)) > 0:
            self.milestones += [self.meter.evaluations] * reached
            self.meter.time_used = len(self.milestones) / TIME_LEVELS

    def follow(self, replay: Replay) -> None:
        evaluations, stop_at = self.meter.evaluations, NEVER if replay.stop_at is None else replay.stop_at
        if evaluations >= stop_at:
            raise _OutOfBudgetError("seconds")
        level = bisect.bisect_right(replay.milestones, evaluations)
        self.milestones, self.meter.time_used = list(replay.milestones[:level]), level / TIME_LEVELS
        self.meter.pause_at = min([stop_at, *replay.milestones[level : level + 1]])

    def improved(self) -> None:
        seconds = self.run.elapsed() if self.run.reported_at is None else self.run.reported_at
        point = Improvement(seconds, self.meter.steps, self.meter.evaluations, self.best.value)
        # Thinned by evaluations, not by time, so that a repeated run keeps the same points.
        bucket = int(math.log2(point.evaluations + 1) * TRACE_POINTS_PER_DOUBLING)
        if bucket == self.last_bucket and len(self.trace) > 1:
            self.trace.pop()
        self.trace.append(point)
        self.last_bucket = bucket
