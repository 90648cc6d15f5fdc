"""A forked child solves, after its parent has used threads."""

import multiprocessing

import numpy as np

import sparsekm

from ..support.processes import DEADLINE, posix_only, run_in_child

pytestmark = posix_only


def threaded_totals(threads):
    rng = np.random.default_rng(0)
    results = [
        sparsekm.solve(rng.random((900, 900)), threads=threads),
        sparsekm.solve(rng.random((100, 100)), method="spkm", blocks=4, threads=threads),
        sparsekm.solve_points(*rng.random((2, 700, 2)), threads=threads),
        *sparsekm.solve_batch(rng.random((500, 10, 10)), threads=threads),
    ]
    return [result.total for result in results]


def solve_before_and_after_a_fork():
    expected = threaded_totals(2)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(threaded_totals, [None, 2]).get(DEADLINE / 2) == [expected] * 2
    assert threaded_totals(2) == expected


def test_a_forked_child_does_not_hang():
    run_in_child(solve_before_and_after_a_fork)
