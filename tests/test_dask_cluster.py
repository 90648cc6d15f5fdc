"""One problem as a Dask array, on a cluster of processes that these tests start."""

import logging
import os
import signal
import sys

import dask.array as da
import distributed
import numpy as np
import pytest

import sparsekm

from .support import families
from .support.checks import assert_same_pairs


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_workers_without_sparsekm_compute_the_array_whole(client, rng):
    def hide():
        sys.hidden, sys.modules["sparsekm"] = sys.modules.get("sparsekm"), None

    def restore():
        del sys.modules["sparsekm"]
        sys.modules.update({"sparsekm": sys.hidden} if sys.hidden else {})

    matrix = rng.random((9, 9))
    client.run(hide)
    try:
        with (
            client.as_current(),
            pytest.warns(RuntimeWarning, match="not installed on the workers"),
        ):
            result = sparsekm.solve(da.from_array(matrix, 5))
    finally:
        client.run(restore)
    assert_same_pairs(result, sparsekm.solve(matrix))


def test_a_worker_that_is_killed_in_a_pass_changes_nothing(client, rng, tmp_path):
    matrix, fuse = families.tenths(rng, (90, 90)).matrix(), tmp_path / "fuse"
    expected = sparsekm.solve(da.from_array(matrix))

    def die_once(chunk, block_id):
        """The worker that gets the middle chunk while the file exists kills itself."""
        if block_id == (1, 1) and fuse.exists():
            fuse.unlink()
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return chunk

    def progress(*call):
        if call == ("pass 2", 0, 9):
            fuse.touch()

    cost = da.from_array(matrix, 30).map_blocks(die_once, meta=matrix[:0, :0])
    workers = set(client.run(os.getpid).values())
    with client.as_current():
        result = sparsekm.solve(cost, progress=progress)
        assert result.verify(cost)
    client.wait_for_workers(2)
    assert len(workers - set(client.run(os.getpid).values())) == 1
    assert_same_pairs(result, expected)
    np.testing.assert_array_equal(result.col_duals, expected.col_duals)
    assert result.stats == expected.stats
