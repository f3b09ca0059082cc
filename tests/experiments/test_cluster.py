"""`cluster=attach`, on real nodes that come and go."""

import os
import shutil
from pathlib import Path

import pytest
from clusters import Cluster, free_port, kill_tree
from commands import call, finish, outcomes, run, start, wait_for
from stored import make_results

ROOT = Path(__file__).parents[2]
# It notes which nodes run it, and waits while a gate is shut, so that the test decides when things happen.
SOLVER = """
import os, pathlib, time

def solve(search):
    folder = pathlib.Path({folder!r})
    (folder / os.environ.get("TEST_NODE", "here")).touch()
    while (folder / "shut").exists():
        time.sleep(0.02)
    while search.next_step():
        search.offer(search.random.permutation(search.jobs))
"""


@pytest.fixture(scope="module")
def cluster():
    with Cluster(head_cpus=0) as started:
        yield started


def test_a_cluster_that_stays_without_cpus_ends_the_command(cluster, tmp_path):
    words = "run", "cluster=attach", "instances=ta001", "solvers=neh", "cluster.node_wait=1", f"out={tmp_path}"
    assert "has had no CPU for 1 s" in run(*words, env=cluster.environment, code=1).stderr


def test_a_node_of_another_version_is_refused_by_name(cluster, tmp_path):
    shutil.copytree(ROOT / "flowshop", tmp_path / "flowshop")
    (tmp_path / "flowshop/version.py").write_text('__version__ = "0.0.9"\n')
    cluster.add_node(1, PYTHONPATH=str(tmp_path))
    done = run(
        "run",
        "cluster=attach",
        "instances=ta001",
        "solvers=neh",
        f"out={tmp_path}/out",
        env=cluster.environment,
        code=2,
    )
    assert f"the node {os.uname().nodename}" in done.stderr
    assert "has 0.0.9" in done.stderr
    assert not list(tmp_path.glob("out/runs/*"))


@pytest.mark.slow
def test_a_node_dies_and_another_joins(cluster, tmp_path):
    (tmp_path / "gated.py").write_text(SOLVER.format(folder=str(tmp_path)))
    (tmp_path / "shop.txt").write_text("5 2\n3 1 4 1 5\n9 2 6 5 3\n")
    experiment = (
        f"instances=[ta001,{tmp_path}/shop.txt]",
        f"solvers=[{tmp_path}/gated.py]",
        "replications=1",
        "budget.steps=50",
        "cluster.patience=300",
    )
    expected = outcomes(make_results(tmp_path / "expected", *experiment))
    (tmp_path / "shut").touch()
    first, _ = cluster.add_node(1), cluster.add_node(1)
    names = [f"node{len(cluster.nodes) + k}" for k in (-2, -1, 0)]

    once = "cluster.attempts=1"  # A lost node must not use up that one attempt.
    driver = start("run", "cluster=attach", *experiment, once, f"out={tmp_path}/out", env=cluster.environment)
    wait_for(lambda: (tmp_path / names[0]).exists() and (tmp_path / names[1]).exists())
    (tmp_path / "shop.txt").unlink()  # Workers need none of the driver's files.
    (tmp_path / "gated.py").unlink()
    kill_tree(first.pid)
    cluster.add_node(1)
    wait_for((tmp_path / names[2]).exists)
    (tmp_path / "shut").unlink()
    done = finish(driver)
    assert outcomes(tmp_path / "out") == expected
    for path in (tmp_path / "out").rglob("*.*"):
        assert cluster.environment["RAY_AUTH_TOKEN"].encode() not in path.read_bytes() + done.stderr.encode()


def test_a_wrong_token_is_named(cluster, tmp_path):
    environment = {**cluster.environment, "RAY_AUTH_TOKEN": "0" * 32}
    done = run("run", "cluster=attach", "instances=ta001", "solvers=neh", f"out={tmp_path}", env=environment, code=1)
    assert "needs its token" in done.stderr


def test_an_address_that_does_not_answer(tmp_path):
    done = call(
        "run", "cluster=attach", f"cluster.address=127.0.0.1:{free_port()}", "instances=ta001", f"out={tmp_path}"
    )
    assert (done.returncode, "no Ray cluster answers" in done.stderr) == (1, True)
