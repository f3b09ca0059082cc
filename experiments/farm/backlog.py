"""Cuts the tasks that are left into batches: the longest first, at a pace that the driver keeps up with."""

import time
from collections import defaultdict, deque
from collections.abc import Container, Iterable

import pyarrow as pa

from flowshop.experiments.planning.tasks import Task

_MOST_BATCH_TASKS, _ROW_SECONDS = 1000, 3e-4
_SHORTEST_SECONDS = 0.25
_MOST_SECONDS_PER_WORKER = 0.004  # Longer batches would save little, and a kill loses what they have done.
_DRIVERS_SHARE = 0.25  # Of one core, for its main thread. Those of Ray and the store need as much again.
_MEMORY_BATCHES = 2000


class Backlog:
    def __init__(self, tasks: Iterable[Task]) -> None:
        # Equal estimates go by instance, so that a worker prepares each one once.
        longest_first = sorted(tasks, key=lambda task: (-task.setting.estimate, task.setting.entry.digest))
        self.waiting = _with_one_of_each_kind_ahead(longest_first)
        self.suspects: set[str] = set()  # They were in a lost batch, and now run alone.
        self.unfinished = sum(1 + len(task.shorter) for task in self.waiting)
        # Seconds by solver: estimated for what is unfinished, and estimated and measured for what is done.
        self.left: defaultdict[str, float] = defaultdict(float)
        self.done: dict[str, tuple[float, float]] = {}
        self.seconds_done = 0.0  # Measured, of all solvers.
        for task in self.waiting:
            self.left[task.setting.solver.name] += task.setting.estimate

    def correction(self, solver: str) -> float:
        estimated, measured = self.done.get(solver, (1.0, 1.0))
        return measured / estimated

    def seconds_left(self) -> float:
        return max(sum(seconds * self.correction(solver) for solver, seconds in self.left.items()), 0)

    def take(self, seconds: float, workers: int) -> list[Task]:
        room = min(seconds, self.seconds_left() / (2 * workers))  # Towards the end, all should finish together.
        batch: list[Task] = []
        while self.waiting and len(batch) < _MOST_BATCH_TASKS:
            task = self.waiting[0]
            room -= task.setting.estimate * self.correction(task.setting.solver.name)
            if batch and (room < 0 or task.run_id in self.suspects or batch[0].run_id in self.suspects):
                break
            batch.append(self.waiting.popleft())
        return batch

    def put_back(self, tasks: list[Task], *, suspect: bool = False) -> None:
        self.waiting.extendleft(reversed(tasks))
        self.suspects.update(task.run_id for task in tasks if suspect)

    def take_in(self, batch: list[Task], rows: pa.Table) -> None:
        """The tasks of the batch that have no row wait again."""
        seconds = dict(zip(rows["run_id"].to_pylist(), rows["cpu_seconds"].to_pylist(), strict=True))
        for task in (task for task in batch if task.run_id in seconds):
            self.finish(task, seconds[task.run_id], given=seconds)
        self.put_back([task for task in batch if task.run_id not in seconds])

    def finish(self, task: Task, cpu_seconds: float | None, given: Container[str] = ()) -> None:
        """Those of its shorter runs that it has not `given` run by themselves."""
        solver, estimate = task.setting.solver.name, task.setting.estimate
        apart = [one for one in task.shorter if one.run_id not in given]
        self.put_back(apart)
        self.left[solver] += sum(one.setting.estimate for one in apart)
        self.unfinished -= 1 + len(task.shorter) - len(apart)
        self.left[solver] -= estimate
        if cpu_seconds is not None:
            self.seconds_done += cpu_seconds + _ROW_SECONDS
            estimated, measured = self.done.get(solver, (0.0, 0.0))
            self.done[solver] = 0.99 * estimated + estimate, 0.99 * measured + cpu_seconds + _ROW_SECONDS


def _with_one_of_each_kind_ahead(tasks: list[Task]) -> deque[Task]:
    """Workers that began on the same solver would all compile it. So each begins on another, and loads the rest."""
    firsts: dict[tuple[str, str], Task] = {}
    others = []
    for task in tasks:
        if firsts.setdefault((task.setting.solver.name, task.setting.objective), task) is not task:
            others.append(task)
    return deque([*firsts.values(), *others])


class Pace:
    def __init__(self) -> None:
        self.seconds_per_batch = 0.001  # The driver's CPU time, as a moving average.
        self.cpu_seconds = time.thread_time()

    def count_batch(self) -> None:
        before, self.cpu_seconds = self.cpu_seconds, time.thread_time()
        self.seconds_per_batch += (self.cpu_seconds - before - self.seconds_per_batch) / _MEMORY_BATCHES

    def batch_seconds(self, workers: int) -> float:
        per_worker = min(self.seconds_per_batch / _DRIVERS_SHARE, _MOST_SECONDS_PER_WORKER)
        return max(workers * per_worker, _SHORTEST_SECONDS)
