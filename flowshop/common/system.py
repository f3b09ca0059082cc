"""What differs between operating systems: file locks, clocks, and what Windows lacks."""

import errno
import gc
import sys
import time
from typing import IO

from flowshop.errors import InputError

FINE_CLOCK: int = getattr(time, "CLOCK_MONOTONIC", 0)
CHEAP_CLOCK = 6 if sys.platform == "linux" else FINE_CLOCK  # Linux's coarse clock takes a few nanoseconds to read.

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def require_posix() -> None:
    """Solvers read a POSIX clock from machine code, and a run ends its workers by POSIX signals."""
    if sys.platform == "win32" or not hasattr(time, "clock_gettime"):
        raise InputError("solvers do not run on Windows itself; install flowshop-farm under WSL, which is a Linux")


def lock(file: IO[str], *, wait: bool = False) -> None:
    """Locks it until it is closed. `BlockingIOError` means that another has it; any other OSError, that none can."""
    try:
        import fcntl
    except ImportError:
        raise OSError(errno.ENOSYS, "this system has no flock") from None
    fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))


def collect_garbage_seldom() -> None:
    """For a process of our own. Python would spend a fifth of a short run on looking through what it imports."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
