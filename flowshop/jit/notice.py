"""Tells the user, once, that the wait is for the compiler."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

NOTICE = "Compiling for this processor. That is done once, and is not on the clock."
_UNNOTICED_SECONDS = 1.5


class _SoFar:
    """What compiling has taken in this process."""

    began: float | None = None
    has_told = False
    seconds = 0.0


@contextmanager
def noticed() -> Iterator[None]:
    """Around numba's work on a function that is not in the cache."""
    is_outermost = _SoFar.began is None
    _SoFar.began = began = _SoFar.began or time.monotonic()
    if not _SoFar.has_told and _SoFar.seconds + time.monotonic() - began > _UNNOTICED_SECONDS:
        _SoFar.has_told = True
        logging.getLogger(__name__).warning(NOTICE)
    try:
        yield
    finally:
        if is_outermost:
            _SoFar.began, _SoFar.seconds = None, _SoFar.seconds + time.monotonic() - began
