import contextlib
import io
import json
import re
import shutil

import numpy as np
import polars as pl
import pytest
import yaml
from clusters import Cluster
from commands import call, finish, outcomes, rows, run, start, wait_for
from stored import alter_rows, make_results

from flowshop.experiments.cli import main as cli
from flowshop.experiments.config.loading import load_config
from flowshop.experiments.tuning.proposals import Proposals
from flowshop.experiments.tuning.racing import Candidate, race, rounds
from flowshop.experiments.tuning.sampler import Sampler
from flowshop.experiments.tuning.search_loop import search
from flowshop.experiments.tuning.space import Space
from flowshop.search.parameters import Parameter
from flowshop.search.solver import Solver
from flowshop.store.folder import Folder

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


@pytest.mark.slow
def test_tuning_mends_a_poor_default_resumes_and_saves_runs_by_racing(environment, tmp_path):
    raced, resumed, full = (tmp_path / name for name in ("raced", "resumed", "full"))
    done = run(*TUNING, f"out={raced}", env=environment)
    run(*TUNING, "tune.racing=false", f"out={full}", env=environment)
    for out in (raced, full):
        result = pl.read_csv(out / "tables/tune_optuna_table1.csv").row(0, named=True)
        assert (result["verdict"], result["95% high"] < 0) == ("tuned is better", True)
    plans = [pl.read_parquet(out / "plans/tune_optuna.parquet") for out in (raced, full)]
    training = [plan.filter(pl.col("method").str.contains("trial|training")) for plan in plans]
    assert training[0]["run_id"].n_unique() < 0.9 * training[1]["run_id"].n_unique()
    assert not set(training[0]["instance"]) & set(plans[0].filter(method="tuned")["instance"])
    assert "flowshop run --config" in done.stderr
    steps = pl.read_csv(full / "tables/tune_optuna_ablation.csv")
    assert (steps["parameter"][0], steps["total gain %"][-1]) == ("neighbours", pytest.approx(-result["difference %"]))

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


def test_tuned_yaml_repeats_the_winners_experiment(environment, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for k in range(3):
        (tmp_path / f"shop{k}.csv").write_text(f"Job,Cut,Cost,Paint\nDoor,{k + 1},7,2\nBed,1,8,5\n")
    (tmp_path / "sorter.sh").write_text('if [ "$1" = 1 ]; then echo 1 2; else echo 2 1; fi\n')
    keys = {
        "instances": ["shop?.csv", "ta001"],
        "read": {"skip_columns": ["Cost"]},
        "seed": 7,
        "per_size": 2,
        "max_jobs": 5,
        "objective": "flowtime",
        "replications": 2,
        "budget": {"steps": 10, "scale": 0.5},
        "solvers": "sorter",
        "external": {"sorter": {"command": ["sh", "sorter.sh", "{way}"], "params": {"way": 1}}},
    }
    (tmp_path / "keys.yaml").write_text(yaml.safe_dump(keys))
    for out, words in (("grid", ["tune.grid.way=[1,2]"]), ("optuna", ["tune.space.way=[1,2]", "tune.trials=2"])):
        done = run("tune", "--config", "keys.yaml", "cluster=attach", *words, f"out={out}", env=environment)
        assert f"cp {out}/tuned.yaml tuned.yaml" in done.stderr
        again = call("run", "--config", shutil.copy(f"{out}/tuned.yaml", "tuned.yaml"), f"out={out}", "dry_run=true")
        assert re.search("^custom: 4 runs, .* left to do: 0 runs", again.stdout, re.MULTILINE)


def test_a_late_candidate_wins_no_race(environment, tmp_path):
    words = "instances=[ta01[1-4]]", "solvers=ts_swap", "solver.ts_swap.neighbours=1", "budget.seconds=0.01"
    words = "tune", "cluster=attach", *words, "tune.space.neighbours=[2,99]", "tune.trials=2", f"out={tmp_path}"
    run(*words, "tune.racing=false", env=environment)
    slow_start = pl.col("trace").list.eval(pl.element().struct.with_fields(cpu_seconds=pl.lit(99.0)))
    is_default = pl.col("params").str.contains('"neighbours": 1,')
    alter_rows(tmp_path, ~is_default, value=pl.lit(1), trace=slow_start)
    run(*words, env=environment)
    assert yaml.safe_load((tmp_path / "tuned.yaml").read_text())["solver"]["ts_swap"]["neighbours"] == 1


@pytest.mark.parametrize("command", ["run", "tune", "report"])
def test_all_files_are_written_before_the_first_line_is_printed(tmp_path, command):
    words = ["instances=[ta001,ta002]", "solvers=ig", "budget.steps=1"]
    words += ["tune=grid", "tune.grid.removed_jobs=[2,3]"] if command == "tune" else []
    make_results(tmp_path, *words)

    class Reader(io.StringIO):
        files = None

        def write(self, text):
            self.files = self.files or set(tmp_path.rglob("*.*"))
            return super().write(text)

    with contextlib.redirect_stdout(reader := Reader()):
        cli.main([command, str(tmp_path)] if command == "report" else [command, *words, f"out={tmp_path}"])
    assert tmp_path / "report.html" in reader.files
    assert reader.files == set(tmp_path.rglob("*.*"))


def test_a_finished_tuning_follows_its_stored_proposals_whatever_the_sampler_and_the_order_of_keys(
    environment, tmp_path
):
    words = "tune", "cluster=attach", "instances=[ta01[1-4]]", *POOR[1:], "tune.trials=4", "tune.batch=2"
    run(*words, "tune.space={neighbours:[1,200],tenure:[1,100]}", f"out={tmp_path}", env=environment)
    before, winner = outcomes(tmp_path), (tmp_path / "tuned.yaml").read_text()
    with pytest.MonkeyPatch.context() as patch:  # Another processor's sampler would propose other settings.
        patch.setattr("flowshop.experiments.tuning.sampler.Sampler.propose", lambda *_: [{"tenure": 1}])
        assert (
            call(
                *words,
                "cluster.address=127.0.0.1:1",
                "tune.space={tenure:[1,100],neighbours:[1,200]}",
                f"out={tmp_path}",
            ).returncode
            == 0
        )
    assert (outcomes(tmp_path), (tmp_path / "tuned.yaml").read_text()) == (before, winner)


def test_the_model_finds_a_better_setting_than_chance_does(tmp_path):
    ranges = {name: Parameter(0.5, 0, 1) for name in "xyz"}
    space, spec = Space(Solver(name="bowl", revision=1, parameters=ranges), {}), load_config(["tune=optuna"]).tune
    random = np.random.default_rng(0)

    def cost(params):
        return sum((params.get(name, 0.5) - best) ** 2 for name, best in zip("xyz", (0.2, 0.9, 0.7), strict=True))

    def run_pairs(candidates, pairs):
        for one in candidates:
            more = max(pairs - len(one.values), 0)
            one.values = np.append(one.values, 100 + cost(one.params) + random.normal(0, 0.01, more))

    run_pairs(tried := [Candidate("default", {})], 9)
    sampler, proposals = Sampler(space, lambda params: params["x"] < 0.8), Proposals(Folder(str(tmp_path)), "")
    winner = search(tried, sampler, spec, run_pairs, proposals, 0)
    assert cost(winner.params) < 0.005  # One of forty random settings is so close once in seventeen times.
    assert (len(tried), max(one.params["x"] for one in tried[1:]) < 0.8) == (41, True)
