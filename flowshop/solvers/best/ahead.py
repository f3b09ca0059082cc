"""Compiles the makespan's beam in a second process, while a first run of `best` compiles the phases before it.

numba's part of compiling is Python, so threads would not help. The run finds the code in the cache.
"""

import contextlib
import subprocess
import sys
from collections.abc import Iterator

import numpy as np

from flowshop import Instance, Search
from flowshop.common.budget import Budget
from flowshop.jit import code_cache
from flowshop.kernels.evaluator import Evaluator
from flowshop.problem.problem import Problem
from flowshop.search.run import new_run
from flowshop.solvers.best.beams import makespan
from flowshop.solvers.best.search_state import horizon


@contextlib.contextmanager
def beam_compiled_ahead() -> Iterator[None]:
    """If the second process fails or is late, the run compiles the beam itself."""
    if code_cache.holds(makespan.expand.py_func):  # type: ignore[attr-defined]
        yield
        return
    command = [sys.executable, "-P", "-m", __name__]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


def _run_a_beam() -> None:
    problem = Problem.of(Instance(np.arange(12).reshape(4, 3)), "makespan")
    search = Search(new_run(Evaluator(problem), Budget(), 0))
    search._best.value = horizon(search) + 1  # Offering a sequence would compile what the run is compiling.
    makespan.new_beams(search).run_one(2)


if __name__ == "__main__":
    _run_a_beam()
