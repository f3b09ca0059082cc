import csv
import itertools

import plain
import pytest

import flowshop

SOLVERS = ("hfs_neh", "hfs_nehes", "hfs_ls")


def test_all_printed_makespans_of_su_and_yi(data):
    with (data / "carlier_neron/bounds.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["available"] == "1"]
    ours = [flowshop.solve(f"carlier_neron/{row['instance']}", solver).value for row in rows for solver in SOLVERS]
    assert ours == [int(row[column]) for row in rows for column in ("paper_neh", "paper_nehes", "paper_ls")]
    assert len(ours) == 228


def test_the_checker_on_a_schedule_worked_by_hand():
    instance = flowshop.Instance([[4, 2], [1, 3], [2, 1]], machines_per_stage=[2, 1])
    # Jobs 2, 3 and 1 leave the first stage at 1, 3 and 4, and the second at 4, 5 and 7.
    assert flowshop.evaluate(instance, [0, 1, 2]) == 7
    assert flowshop.evaluate(instance, [0, 1, 2], "flowtime") == 16
    assert flowshop.evaluate(instance, [0, 1, 2], stage_orders=[[0, 1, 2], [0, 1, 2]]) == 10


@pytest.mark.parametrize("seed", range(4))
def test_no_solver_beats_the_best_of_all_stage_orders(seed):
    instance, orders = plain.random_instance(seed, 4, 2, hybrid=True), list(itertools.permutations(range(4)))
    optimum = min(flowshop.evaluate(instance, a, stage_orders=[a, b]) for a in orders for b in orders)
    start, *improved = (flowshop.solve(instance, solver).value for solver in SOLVERS)
    assert all(optimum <= value <= start for value in improved)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_result_holds_every_stage_order(solver):
    result = flowshop.solve("carlier_neron_like/j15c5d2", solver)
    assert result.stage_orders.shape == (5, 15)
    assert (
        flowshop.evaluate("carlier_neron_like/j15c5d2", result.sequence, stage_orders=result.stage_orders)
        == result.value
    )


def test_nehes_leaves_no_better_swap_at_the_last_stage():
    instance = flowshop.load("carlier_neron_like/j15c5d2")
    result = flowshop.solve(instance, "hfs_nehes")
    *earlier, last = result.stage_orders.tolist()
    for k in range(14):
        orders = [*earlier, plain.swapped(last, k, k + 1)]
        assert flowshop.evaluate(instance, orders[0], stage_orders=orders) >= result.value
