"""Several searches of one instance at once, on threads: compiled code does not hold the interpreter."""

import threading
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace

from flowshop.common.budget import Budget
from flowshop.kernels.evaluator import Evaluator
from flowshop.problem.problem import Problem
from flowshop.search.driver import drive
from flowshop.search.outcome import Outcome
from flowshop.search.solver import Solver


class _CalledOffError(BaseException):
    pass


class Team:
    """Searches on several threads, which can be called off together."""

    def __init__(self) -> None:
        self._called_off = threading.Event()
        self.cpu_seconds: dict[int, float] = {}  # By seed, also of those that were called off.

    def call_off(self) -> None:
        self._called_off.set()

    def search(
        self, solver: Solver, problem: Problem, budget: Budget, seed: int, start: Sequence[int] | None
    ) -> Outcome | None:
        """None if it was called off."""

        def watch(cpu_seconds: float) -> None:
            self.cpu_seconds[seed] = cpu_seconds
            if self._called_off.is_set():
                raise _CalledOffError

        try:
            outcome = drive(solver, Evaluator(problem), budget, seed, watch=watch, start=start)
        except _CalledOffError:
            return None
        self.cpu_seconds[seed] = outcome.cpu_seconds
        return outcome


def drive_together(
    solver: Solver,
    problem: Problem,
    budget: Budget,
    seed: int,
    workers: int,
    start: Sequence[int] | None = None,
) -> Outcome:
    """The best worker's result, the first on ties, with the CPU time of all. Worker 0 does what one alone would."""
    if workers == 1 or solver.shares_workers(problem) or not (solver.iterative and solver.replayable):
        return drive(solver, Evaluator(problem), budget, seed, start=start, threads=workers)
    team, seeds = Team(), [(seed + worker * 2**32) % 2**63 for worker in range(workers)]
    with ThreadPoolExecutor(workers) as pool:
        calls = [pool.submit(team.search, solver, problem, budget, own, start) for own in seeds]
        try:
            for call in as_completed(calls):
                done = call.result()
                # Under steps or work all finish, so that the result does not depend on who is first.
                if done and budget.limits().keys() <= {"seconds"} and done.value <= done.details.get("lower_bound", -1):
                    break
        finally:
            team.call_off()
    best = min(filter(None, (call.result() for call in calls)), key=lambda result: result.value)
    return replace(best, cpu_seconds=sum(team.cpu_seconds.values()))
