"""Runs ever wider beams. The early ones measure the speed; the last is steered to end with its share of the budget."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from flowshop import Search
from flowshop.common.arrays import Order
from flowshop.kernels.orders import all_jobs
from flowshop.search.state import charge
from flowshop.solvers.best.beams.beam import LANES, Beam, Layout, descend, new_beam, read_out
from flowshop.solvers.best.beams.sharing import SharedBeam
from flowshop.solvers.best.search_state import goes_on, has_time_for, nanos_done

CHOOSING_NANOS = 30  # For each node, beside its expansion.
LEAST_PROGRESS = 1 / 512  # Added to the progress that a speed is judged by.
_EARLY_SHARE = 0.04
_GROWTH = 3
_SET_UP_NANOS = 100_000
_LEAST_NANOS = 1_000_000  # Of a beam that is one of many. With less, it would be mostly set-up.
_LEAST_SHARED_NANOS = 120_000  # Of a level. A shorter one would mostly wait for the threads to wake.


def is_worth_sharing(search: Search, share: float) -> bool:
    """Whether workers would share the levels of a beam that has this share of the budget, at the run's pace."""
    return share * nanos_done(search) / (search.progress + LEAST_PROGRESS) > _LEAST_SHARED_NANOS * search.jobs


class Widening:
    def __init__(
        self,
        search: Search,
        layout: Layout,
        expand: Callable[..., None],
        *guide: Any,
        begin: Callable[[Beam], None] = lambda beam: None,
    ) -> None:
        """`expand(search, beam, *guide)` ranks the children of a beam's current level. `begin` sees each new beam."""
        self.search, self.layout, self.expand, self.guide, self.begin = search, layout, expand, guide, begin
        self.node_nanos = (layout.node_nanos[1:] + layout.extra_nanos)[::-1]  # By level, like the next.
        self.nanos_from = (self.node_nanos + CHOOSING_NANOS)[::-1].cumsum()[::-1]
        self.began, self.nanos_began = search.progress, self._nanos()
        self.is_exhausted = self.has_found = False  # Of the last beam.
        self.order = all_jobs(search.jobs)  # Its best, if it has found one.

    @property
    def as_placed(self) -> Order:
        """`order` in the beam's own direction."""
        return self.order[::-1] if self.layout.is_mirrored else self.order

    def fits(self, until: float) -> bool:
        """Whether there is time for the narrowest beam, which takes as long as one that fills its lanes."""
        return has_time_for(self.search, LANES * int(self.node_nanos.sum()), until)

    def run(self, until: float) -> None:
        width = 1 if self.layout.follows_best else LANES  # Such a beam gains more from many turns than from width.
        if not self.fits(until):
            return
        while width < self.layout.most_width and self.search.progress - self.began < _EARLY_SHARE * until:
            if not self.run_one(width):
                return
            width *= _GROWTH
        most = 2 * self.search._run.threads * self._affordable_width(0, until)
        self.run_one(min(most, self.layout.most_width), until)

    def width_for(self, share: float, levels: int) -> int:
        """The width at which a beam's last so many levels take about this share of the budget, at the run's pace."""
        nanos = share * self._nanos() / (self.search.progress + LEAST_PROGRESS)
        return min(int(max(nanos, _LEAST_NANOS) / self.nanos_from[-levels]) + 1, self.layout.most_width)

    def _nanos(self) -> int:
        """Of all workers, so that the pace shows how much they really help."""
        return nanos_done(self.search) + self.search._run.parallel_nanos

    def _affordable_width(self, depth: int, until: float) -> int:
        now = self.search.progress
        speed = (self._nanos() - self.nanos_began) / (now - self.began + LEAST_PROGRESS)
        return max(int((until - now) * speed / self.nanos_from[depth]), 1)

    def run_one(self, width: int, until: float | None = None, ending: Sequence[int] = ()) -> bool:
        """Run one beam, which narrows if it must to end by `until`. False once there is no point in another.

        A forward beam may be given the jobs that it must end with.
        """
        search = self.search
        labels = search.best_order.astype("int32") if self.layout.follows_best else all_jobs(search.jobs)
        charge(search, _SET_UP_NANOS)
        self.begin(beam := new_beam(self.layout, width, labels))
        self.has_found = self._descend_to_the_end(beam, until, ending)
        if self.has_found:
            read_out(beam, self.order)
            self.order = self.as_placed.copy()
            search.offer(self.order)
        self.is_exhausted = beam.is_exhaustive and not ending
        return not self.is_exhausted and goes_on(search, 1.0)

    def _descend_to_the_end(self, beam: Beam, until: float | None, ending: Sequence[int]) -> bool:
        search, width, workers, shared = self.search, beam.width, self.search._run.threads, None
        beam.fixed_levels, free_levels = len(ending), search.jobs - len(ending)
        for job in ending:
            beam.allowed[job // 32] &= ~(1 << job % 32)
        with ThreadPoolExecutor(workers) as pool:
            for depth in range(beam.depth, search.jobs):
                if width > LANES and not goes_on(search, 1.0):
                    beam.is_exhaustive = False
                    return False
                if depth >= free_levels:
                    job, width = ending[depth - free_levels], max(width // 2, min(width, LANES))
                    beam.allowed[:], beam.allowed[job // 32] = 0, 1 << job % 32
                beam.width = width if until is None else min(self._affordable_width(depth, until), width)
                if workers > 1 and beam.size > max(LANES * workers, _LEAST_SHARED_NANOS / self.node_nanos[depth]):
                    shared = shared or SharedBeam(search, beam, self.guide, pool)
                    shared.expand(self.expand)
                else:
                    self.expand(search, beam, *self.guide)
                if not beam.count or depth == search.jobs - 1:
                    break
                descend(search, beam)
        return beam.count > 0
