"""Real Ray nodes on loopback, each with a folder of its own."""

import contextlib
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
from commands import wait_for

from experiments.farm.runtime import loopback_environment


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def kill_tree(pid):
    with contextlib.suppress(psutil.NoSuchProcess):
        for process in [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()


def marked(mark):
    """The live processes that have inherited `TEST_MARK`."""
    found = []
    for process in psutil.process_iter():
        with contextlib.suppress(psutil.Error):
            if process.status() != psutil.STATUS_ZOMBIE and process.environ().get("TEST_MARK") == str(mark):
                found.append(process)
    return found


class Cluster:
    def __init__(self, head_cpus):
        self.folder, port = Path(tempfile.mkdtemp(prefix="ray-", dir="/tmp")), free_port()
        self.address, self.nodes = f"127.0.0.1:{port}", []
        self.environment = {**os.environ, **loopback_environment(self.folder), "RAY_AUTH_TOKEN": secrets.token_hex(16)}
        self.environment["RAY_ADDRESS"] = self.address
        head = "--head", f"--port={port}", "--include-dashboard=false", f"--temp-dir={self.folder}/r"
        self.add_node(head_cpus, head)

    def add_node(self, cpus, role=None, **environment):
        home = self.folder / f"node{len(self.nodes)}"
        home.mkdir()
        ports = [f"--{name}-port=0" for name in ("dashboard-agent-listen", "min-worker", "max-worker")]
        command = [Path(sys.executable).with_name("ray"), "start", "--block", *(role or [f"--address={self.address}"])]
        command += [f"--num-cpus={cpus}", "--object-store-memory=100000000", "--disable-usage-stats", *ports]
        environment = {**self.environment, "PYTHONUNBUFFERED": "1", "TEST_NODE": home.name, **environment}
        with (home / "log").open("w") as log:
            node = subprocess.Popen(command, cwd=home, env=environment, stdout=log, stderr=log)
        self.nodes.append(node)
        wait_for(lambda: "Ray runtime started" in (home / "log").read_text() or node.poll() is not None)
        assert node.poll() is None, (home / "log").read_text()
        return node

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for node in reversed(self.nodes):
            kill_tree(node.pid)
            node.wait()
        shutil.rmtree(self.folder, ignore_errors=True)
