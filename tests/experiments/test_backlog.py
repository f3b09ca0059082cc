import itertools
from types import SimpleNamespace

import pytest

from flowshop.experiments.farm import backlog
from flowshop.experiments.farm.progress import TimeLeft


def pace_after(monkeypatch, cpu_seconds_per_batch):
    monkeypatch.setattr(
        backlog, "time", SimpleNamespace(thread_time=itertools.count(0, cpu_seconds_per_batch).__next__)
    )
    made = backlog.Pace()
    for _ in range(20_000):
        made.count_batch()
    return made


@pytest.mark.parametrize("cost", [0.0002, 0.0008])
def test_batches_grow_until_the_driver_has_time_to_spare(monkeypatch, cost):
    measured = pace_after(monkeypatch, cost)
    assert 5000 / measured.batch_seconds(5000) * cost == pytest.approx(0.25, rel=0.01)
    assert measured.batch_seconds(2) == 0.25


def test_batches_have_a_limit(monkeypatch):
    assert pace_after(monkeypatch, 1).batch_seconds(5000) == 20


@pytest.mark.parametrize("overhead", [0, 0.02])
def test_the_time_left_follows_the_pace_at_which_runs_arrive(overhead):
    setting = SimpleNamespace(
        estimate=0.001, objective="makespan", entry=SimpleNamespace(digest=""), solver=SimpleNamespace(name="neh")
    )
    tasks = backlog.Backlog(SimpleNamespace(setting=setting, run_id=k, shorter=()) for k in range(20_000))
    time_left, seconds_each = TimeLeft(), (0.0013 + overhead) / 2
    for done in range(1, 5001):
        tasks.finish(tasks.waiting.popleft(), 0.001)
        said = time_left.seconds(tasks, 2, done * seconds_each)
    assert said == pytest.approx(15_000 * seconds_each, rel=0.05)
