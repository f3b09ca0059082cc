"""Ray's actors, one for each CPU of the cluster as nodes come and go, and their answers."""

import functools
import logging
import queue
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

import ray

from flowshop.errors import FarmError, InputError
from flowshop.experiments.farm.provenance import product
from flowshop.experiments.farm.runtime import ONE_THREAD, Cluster
from flowshop.experiments.planning.tasks import Task

_MOST_FAILED_STARTS = 10
_MOST_NEW_AT_ONCE = 50  # Asking for thousands would keep the others waiting.
_FEWEST_SPARES, _MOST_SPARES = 8, 1000

log = logging.getLogger(__name__)
Answer = Future[Any]


class Answers:
    """They are handled in the order of their arrival. `ray.wait` would go through every open call each time."""

    def __init__(self) -> None:
        self.arrived: queue.SimpleQueue[tuple[Callable[[Answer], None], Answer]] = queue.SimpleQueue()

    def expect(self, call: Any, handler: Callable[[Answer], None]) -> None:
        call.future().add_done_callback(lambda answer: self.arrived.put((handler, answer)))

    def handle(self, seconds: float) -> None:
        """Wait that long at most for an answer. Handle it, and those behind it for as long again."""
        try:
            handler, answer = self.arrived.get(timeout=seconds)
        except queue.Empty:
            return
        deadline = time.monotonic() + seconds
        handler(answer)
        while not self.arrived.empty() and time.monotonic() < deadline:
            handler, answer = self.arrived.get()
            handler(answer)


def _actor_class() -> Any:
    one_thread = ONE_THREAD

    # Defined in here, so that it travels as code. It can then tell us of a node that lacks our version.
    class Actor:
        def hello(self) -> tuple[str, str, str]:
            import os
            import socket

            os.environ.update(one_thread)
            try:
                from flowshop.common.system import collect_garbage_seldom

                collect_garbage_seldom()
                from flowshop.experiments.farm import provenance, worker

                self.worker, version = worker.Worker(), provenance.product()
            except Exception as error:
                version = f"no working flowshop-farm ({type(error).__name__}: {error})"
            return ray.get_runtime_context().get_node_id(), socket.gethostname(), version

        def run(self, tasks: list[Any], instances: dict[str, Any], run_limit: float | None, seconds: float) -> bytes:
            return self.worker.run(tasks, lambda digest: ray.get(instances[digest]), run_limit, seconds)

        @ray.method(concurrency_group="pulse")
        def pulse(self) -> tuple[str, float, float]:
            return self.worker.pulse()

    options: dict[str, Any] = {"num_cpus": 1, "concurrency_groups": {"pulse": 1}, "enable_task_events": False}
    return ray.remote(**options)(Actor)


@dataclass(eq=False)
class RemoteWorker:
    actor: Any
    node: str = ""  # These two are known once it has started.
    host: str | None = None
    batch: list[Task] = field(default_factory=list)
    pulse: Any = None  # The call for it, while that is open.
    heard_at: float = 0.0
    cpu_seconds: float | None = None  # Of its current run, at its last pulse.


class WorkerPool:
    def __init__(self, cluster: Cluster, answers: Answers) -> None:
        self.cluster, self.answers, self.actor_class = cluster, answers, _actor_class()
        # Each worker is in one of these.
        self.starting: set[RemoteWorker] = set()
        self.idle: set[RemoteWorker] = set()
        self.busy: set[RemoteWorker] = set()
        self.refused: dict[str, str] = {}  # The reason, by node id.
        self.failed_starts, self.cpus, self.most_cpus, self.counted_at = 0, 0, 0, 0.0

    @property
    def started(self) -> int:
        return len(self.idle) + len(self.busy)

    @property
    def size(self) -> int:
        return len(self.starting) + self.started

    @property
    def expected(self) -> int:
        """Those that will work once all have started."""
        return max(self.started, min(self.cpus, self.cluster.workers or self.cpus))

    def grow(self, work: int) -> None:
        """Ask for actors for `work` tasks. Those that wait for a CPU are the demand that the autoscaler sees."""
        if time.monotonic() - self.counted_at > 1:
            self.count_cpus()
        spares = min(max(self.cpus, _FEWEST_SPARES), _MOST_SPARES)
        wanted = min(work, self.cluster.workers or self.cpus + spares)
        for _ in range(min(wanted - self.size, _MOST_NEW_AT_ONCE)):
            self.starting.add(worker := RemoteWorker(self.new_actor()))
            self.answers.expect(worker.actor.hello.remote(), functools.partial(self.register, worker))

    def new_actor(self) -> Any:
        selector = {"ray.io/node-id": f"!in({','.join(self.refused)})"} if self.refused else None
        return self.actor_class.options(label_selector=selector).remote()

    def shrink(self, work: int) -> None:
        """So that the cluster can shrink while the last runs end."""
        while self.size > work and (spare := self.starting or self.idle):
            self.dismiss(spare.pop())

    def count_cpus(self) -> None:
        nodes = [node for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")]
        self.cpus = int(sum(node["Resources"]["CPU"] for node in nodes if node["NodeID"] not in self.refused))
        self.most_cpus = max(self.most_cpus, self.cpus)
        if nodes and not self.cpus:
            raise InputError(f"no node can work for this driver: {self.refused[nodes[0]['NodeID']]}")
        if not nodes and not self.counted_at:
            log.info("The cluster has no CPU yet; waiting for nodes.")
        self.counted_at = time.monotonic()

    def register(self, worker: RemoteWorker, answer: Answer) -> None:
        if worker not in self.starting:
            return
        if error := answer.exception():
            self.dismiss(worker)
            self.failed_starts += 1
            if self.failed_starts > _MOST_FAILED_STARTS + 2 * self.most_cpus:  # All nodes may be preempted at once.
                raise FarmError(f"workers keep failing to start: {' '.join(str(error).split())[:500]}")
            return
        worker.node, worker.host, version = answer.result()
        self.failed_starts = 0
        if version == product():
            self.starting.remove(worker)
            self.idle.add(worker)
        else:
            self.refuse(worker.node, f"the node {worker.host} ({worker.node[:8]}) has {version}")

    def refuse(self, node: str, fault: str) -> None:
        if node not in self.refused:
            self.refused[node] = f"{fault}, but the driver has {product()}"
            log.warning(f"Refused: {self.refused[node]}")
        for worker in list(self.starting):  # They do not know that they must avoid this node.
            self.dismiss(worker)
        self.count_cpus()

    def dismiss(self, worker: RemoteWorker) -> None:
        for group in (self.starting, self.idle, self.busy):
            group.discard(worker)
        ray.kill(worker.actor)
