import json

import numpy as np
import polars as pl
import pytest
import yaml
from clusters import Cluster
from commands import call, finish, rows, run, start, wait_for

from experiments.tuning.racing import Candidate, race, rounds

# One neighbour per step is a random walk.
POOR = "instances=[ta0[0-5]?]", "solvers=ts_swap", "budget.steps=60", "solver.ts_swap.neighbours=1"
TUNING = (
    "tune",
    "cluster=attach",
    *POOR,
    "tune.space={neighbours:[1,200],tenure:[1,100]}",
    "tune.trials=16",
    "tune.batch=4",
)


@pytest.fixture(scope="module")
def environment():
    with Cluster(head_cpus=1) as cluster:
        yield cluster.environment


def test_racing_drops_clear_losers_on_shared_pairs_only():
    base = np.random.default_rng(0).uniform(100, 10_000, 32)
    truth = {
        "holder": base,
        "worse": base * 1.1,
        "better": base * 0.9,
        "fails": np.where(np.arange(32) == 5, np.nan, base / 2),
    }

    def run_pairs(candidates, pairs):
        for candidate in candidates:
            candidate.values = truth[candidate.label][: max(pairs, len(candidate.values))]

    holder, *others = (Candidate(label, {}) for label in ("holder", "worse", "better"))
    run_pairs([holder], 32)
    assert race([holder, *others], holder, rounds(4, 32), 0.05, run_pairs).label == "better"
    assert [len(other.values) for other in others] == [4, 32]
    assert race([holder, Candidate("fails", {})], holder, rounds(4, 32), 0.05, run_pairs) is holder
    assert (rounds(4, 32), rounds(4, 3)) == ([4, 6, 9, 14, 21, 32], [3])


def test_tuning_mends_a_poor_default_resumes_and_races_to_half_the_runs(environment, tmp_path):
    raced, resumed, full = (tmp_path / name for name in ("raced", "resumed", "full"))
    done = run(*TUNING, f"out={raced}", env=environment)
    run(*TUNING, "tune.racing=false", f"out={full}", env=environment)
    for out in (raced, full):
        result = pl.read_csv(out / "tables/tune_optuna_table1.csv").row(0, named=True)
        assert (result["verdict"], result["95% high"] < 0) == ("tuned is better", True)
    plans = [pl.read_parquet(out / "plans/tune_optuna.parquet") for out in (raced, full)]
    training = [plan.filter(~pl.col("method").is_in(["default", "tuned"])) for plan in plans]
    assert 2 * training[0]["run_id"].n_unique() <= training[1]["run_id"].n_unique()
    assert not set(training[0]["instance"]) & set(plans[0].filter(method="tuned")["instance"])
    assert "flowshop run --config" in done.stderr

    driver = start(*TUNING, f"out={resumed}", env=environment)
    wait_for(lambda: list(resumed.glob("runs/*.parquet")))
    driver.kill()
    finish(driver, -9)
    run(*TUNING, f"out={resumed}", env=environment)
    assert rows(resumed).select("run_id", "value").equals(rows(raced).select("run_id", "value"))

    winner = yaml.safe_load((raced / "tuned.yaml").read_text())["solver"]["ts_swap"]
    assert winner["neighbours"] > 20
    assert "left to do: 0 runs" in call("run", "--config", raced / "tuned.yaml", f"out={raced}", "dry_run=true").stdout


def test_a_grid_sweep(environment, tmp_path):
    grid = "tune.grid.neighbours=[1,100]", "tune.grid.tenure=[2,9]"
    done = run("tune", "cluster=attach", "instances=ta01?", *POOR[1:3], *grid, f"out={tmp_path}", env=environment)
    assert "Our best: neighbours=100" in " ".join(done.stdout.split())
    assert sorted(tuple(json.loads(text).values()) for text in set(rows(tmp_path)["params"])) == [
        (1, 2),
        (1, 9),
        (100, 2),
        (100, 9),
    ]
    assert (tmp_path / "figures/tune_grid_heat_map.pdf").read_bytes().startswith(b"%PDF")
