"""The CPU clock of a run, which stands still while code is compiled or loaded."""

import gc
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class _Pauses(threading.local):
    depth = 0
    since = (0.0, 0.0)
    seconds = 0.0
    wall_seconds = 0.0

    def begin(self) -> None:
        if not self.depth:
            self.since = time.thread_time(), time.monotonic()
            _paused_threads.add(threading.get_ident())
        self.depth += 1

    def end(self) -> None:
        self.depth -= 1
        if not self.depth:
            self.seconds += time.thread_time() - self.since[0]
            self.wall_seconds += time.monotonic() - self.since[1]
            _paused_threads.discard(threading.get_ident())


_pauses = _Pauses()
_paused_threads: set[int] = set()
_compiler_threads: list[float] = []  # The CPU seconds of each.


class _CompilerListener(event.Listener):
    """Covers users' own numba functions: numba holds this lock while it compiles or loads one."""

    def on_start(self, _: Any) -> None:
        _pauses.begin()

    def on_end(self, _: Any) -> None:
        _pauses.end()


event.register("numba:compiler_lock", _CompilerListener())


@contextmanager
def off_the_clock() -> Iterator[None]:
    _pauses.begin()
    try:
        yield
    finally:
        _pauses.end()


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """One sweep over the compiler's many objects takes longer than a budget's tolerance."""
    collects = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collects:
            gc.enable()


@contextmanager
def on_behalf_of_the_compiler() -> Iterator[None]:
    """Around the life of a thread whose time no run pays for."""
    yield
    _compiler_threads.append(time.thread_time())


def other_threads_seconds() -> float:
    """The CPU time of this process, without that of this thread and of the compiler's."""
    return time.process_time() - time.thread_time() - sum(_compiler_threads)


def is_compiling() -> bool:
    """Whether any thread is."""
    return bool(_paused_threads)


def cpu_seconds() -> float:
    """This thread's CPU time, without what it has spent on compiling and loading code."""
    return time.thread_time() - _pauses.seconds


def wall_seconds() -> float:
    """Elapsed time, without the same pauses."""
    return time.monotonic() - _pauses.wall_seconds
