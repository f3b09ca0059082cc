"""One run, as the driver hands it to a `Solver`."""

import math
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from flowshop.common.budget import Budget
from flowshop.errors import CheckError
from flowshop.jit.clock import cpu_seconds
from flowshop.kernels.evaluator import Evaluator
from flowshop.problem.instance import Instance
from flowshop.problem.problem import Problem
from flowshop.search.state import Best, Meter, empty_best


@dataclass
class Run:
    evaluator: Evaluator
    budget: Budget
    seed: int
    meter: Meter
    best: Best
    watch: Callable[[float], None] | None = None
    helpers: Callable[[], float] | None = None
    started: float = 0.0
    outside_seconds: float = 0.0  # The CPU time of processes and threads that work for the solver.
    threads: int = 1
    parallel_seconds: float = 0.0  # What `threads` took beside the slowest. Each has the whole budget.
    parallel_nanos: int = 0  # Likewise, where they share a task.
    details: dict[str, float] = field(default_factory=dict)
    counts_work: bool = False
    reported_at: float | None = None  # The CPU time at which another process found what is being offered.

    @property
    def instance(self) -> Instance:
        return self.problem.instance

    @property
    def problem(self) -> Problem:
        return self.evaluator.problem

    def elapsed(self) -> float:
        """CPU seconds so far. A solver that is steered by them cannot be replayed."""
        return cpu_seconds() - self.started + (self.helpers() if self.helpers else self.outside_seconds)

    def count_round(self, seconds: Sequence[float]) -> None:
        """Threads have taken so long side by side, the first being this one. The slowest counts towards the budget."""
        self.outside_seconds += max(seconds) - seconds[0]
        self.parallel_seconds += sum(seconds) - max(seconds)

    def keep_alive(self) -> None:
        """For a solver that waits on another process or thread: show that it does not hang."""
        if self.watch:
            self.watch(self.elapsed())

    def checked_details(self) -> dict[str, float]:
        """As plain numbers, which JSON can hold."""
        for key, number in self.details.items():
            if not (isinstance(key, str) and isinstance(number, numbers.Real) and math.isfinite(number)):
                raise CheckError(f"details must be finite numbers under names, not {key!r}: {number!r}")
        return {key: int(n) if isinstance(n, numbers.Integral) else float(n) for key, n in self.details.items()}


def new_run(evaluator: Evaluator, budget: Budget, seed: int, *, is_guarded: bool = False) -> Run:
    return Run(evaluator, budget, seed, Meter(is_guarded=is_guarded), empty_best(evaluator.problem.instance))
