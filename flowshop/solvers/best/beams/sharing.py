"""Expands one level of a beam on several workers. Each takes every so-manyth group, and keeps its share of children."""

import dataclasses
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from flowshop import Search
from flowshop.jit.bundle import Bundle
from flowshop.jit.clock import cpu_seconds
from flowshop.jit.lanes import aligned_zeros
from flowshop.search.state import Meter, spend
from flowshop.solvers.best.beams.beam import LANES, Beam
from flowshop.solvers.best.search_state import nanos_done

_LEVEL = ("size", "depth", "here", "before", "at_back")
_CHILDREN = ("ranks", "child_parents", "child_moves")


class SharedBeam:
    def __init__(self, search: Search, beam: Beam, guide: tuple[Any, ...], pool: ThreadPoolExecutor) -> None:
        """Each helper gets a copy of the guide as it is now, for its scratch space."""
        self.search, self.beam, self.guide, self.pool = search, beam, guide, pool
        run = search._run
        self.helpers: list[tuple[Any, ...]] = [
            (Search(dataclasses.replace(run, meter=Meter())), _twin(beam), *map(_twin, guide))
            for _ in range(run.threads - 1)
        ]

    def expand(self, expand: Callable[..., None]) -> None:
        beam, workers = self.beam, len(self.helpers) + 1
        size, width = beam.size, beam.width
        beam.size = LANES  # A guide may decide something for the whole level by its first group.
        expand(self.search, beam, *self.guide)
        beam.size, beam.width, beam.stride = size, width // workers + 1, workers * LANES
        for number, (_, twin, *_) in enumerate(self.helpers, 1):
            for name in (*_LEVEL, "width", "stride"):
                setattr(twin, name, getattr(beam, name))
            twin.first, twin.count, twin.threshold = (number - workers) * LANES, 0, np.inf
        calls = [self.pool.submit(_measured, expand, *helper) for helper in self.helpers]
        own = _measured(expand, self.search, beam, *self.guide)
        self._charge([own, *(call.result() for call in calls)])
        beam.width, beam.stride = width, LANES
        for _, twin, *_ in self.helpers:
            self._take_children(twin)

    def _take_children(self, twin: Beam) -> None:
        beam = self.beam
        count = min(twin.count, len(beam.ranks) - beam.count)
        for name in _CHILDREN:
            getattr(beam, name)[beam.count : beam.count + count] = getattr(twin, name)[:count]
        beam.count += count
        beam.is_exhaustive &= twin.is_exhaustive and count == twin.count

    def _charge(self, spent: list[tuple[float, int]]) -> None:
        """Each worker has the whole budget, so the slowest counts."""
        run, (seconds, nanos) = self.search._run, zip(*spent, strict=True)
        run.count_round(seconds)
        run.parallel_nanos += sum(nanos) - max(nanos)
        spend(self.search, 1, 0, max(nanos) - nanos[0])


def _measured(expand: Callable[..., None], search: Search, *state: Any) -> tuple[float, int]:
    seconds, nanos = cpu_seconds(), nanos_done(search)
    expand(search, *state)
    return cpu_seconds() - seconds, nanos_done(search) - nanos


def _twin(value: Any) -> Any:
    """A copy that another thread may write to."""
    if isinstance(value, np.ndarray):
        twin = aligned_zeros(value.size, value.dtype).reshape(value.shape)
        twin[...] = value
        return twin
    if isinstance(value, Bundle):
        fields = {name: getattr(value, name) for name in value._fields}
        return type(value)(**{name: own if name in value._shared else _twin(own) for name, own in fields.items()})
    return value
