"""`flowshop run` on its own Ray."""

import os
import re
import shutil
import signal
import sys
from pathlib import Path

import psutil
import pyarrow.parquet as pq
import pytest
from clusters import marked
from commands import FLOWSHOP, call, finish, outcomes, rows, run, start, wait_for
from stored import make_results

import flowshop
from flowshop.errors import Stopped
from flowshop.experiments.farm import execution

EXPERIMENT = "instances=[ta00?,ssd50/ta001]", "solvers=[neh,ig]", "replications=8", "budget.steps=3000"
# While a file is there it dawdles, so that runs are left however fast the machine is.
DAWDLER = """
import os, time

def solve(search):
    time.sleep(os.path.exists({slow!r}))
    search.offer(search.random.permutation(search.jobs))
"""


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    return outcomes(make_results(tmp_path_factory.mktemp("expected"), *EXPERIMENT))


def shards(out):
    return list(out.glob("runs/*.parquet"))


def test_one_worker_stays_on_loopback_and_leaves_no_process(tmp_path, expected):
    if not shutil.which("strace"):
        pytest.skip("strace is not installed")
    home, log = tmp_path / "home", tmp_path / "calls"
    home.mkdir()
    trace = ("strace", "--follow-forks", "--seccomp-bpf", "--trace=bind,connect,sendto", f"--output={log}", FLOWSHOP)
    cache = {"FLOWSHOP_CACHE": str(flowshop.common.cache.cache_folder())}
    environment = {**os.environ, **cache, "HOME": str(home), "TEST_MARK": str(tmp_path)}
    done = run("run", *EXPERIMENT, "workers=1", program=trace, cwd=tmp_path, env=environment)
    assert "token" not in done.stderr
    assert outcomes(tmp_path / "results") == expected

    calls = re.findall(r'(bind|connect|sendto)\(.*?sa_family=AF_INET.*?htons\((\d+)\).*?"([^"]+)"', log.read_text())
    assert {"bind", "connect"} <= {name for name, _, _ in calls}
    loopback = {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert [found for found in calls if found[2] not in loopback] == []
    assert not marked(tmp_path)
    assert not list(home.glob("*ray*")) + list(home.glob(".ray"))


@pytest.mark.slow
def test_kills_and_signals_end_in_the_rows_of_an_undisturbed_run(tmp_path):
    slow = tmp_path / "slow"
    (tmp_path / "dawdler.py").write_text(DAWDLER.format(slow=str(slow)))
    experiment = EXPERIMENT[0], f"solvers=[ig,{tmp_path}/dawdler.py]", "replications=8", "budget.steps=30"
    expected = outcomes(make_results(tmp_path / "expected", *experiment))
    slow.touch()
    out, environment = tmp_path / "out", {**os.environ, "TEST_MARK": str(tmp_path), "SPT_NOENV": "1"}
    words = "run", *experiment, "workers=2", f"out={out}"

    def start_and_wait_for_rows():
        before = set(shards(out))
        driver = start(*words, env=environment, start_new_session=True)
        wait_for(lambda: set(shards(out)) - before)
        return driver

    driver = start_and_wait_for_rows()
    driver.send_signal(signal.SIGSTOP)
    second, status = call(*words), call("status", out)
    assert (second.returncode, "another flowshop is writing" in second.stderr) == (2, True)
    assert re.search(r"custom +none +160 +[1-9]\d* +0 +[1-9]", status.stdout)
    children = psutil.Process(driver.pid).children()
    rays_folder = Path(next(child for child in children if child.name() == "raylet").cwd())
    driver.kill()
    finish(driver, -signal.SIGKILL)
    wait_for(lambda: not marked(tmp_path) and not rays_folder.exists(), 45)
    saved = outcomes(out)

    for number in (signal.SIGINT, signal.SIGTERM):
        driver = start_and_wait_for_rows()
        os.killpg(driver.pid, number)
        assert "To resume, run: flowshop run" in finish(driver, 128 + number).stderr
        assert not marked(tmp_path)
        assert all(row in outcomes(out) for row in saved)
        saved = outcomes(out)

    driver = start_and_wait_for_rows()
    children = psutil.Process(driver.pid).children(recursive=True)
    next(child for child in children if child.name().startswith("ray::Actor")).kill()
    slow.unlink()
    assert f"of which {len(saved)} are already" in finish(driver).stderr
    assert outcomes(out) == expected
    assert len(shards(out)) == 1

    assert "160 runs, of which 160 are already" in call(*words).stderr
    assert pq.read_metadata(shards(out)[0]).metadata[b"flowshop_format_version"] == b"3"
    row = rows(out).filter(solver="ig").row(0, named=True)
    again = flowshop.solve(row["instance"], "ig", steps=30, seed=row["seed"])
    assert (again.sequence + 1).tolist() == row["sequence"]


def test_a_small_run_needs_no_ray_and_a_misjudged_one_gets_it(tmp_path, monkeypatch, expected):
    handed_over = []

    def run_on_ray(executor, backlog, *_):
        handed_over.append(backlog.unfinished)
        raise Stopped(signal.SIGTERM)

    monkeypatch.setattr(execution.Executor, "run_on_ray", run_on_ray)
    assert call("run", "instances=ta001", "solvers=neh", "budget.steps=3000", f"out={tmp_path}").returncode == 0
    assert (outcomes(tmp_path)[0] in expected, (tmp_path / "report.html").exists(), handed_over) == (True, True, [])

    monkeypatch.setattr("flowshop.experiments.planning.plan.estimate", lambda *_: 1e-6)
    call("run", "instances=ta001", "solvers=ig", "budget.seconds=0.1", "replications=100", f"out={tmp_path}")
    assert handed_over == [99]


def test_a_single_run_loads_neither_ray_nor_the_statistics(tmp_path):
    script = "import sys; from flowshop.experiments.cli import main as cli; cli.main(sys.argv[1:]); print(*sys.modules)"
    done = run("-c", script, "run", "instances=ta001", "solvers=neh", f"out={tmp_path}", program=[sys.executable])
    assert {"ray", "scipy.stats", "matplotlib"} & set(done.stdout.split()) == {"matplotlib"}
