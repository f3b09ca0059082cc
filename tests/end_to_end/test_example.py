"""The examples, each run by its own README from a folder outside the checkout."""

import json
import shlex
import shutil
from pathlib import Path

import polars as pl
import pytest
from clusters import Cluster
from commands import call, rows, run
from stored import make_results

import flowshop
from flowshop import references

EXAMPLE = Path(__file__).parents[2] / "examples/annealing"


def follow_readme(folder):
    """What each of its commands says."""
    lines = [line for line in (folder / "README.md").read_text().splitlines() if line.startswith("    flowshop ")]
    said = []
    with Cluster(head_cpus=1) as cluster:
        for _, command, *words in map(shlex.split, lines):
            farmed = ["cluster=attach"] if command in ("run", "tune") else []
            done = run(command, *words, *farmed, cwd=folder, env=cluster.environment)
            said.append(done.stdout + done.stderr)
    return said


@pytest.mark.slow
def test_the_study_of_an_own_problem_runs_tunes_publishes_and_plans(tmp_path):
    folder = shutil.copytree(EXAMPLE.with_name("idle_energy"), tmp_path / "mine")
    ran, _, _, verified, solved = follow_readme(folder)
    assert "holds      Our own claim: iterated greedy improves on NEH" in ran
    assert "energy.py" in (folder / "results-tuning/tuned.yaml").read_text()
    assert ("70 solutions have their stored values" in verified, "10 runs replayed" in verified) == (True, True)
    assert ("then: makespan" in solved, "lower bound" in solved) == (True, False)
    assert (folder / "plant.png").stat().st_size > 1000


@pytest.mark.slow
def test_the_example_runs_tunes_publishes_and_joins_a_paper(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "mine")
    ran, tuned, _, _, verified, reported, _ = said = follow_readme(folder)

    assert "holds      Our own claim: the annealing improves on its start" in ran
    assert "the winner against the default" in tuned
    assert "20 runs replayed" in verified
    assert "The published tables follow" in reported
    assert pl.read_csv(folder / "data-set/tables/annealing_verdicts.csv")["verdict"][0] == "holds"

    own = rows(folder / "results-zhang-wu").filter(solver="osman_potts", objective="makespan")
    bounds = [references.reference(flowshop.load(name).digest, "makespan_2005") for name in own["instance"]]
    table = pl.read_csv(folder / "results-zhang-wu/tables/zhang_wu_table3.csv")
    assert table["osman_potts"][-1] == pytest.approx(100 * ((own["value"] / pl.Series(bounds)).mean() - 1))
    assert table["PSO*"].null_count() == 0
    assert not any("interpreted" in text for text in said)


def test_without_its_decorator_the_solver_is_reported_as_interpreted(tmp_path):
    source = (EXAMPLE / "osman_potts.py").read_text().replace("@flowshop.compiled\n", "")
    (tmp_path / "plain.py").write_text(source)
    words = "instances=ta011", f"solvers=[{tmp_path}/plain.py,ig]", "budget.seconds=0.1"
    out = make_results(tmp_path / "out", *words)
    share = json.loads(rows(out).filter(solver="plain")["details"].item())["kernel_share"]
    said = call("run", *words, f"out={out}").stderr
    assert f"plain is interpreted Python, and spent {100 * share:.0f} %" in said
    assert "ig is interpreted" not in said


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
@pytest.mark.slow
def test_the_calibration_gives_a_section_that_compiles_unedited(tmp_path):
    folder = shutil.copytree(EXAMPLE.with_name("calibration"), tmp_path / "mine")
    (folder / "grid.yaml").write_text((folder / "grid.yaml").read_text().replace("3.0e+4", "3.0e+3"))  # To be quick.
    _, compared = follow_readme(folder)
    assert "One run of greedy gives the rows of all its budgets" in compared
    for _ in range(2):
        log = run("-interaction=nonstopmode", "latex/example", program=["pdflatex"], cwd=folder / "results").stdout
    assert ("tune_grid_calibration.tex" in log.replace("\n", ""), "Reference `" in log) == (True, False)
    assert "temperature is nested in accept" in (folder / "results/latex/tune_grid_calibration.tex").read_text()
