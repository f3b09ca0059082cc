"""The real `flowshop` command, in this process where it needs no Ray, and in its own where it does."""

import contextlib
import io
import resource
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import polars as pl

from flowshop.experiments.cli import main as cli
from flowshop.jit.notice import NOTICE

FLOWSHOP = str(Path(sys.executable).with_name("flowshop"))


def _without_notice(text):
    """Whether a command has much to compile depends on the tests before it."""
    return text and text.replace(f"{NOTICE}\n", "")


def call(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = cli.main(list(map(str, words)))
    return SimpleNamespace(returncode=code, stdout=out.getvalue(), stderr=_without_notice(err.getvalue()))


def start(*words, program=(FLOWSHOP,), **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*program, *map(str, words)], **pipes, **options)


def finish(process, code=0):
    try:
        out, err = process.communicate(timeout=400)
    finally:
        process.kill()
    assert process.returncode == code, err
    return SimpleNamespace(stdout=out, stderr=_without_notice(err))


def run(*words, code=0, **options):
    return finish(start(*words, **options), code)


def rows(folder):
    return pl.read_parquet(Path(folder, "runs/*.parquet")).sort("run_id")


def outcomes(folder):
    """What must not depend on how the runs were carried out."""
    return rows(folder).select("run_id", "status", "value", "sequence", "steps", "evaluations").rows()


def wait_for(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


@contextlib.contextmanager
def room_for(size):
    """No file can grow beyond so many bytes."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))  # Python ignores the signal, and gets an error.
    try:
        with mock.patch("sys.dont_write_bytecode", True):  # Python would keep the fragments.
            yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
