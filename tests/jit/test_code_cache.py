"""What one process has compiled, the next one loads."""

import logging
import sys

from commands import call, run

from flowshop.jit import notice

SCRIPT = """
import flowshop
from flowshop import solvers
from numba.core import event

with event.install_recorder("numba:compile") as compiles:
    for solver in sorted(set(solvers.NAMES) - {"cpsat"}):
        flowshop.solve("ssd50/ta001" if solver == "neh_ewdd" else "ta051", solver, steps=3)
    for objective in ("makespan", "flowtime", "weighted_tardiness"):
        flowshop.solve("ssd50/ta051", "best", objective, steps=100)
    flowshop.solve("ta051", "best", steps=100)
print(sorted({one.data["dispatcher"].py_func.__qualname__ for _, one in compiles.buffer}))
"""


def test_a_second_process_compiles_nothing_for_any_of_our_solvers():
    run("-c", SCRIPT, program=[sys.executable])
    assert run("-c", SCRIPT, program=[sys.executable]).stdout == "[]\n"


SOLVER = """
import flowshop


@flowshop.compiled
def solve(search):
    order = search.neh()
    for _ in range({passes}):
        search.insertion_search(order)
"""
COMPILED = """
import sys, flowshop
from numba.core import event

with event.install_recorder("numba:compile") as compiles:
    value = flowshop.solve("ta011", sys.argv[1], steps=1).value
print(value, *sorted({one.data["dispatcher"].py_func.__name__ for _, one in compiles.buffer}))
"""


def compiled_for(solver):
    """The value that a new process finds, and the functions that it compiles."""
    value, *names = run("-c", COMPILED, solver, program=[sys.executable]).stdout.split()
    return int(value), names


def test_only_what_is_reached_changed_or_lost_is_compiled(tmp_path, monkeypatch):
    monkeypatch.setenv("FLOWSHOP_CACHE", str(tmp_path / "cache"))
    (solver := tmp_path / "mine.py").write_text(SOLVER.format(passes=1))
    value, names = compiled_for(solver)
    assert "makespan_insertions" in names
    assert not {"move_values", "bound_moves"} & set(names)

    solver.write_text(SOLVER.format(passes=2))
    assert compiled_for(solver) == (value, ["solve"])

    [large_callee] = (tmp_path / "cache").rglob("_insertions_from_scratch-*.code")
    large_callee.unlink()
    again, names = compiled_for(solver)
    assert (again, "_insertions_from_scratch" in names, "makespan_insertions" in names) == (value, True, False)


def test_the_command_compiles_all_that_a_later_run_needs(tmp_path, monkeypatch):
    monkeypatch.setenv("FLOWSHOP_CACHE", str(tmp_path))
    done = run("compile", "ta001", "--solver", "neh", "--objective", "makespan", "--workers", 1)
    assert "Compiling" in done.stderr
    assert str(tmp_path) in done.stdout
    assert compiled_for("neh")[1] == []
    assert list(tmp_path.rglob("move_values-*.code"))  # Though NEH never calls it.


def test_the_beam_that_a_second_process_compiles_is_the_one_that_a_run_needs(tmp_path, monkeypatch):
    monkeypatch.setenv("FLOWSHOP_CACHE", str(tmp_path))
    run("-m", "flowshop.solvers.best.ahead", program=[sys.executable])
    ahead = sorted(tmp_path.rglob("expand-*.code"))
    run("solve", "uniform/40x15_01", "--steps", 20)
    assert list(tmp_path.rglob("_place-*.code"))  # It has come to the windows.
    assert sorted(tmp_path.rglob("expand-*.code")) == ahead != []


def test_the_command_names_what_it_cannot_use():
    done = call("compile", "ta001", "--solver", "nehh", "--workers", 1)
    assert (done.returncode, "unknown solver 'nehh'" in done.stderr) == (2, True)


def test_a_long_wait_is_announced_once(monkeypatch):
    monkeypatch.setattr(notice._SoFar, "has_told", False)
    monkeypatch.setattr(notice._SoFar, "seconds", 2.0)
    monkeypatch.setattr(logging.getLogger(notice.__name__), "warning", (told := []).append)
    for _ in range(2):
        with notice.noticed():
            pass
    assert told == [notice.NOTICE]
