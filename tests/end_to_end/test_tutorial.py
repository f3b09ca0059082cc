"""The wheel, installed elsewhere, among a user's own modules: the tutorial in a real kernel, and the command."""

import ast
import os
from pathlib import Path

import nbformat
import pytest
from commands import rows, run
from nbclient import NotebookClient

import flowshop
from flowshop.experiments.farm.provenance import product

ROOT = Path(__file__).parents[2]
NOTEBOOK = ROOT / "docs/tutorial.ipynb"


@pytest.fixture(scope="module")
def site(install, wheel):
    folder = install(wheel)
    with (folder / "flowshop/experiments/farm/provenance.py").open("a") as file:
        file.write("# So that its runs can be told from the checkout's.\n")
    return folder


def installed(site):
    return {**os.environ, "PYTHONPATH": str(site), "PATH": f"{site / 'bin'}:{os.environ['PATH']}"}


@pytest.mark.slow
def test_the_tutorial_runs(site, tmp_path):
    notebook = nbformat.read(NOTEBOOK, 4)
    for name in ("analysis", "experiments", "conf"):
        (tmp_path / f"{name}.py").write_text("OWNER = 'the user'\n")
    afterwards = f"""
        import sys, analysis, conf, experiments
        assert analysis.OWNER == conf.OWNER == experiments.OWNER == "the user"
        assert flowshop.__file__.startswith({str(site)!r}) and "ray" not in sys.modules
        assert final.figures["time"].axes
    """
    notebook.cells.append(nbformat.v4.new_code_cell(afterwards))
    environment = installed(site) | {"IPYTHONDIR": str(tmp_path / ".ipython")}
    NotebookClient(notebook, timeout=400, startup_timeout=200).execute(cwd=tmp_path, env=environment)
    nbformat.write(notebook, tmp_path / "executed.ipynb")

    def output(source):
        [cell] = (cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.endswith(source))
        return cell.outputs

    for picture in ("result.gantt()", 'figures["means"]'):
        assert "image/png" in output(picture)[-1].data
    for table in ("\ninstance", "\nresult", "\nresults", "\ntuning", 'tables["pairs"]', 'final.tables["sizes"]'):
        assert "<table" in output(table)[-1].data["text/html"]
    progress = "".join(part.get("text", "") for part in output("\nresults"))
    assert progress.startswith("120 runs, of which 0 are already")
    assert ("\r[" in progress, progress.count("\n")) == (True, 2)  # One line that is written over.
    assert "360 solutions have their stored values" in "".join(part.text for part in output("verify data-set"))
    assert output(".frame)")[-1].data["text/plain"] == "True"
    assert "def kick(search" in next(tmp_path.glob("data-set/solvers/kick-*/*.txt")).read_text()
    for folder in ("comparison", "tuning", "final"):
        assert set(rows(tmp_path / folder)["status"]) == {"ok"}
    assert product() not in rows(tmp_path / "final")["versions"][0], "the workers ran the checkout"


def test_the_tutorial_uses_public_names_alone_and_the_reference_has_them_all():
    cells = [cell.source for cell in nbformat.read(NOTEBOOK, 4).cells if cell.cell_type == "code"]
    nodes = list(ast.walk(ast.parse("\n".join(cell for cell in cells if cell[0] not in "%!"))))
    imported = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert imported == {"flowshop", "polars", "pathlib"}
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    assert not [node.attr for node in attributes if node.attr.startswith("_")]
    assert {node.attr for node in attributes if ast.unparse(node.value) == "flowshop"} <= set(flowshop.__all__)
    reference = (ROOT / "docs/python.md").read_text()
    assert [name for name in flowshop.__all__ if f"`{name}" not in reference and f".{name}" not in reference] == []


def test_the_command_runs_among_the_users_own_modules(site, tmp_path):
    (tmp_path / "conf").mkdir()
    for name in ("analysis.py", "experiments.py", "flowshop.py", "conf/__init__.py", "conf/config.yaml"):
        (tmp_path / name).write_text("raise SystemExit('the user file was used')")
    options = {"program": [site / "bin/flowshop"], "cwd": tmp_path, "env": installed(site)}
    done = run("run", "experiment=moccellin", "per_size=1", "max_jobs=30", "--tables", **options)
    assert "Table 5" in done.stdout
    assert rows(tmp_path / "results")["status"].to_list() == ["ok"] * 18
    assert {path.suffix for path in tmp_path.glob("results/tables/moccellin_table3.*")} == {".csv", ".md", ".tex"}
    run("cluster", "slurm", **options)
    assert (tmp_path / "slurm.sbatch").read_text() == (ROOT / "slurm.sbatch").read_text()
