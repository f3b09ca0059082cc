"""A job's credit is what it is expected to cost wherever it goes. A node owes the credits of its unscheduled jobs.

Without them, a beam would leave all awkward jobs to the end. A credit is a weighted sum of the job's traits, such as
its length, and the weights change from level to level.
"""

from typing import Any

import numpy as np

from flowshop.common.arrays import Array, Floats
from flowshop.jit.bundle import Bundle
from flowshop.jit.compiler import inlined, kernel
from flowshop.jit.lanes import real, select, splat_at
from flowshop.solvers.best.beams.beam import Beam, lacks


class Credits(Bundle):
    traits: Array  # [trait, job]
    weights: Array  # [trait, level]
    now: Array  # By job, at this level.


def new_credits(*terms: tuple[Floats, Floats]) -> Credits:
    """Each term is a trait by job, and its weight by level."""
    traits = np.array([trait - trait.mean() for trait, _ in terms], np.float32)
    weights = np.array([weight for _, weight in terms], np.float32)
    return Credits(traits=traits, weights=weights, now=np.zeros_like(traits[0]))


@kernel
def weigh(credits: Credits, level: int) -> None:
    for job in range(len(credits.now)):
        credit = 0.0
        for trait in range(len(credits.traits)):
            credit += credits.traits[trait, job] * credits.weights[trait, level]
        credits.now[job] = credit


@inlined
def owed(beam: Beam, credits: Credits) -> Any:
    """What each node of the group owes."""
    total = nought = real(beam.nodes, 0)
    for k in range(beam.open_count):
        job = beam.open_jobs[k]
        total = total + select(lacks(beam, job), splat_at(nought, credits.now, job), nought)
    return total
