"""The costs of pairs of jobs, in the guide for blocking shops."""

import numpy as np
import plain
from searches import search_of

from flowshop.solvers.best.beams import blocking_no_wait, neighbours
from flowshop.solvers.best.beams.beam import LANES


def test_each_job_has_one_successor_in_all_and_the_likeliest_fits_without_loss():
    steps = np.random.default_rng(0).integers(1, 100, 12)
    times = np.array([np.roll(steps, -job)[:5] for job in range(12)])  # Each job fits exactly behind the one before.
    chances, _ = neighbours.likely_successors(times, softness=3.0)
    assert np.allclose(chances.sum(axis=0), 1)
    assert np.allclose(chances.sum(axis=1), 1, atol=0.05)  # The scaling stops after a few rounds.
    assert chances.argmax(axis=1).tolist() == [*range(1, 12), 0]


def test_every_node_holds_the_sums_over_its_own_unscheduled_jobs():
    search = search_of(plain.random_instance(2, 9, 4).under("blocking"), "makespan")
    search.offer(range(9))
    beams, checked = blocking_no_wait.new_beams(search, 1.0), []
    expand, costs = beams.expand, beams.guide[0].pairs.costs

    def expand_and_check(search, beam, guide):
        expand(search, beam, guide)
        for node in range(beam.size):
            rows = beam.nodes.reshape(-1, LANES)[beam.here + node // LANES * beam.rows :, node % LANES]
            left = [job for job in range(9) if rows[0] >> job & 1]
            sums = rows[1 + 4 + 1 :][left].astype(int) - neighbours._ZERO  # Behind its jobs, front and flowtime.
            checked.append(sums.tolist() == costs[np.ix_(left, left)].sum(axis=0).tolist())

    beams.expand = expand_and_check
    beams.run_one(40)
    assert (len(checked) > 200, all(checked), costs.any()) == (True, True, True)
