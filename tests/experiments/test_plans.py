"""Configs, plans, and bad input: all before Ray starts."""

import sys
from collections import Counter

import pytest
from commands import call, run
from stored import plans

from flowshop import conf, solvers
from flowshop.common.budget import Budget
from flowshop.experiments.config.loading import load_config, to_yaml
from flowshop.experiments.farm.backlog import Backlog


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run instances=ta001 solvers=[nehh]", "the nearest is 'neh'"),
        ("run experiment=custom instances=[ta0511]", "the nearest is 'ta051'"),
        ("run worker=2", "the nearest is 'workers'"),
        ("run +budget.second=2", "the nearest is 'budget.seconds'"),
        ("run experiment=mocelin", "the nearest is 'moccellin'"),
        ("run profile=papers", "the nearest is 'paper'"),
        ("run solver.igg.removed_jobs=2", "the nearest is 'ig'"),
        ("run solver.ig.removed=2", "the nearest is 'removed_jobs'"),
        ("run experiment=dodu solvers=[tsaa]", "the nearest is 'tsa'"),
        ("run experiment=moccellin solver.hyb_tssa.p=0.2", "has no effect"),
        ("run instances=ta001 objective=weighted_tardiness", "ta001 has no due dates"),
        ("run experiment=santos instances=ta001", "ta001 has no due dates"),
        ("run instances=ta001 objective=flowtim", "the nearest is 'flowtime'"),
        ("run instances=ssd10/ta001 solvers=hfs_ls", "does not take setups"),
        ("run instances=ta001 budget.steps=1 budget.seconds=1", "give one budget"),
        ("run instances=ta001 budget.seconds=-1", "above 0"),
        ("run instances=ta001 budget=5", "unknown key 'budget'"),
        ("run instances=ta001 replications=0", "replications must be"),
        ("run instances=ta001 workers=many", "workers must be"),
        ("run instances=ta001 seed=[1", "bad config"),
        ("run instances=missing.csv", "no such file"),
        ("run experiment=custom", "instances must be a list"),
        ("run experiment=dodu add_solvers=[igg]", "the nearest is 'ig'"),
        ("run experiment=moccellin solvers=[hyb_tssa_6]", "the nearest is 'hyb_tssa_06'"),
        ("run experiment=dodu add_solvers={tsa:{solver:ig}}", "has a method tsa already"),
        ("run experiment=su_yi add_solvers=neh2", "the added solver has no run: neh2"),
        ("run instances=ta001 solvers=ig solver.ig.removed_jobs=[]", "must give 1 to"),
        ("run instances=ta001 budget.steps=[]", "budget.steps must be"),
        ("tune instances=taillard solvers=ig budget.steps=[1,2]", "one budget"),
        ("tune experiment=zhang_wu solvers=paco", "paco for makespan, paco for flowtime"),
        ("run tables.table1.rows=size", "belongs to a study"),
        ("run experiment=dodu machine_speed=2", "machine_speed has no effect"),
        ("run experiment=santos machine_speed=0", "machine_speed must be"),
        ("run moccellin", "key=value"),
        ("run cluster=attach", "needs cluster.address"),
        ("tune", "tuning needs instances"),
        ("tune instances=taillard solvers=ig tune.grid.removed=[1,2]", "the nearest is 'removed_jobs'"),
        ("tune instances=taillard solvers=ig tune.test_instances=ta001", "both a training and a test"),
        ("tune instances=taillard solvers=neh", "no parameter"),
        ("solve ta001 --solver igg", "the nearest is 'ig'"),
        ("solve ssd50/ta51", "the nearest is 'ssd50/ta051'"),
        ("solve ta001 --objective weighted_tardiness", "no due dates"),
        ("solve ta001 --seconds nan", "above 0"),
        ("solve taillard", "holds 120 instances"),
        ("evaluate ta001 --sequence 1,2,2", "job 2 twice"),
        ("evaluate ta001 --sequence 0,1", "jobs run from 1 to 20"),
        ("slove ta001", "the nearest is 'solve'"),
        ("status nowhere", "not a results folder"),
    ],
)
def test_bad_input_is_one_line_and_exit_code_2(words, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RAY_ADDRESS", raising=False)
    done = call(*words.split())
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr
    assert "ray" not in sys.modules
    assert not list(tmp_path.iterdir())


def test_the_paper_profile_has_the_published_protocols(data):
    tasks = {
        (name, label, task.setting.objective, task.setting.entry.name, task.replication): task
        for name, plan in plans("profile=paper").items()
        for task, label in zip(plan.tasks, plan.labels, strict=True)
        if not plan.about.methods[task.setting.objective][label].in_variant
    }
    assert Counter(name for name, *_, replication in tasks if replication == 1) == {
        "moccellin": 480 * 6,
        "santos": 480 * 4,
        "zhang_wu": 110 * 5 + 90 * 5,
        "dodu": 360,
        "su_yi": 228,
    }
    santos = Counter(label for name, label, *_ in tasks if name == "santos")
    assert santos == {"neh_ewdd": 480, "ig_plain": 4800, "ig": 2400, "ts_santos": 2400}
    speed = {name: keys["work_per_second"] for name, keys in conf.shipped_studies()["santos"]["machines"].items()}
    plain, fast = (tasks["santos", label, "weighted_tardiness", "ssd10/ta111", 1] for label in ("ig_plain", "ig"))
    assert plain.setting.budget == Budget(work=900 * speed["athlon_xp"])
    assert fast.setting.budget == Budget(work=450 * speed["athlon_64"])
    assert plain.seed != fast.seed
    assert {task.setting.budget for key, task in tasks.items() if key[1] == "pso_vns"} == {Budget(steps=500)}
    star = [task.setting.budget for key, task in tasks.items() if key[1] == "pso_star"]
    assert {(budget.steps, budget.work is None) for budget in star} == {(500, False)}  # Its printed times limit it too.


def test_without_the_files_su_yi_says_that_it_uses_stand_ins(monkeypatch, tmp_path):
    monkeypatch.delenv("FLOWSHOP_DATA", raising=False)
    monkeypatch.setenv("FLOWSHOP_CACHE", str(tmp_path))
    done = call("run", "experiment=su_yi", "dry_run=true", f"out={tmp_path}/out")
    assert "flowshop data fetch carlier_neron" in done.stdout
    assert "228 runs, about" in done.stdout
    assert not (tmp_path / "out").exists()


def test_cross_runs_or_lists_every_pair():
    plan = plans("experiment=cross", "profile=paper")["cross"]
    for solver in solvers.NAMES:
        for objective in ("makespan", "flowtime", "weighted_tardiness"):
            planned = sum(
                task.setting.solver.name == solver and task.setting.objective == objective for task in plan.tasks
            )
            prefixes = f"{solver}, {objective},", f"every solver, {objective},"
            listed = sum(
                int(line.split(", ")[2].split()[0]) for line in plan.about.left_out if line.startswith(prefixes)
            )
            assert planned + listed == 1090
    assert {task.setting.budget.seconds for task in plan.tasks if task.setting.entry.name == "ta001"} == {0.5}


def test_a_runs_id_does_not_depend_on_the_rest_of_the_plan():
    def ids(*overrides):
        return {task.run_id for task in plans("solvers=ig", *overrides)["custom"].tasks}

    small = ids("instances=ta002", "budget.seconds=0.5")
    assert small < ids("instances=[ta001,ta002]", "replications=3", "budget.ms_per_nm=5")
    for change in ("seed=1", "solver.ig.removed_jobs=3", "objective=flowtime", "solver=ig_2008"):
        assert not small & ids("instances=ta002", "budget.seconds=0.5", change)


def test_a_sweep_shares_its_runs_with_the_paper():
    from flowshop.experiments.tuning.grid import plan_sweep
    from flowshop.experiments.tuning.subject import Subject

    config = load_config(["tune=moccellin"])
    sweep = {task.run_id for task in plan_sweep(Subject(config), config.tune).tasks}
    paper = {task.run_id for task in plans("experiment=moccellin", "profile=paper")["moccellin"].tasks}
    assert (len(sweep), len(sweep & paper)) == (12_000, 960)


def test_a_users_config_folder_composes_with_ours(tmp_path):
    (tmp_path / "experiment").mkdir()
    (tmp_path / "experiment/mine.yaml").write_text(
        "# @package _global_\ndefaults: [dodu]\nstudies:\n  mine:\n    parts: [{instances: "
        "[ta001], methods: {neh: {}}}]\n"
    )
    assert set(plans("experiment=mine", folders=[str(tmp_path)])) == {"dodu", "mine"}


def test_a_stored_config_gives_the_same_plan_and_yields_to_the_command_line(tmp_path):
    def ids(*overrides, **options):
        return [task.run_id for plan in plans(*overrides, **options).values() for task in plan.tasks]

    (stored := tmp_path / "stored.yaml").write_text(to_yaml(load_config(["experiment=dodu"]).composed))
    (short := tmp_path / "short.yaml").write_text("experiment: dodu\nprofile: paper\n")
    assert ids(file=str(stored)) == ids("experiment=dodu")
    assert ids("profile=paper", file=str(stored)) == ids(file=str(short)) == ids("experiment=dodu", "profile=paper")


def test_paths_may_hold_what_hydra_would_parse(tmp_path):
    path = tmp_path / "my (old) shop=1.txt"
    path.write_text("3 2\n3 1 4\n2 5 1\n3 2\n6 2 8\n4 10 2\n")
    assert [task.setting.entry.name for task in plans(f"instances=[{path}#2]")["custom"].tasks] == [f"{path}#2"]


def test_the_longest_come_first_and_short_ones_in_batches():
    backlog = Backlog(
        plans("instances=[ta001,ta111]", "solvers=ig", "budget.ms_per_nm=0.1", "replications=100")["custom"].tasks
    )
    batches = [backlog.take(0.25, 2) for _ in range(101)]
    assert [[task.setting.entry.name for task in batch] for batch in batches[:100]] == [["ta111"]] * 100
    assert 10 < len(batches[100]) < 30


def test_workers_begin_on_different_solvers_so_that_each_is_compiled_once():
    planned = plans("instances=[ta001,ta111]", "solvers=[ig,best,neh]", "budget.ms_per_nm=0.1", "replications=5")
    waiting = [(task.setting.solver.name, task.setting.entry.name) for task in Backlog(planned["custom"].tasks).waiting]
    assert sorted(waiting[:3]) == [("best", "ta111"), ("ig", "ta111"), ("neh", "ta111")]
    assert len(waiting) == len(planned["custom"].tasks)


def test_the_library_and_the_help_import_nothing_heavy():
    script = (
        "import sys, flowshop, flowshop.experiments.cli.main; light = set(sys.modules); flowshop.solve('ta001', 'neh');"
        "print({'numba', 'polars', 'pyarrow'} & light, {'ray', 'hydra', 'omegaconf'} & set(sys.modules))"
    )
    assert run("-c", script, program=[sys.executable]).stdout == "set() set()\n"
