"""`best` on several workers, from both ends, and on instances that are too large for its usual ways."""

import itertools
import warnings

import numpy as np
import plain
import pytest

import flowshop
from flowshop import solvers
from flowshop.common.budget import Budget
from flowshop.kernels.evaluator import Evaluator
from flowshop.problem.problem import Problem
from flowshop.search.driver import Replay, drive
from flowshop.search.run import new_run
from flowshop.solvers.best import construction
from flowshop.solvers.best.beams import blocking_no_wait, makespan, sharing, widening
from flowshop.solvers.best.constants import WINDOW_LAWS


def search_of(instance, threads=1):
    run = new_run(Evaluator(Problem.of(instance, "makespan")), Budget(), 0)
    run.threads = threads
    return flowshop.Search(run)


@pytest.fixture
def shared_levels(monkeypatch):
    """Every level with enough nodes is shared, and counted."""
    calls, expand = [], sharing.SharedBeam.expand
    monkeypatch.setattr(widening, "_LEAST_SHARED_NANOS", 0)
    monkeypatch.setattr(sharing.SharedBeam, "expand", lambda *given: calls.append(expand(*given)))
    return calls


@pytest.mark.parametrize("workers", [2, 3])
def test_a_shared_beam_that_drops_nothing_finds_the_optimum(workers, shared_levels):
    for seed in range(3):
        instance = plain.random_instance(seed, 7, 6)
        search = search_of(instance, workers)
        search.offer(range(7))
        guide = makespan.new_guide(search, WINDOW_LAWS)
        beams = widening.Widening(search, makespan.makespan_layout(search), makespan.expand, guide)
        beams.run_one(30_000)
        assert (beams.is_exhausted, search.best_value) == (True, plain.optimum(instance, "makespan"))
    assert shared_levels


@pytest.mark.parametrize(
    ("name", "objective", "constraint"),
    [
        ("ta051", "makespan", None),
        ("ta051", "makespan", "blocking"),
        ("ta051", "flowtime", None),
        ("ta051", "flowtime", "blocking"),
        ("uniform-T0.4-R0.6/70x10_01", "weighted_tardiness", None),
        ("ssd50/ta051", "weighted_tardiness", None),
    ],
)
def test_workers_that_search_together_give_one_result_however_fast_each_is(name, objective, constraint, shared_levels):
    keys = {"steps": 80, "workers": 3, "constraint": constraint}
    first, *others = (flowshop.solve(name, "best", objective, **keys) for _ in range(3))
    assert shared_levels
    assert all(other.sequence.tolist() == first.sequence.tolist() for other in others)
    assert first.value < flowshop.solve(name, "ig", objective, steps=5, constraint=constraint).value


def test_workers_go_their_own_ways_where_beams_are_too_narrow_to_share(monkeypatch, shared_levels):
    monkeypatch.setattr(widening, "_LEAST_SHARED_NANOS", 10**12)
    first, again = (flowshop.solve("ta051", steps=80, workers=2, constraint="blocking") for _ in range(2))
    assert (first.sequence.tolist(), shared_levels) == (again.sequence.tolist(), [])


@pytest.mark.parametrize("is_mirrored", [False, True])
def test_a_beam_from_either_end_keeps_its_ending(is_mirrored):
    instance = plain.random_instance(1, 6, 3).under("blocking")
    search = search_of(instance)
    search.offer(range(6))
    beams = blocking_no_wait.new_beams(search, 1.0, is_mirrored=is_mirrored)
    beams.run_one(1000, ending=[4, 1])
    orders = [[*rest, 4, 1][:: -1 if is_mirrored else 1] for rest in itertools.permutations([0, 2, 3, 5])]
    assert beams.order.tolist() in orders
    assert flowshop.evaluate(instance, beams.order) == min(flowshop.evaluate(instance, order) for order in orders)


def test_a_construction_that_keeps_pace_is_neh_and_one_that_is_behind_leaves_the_jobs():
    instance = flowshop.load("ta031")
    for time_used, wanted in ((0.0, flowshop.solve(instance, "neh").sequence.tolist()), (0.9, None)):
        search = search_of(instance)
        search._meter.is_timed, search._meter.time_used = True, time_used
        construction.construct(search)
        assert search.best_sequence == (wanted or search.longest_first().tolist())


@pytest.mark.parametrize(
    ("objective", "more"),
    [
        ("makespan", {}),
        ("flowtime", {}),
        ("flowtime", {"constraint": "no_idle"}),
        ("makespan", {"factories": 3}),
        ("makespan", {"machines_per_stage": [2] * 50}),
    ],
)
def test_a_very_large_instance_has_a_solution_at_the_first_evaluation(objective, more):
    instance = flowshop.Instance(np.random.default_rng(0).integers(1, 100, (10_000, 50)), **more)
    evaluator = Evaluator(Problem.of(instance, objective))
    outcome = drive(solvers.create("best", {}), evaluator, Budget(seconds=0.1), 0, replay=Replay([], 50))
    assert (outcome.trace[0].evaluations, outcome.stopped_by) == (1, "seconds")
    assert outcome.evaluations < 200


def test_a_solver_that_cannot_keep_its_budget_says_so_before_it_starts():
    instance = flowshop.Instance(np.ones((10_000, 100), int))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(RuntimeWarning, match=r"ig may need .* s for a first solution at 10000×100"):
            flowshop.solve(instance, "ig", seconds=0.5)
    assert solvers.create("ig", {}).why_late(instance, "makespan", Budget(seconds=600)) is None
    assert solvers.create("best", {}).why_late(instance, "makespan", Budget(seconds=0.1)) is None
