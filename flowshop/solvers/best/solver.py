"""Picks our best method for a problem."""

from dataclasses import dataclass

from flowshop.search.solver import Run, TimedSolver
from flowshop.solvers.ig import Ig


@dataclass(frozen=True, kw_only=True)
class Best(TimedSolver):
    """Our own solver for each problem."""

    name = "best"
    revision = 1
    ms_per_nm = 5

    def solve(self, run: Run) -> None:
        Ig().solve(run)
