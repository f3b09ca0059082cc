"""The report in a browser, the tables in LaTeX, and names that try to be markup."""

import csv
import html
import json
import os
import re
import shutil
import subprocess

import pytest
from commands import call
from stored import make_results

NAMES = ["<img src=x onerror=alert(1)>", r"\input{x}$a_b^c%&#~ü中", "=SUM(A1)|*b*"]


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    for k, name in enumerate(NAMES):
        (folder / f"{name}.csv").write_text(f"Job,$\\oops$,<b>\n$\\x$,{k + 1},2\n<i>,3,1\n")
    (folder / "<script>$\\x$.py").write_text("def solve(search):\n    return range(search.jobs)\n")
    (folder / "fails.py").write_text(
        "def solve(search):\n    raise ValueError('<script>document.title = 1</script>')\n"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        make_results("out", "instances=ta001", "solvers=fails.py")
        make_results("out", "instances=[*.csv,ta0[0-2]?]", "solvers=[neh,<script>$\\x$.py]")
        make_results("out", "experiment=santos", "instances=[ssd50/ta001,ssd50/ta002]", "budget.steps=5")
    assert call("report", folder / "out").returncode == 0
    return folder / "out"


def test_in_a_browser_verdicts_come_first_figures_load_and_names_stay_text(out, tmp_path):
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    # The page's own policy forbids scripts. A copy without it shows what the escaping alone achieves.
    probe = (
        "<script>onload = () => document.body.textContent = "
        "JSON.stringify([[...document.images].map(i => i.naturalWidth > 0),"
        " document.scripts.length, document.title, document.querySelector('h2').textContent, "
        "document.body.innerText])</script>"
    )
    page = (out / "report.html").read_text()
    (tmp_path / "page.html").write_text(re.sub("<meta http-equiv[^>]*>", lambda _: probe, page))
    quiet = "disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
    flags = [f"--{flag}" for flag in ("headless", *quiet.split(), f"user-data-dir={tmp_path}/profile", "dump-dom")]
    flags += ["--host-resolver-rules=MAP * ~NOTFOUND", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    dom = subprocess.run(
        [browser, *flags, (tmp_path / "page.html").as_uri()], capture_output=True, text=True, timeout=200
    ).stdout
    loaded, scripts, title, first, text = json.loads(html.unescape(re.search("<body>(.*)</body>", dom, re.S)[1]))
    assert (loaded, scripts, title, first) == ([True] * 8, 1, "Flow shop results", "Verdicts")
    assert all(name in text for name in (*NAMES, "<script>document.title = 1</script>", "IG printed", "Provenance"))
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_the_latex_tables_compile(out, tmp_path):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    inputs = "\n".join(rf"\input{{{path}}}\clearpage" for path in out.glob("tables/*.tex"))
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{booktabs,graphicx,longtable}}\begin{{document}}{inputs}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-no-shell-escape", "all.tex"],
        cwd=tmp_path,
        capture_output=True,
        stdin=subprocess.DEVNULL,
    )
    assert done.returncode == 0, done.stdout[-1500:]
    assert r"\textbackslash{}input\{x\}\$a\_b" in (out / "tables/custom_makespan_instances.tex").read_text()


def test_formulas_and_markdown_stay_text(out):
    with (out / "tables/custom_makespan_instances.csv").open() as file:
        assert "'=SUM(A1)|*b*.csv" in {row["instance"] for row in csv.DictReader(file)}
    markdown = (out / "tables/custom_makespan_instances.md").read_text()
    assert r"=SUM(A1)\|\*b\*.csv" in markdown
    assert not re.search(r"(?<!\\)<", markdown)
