"""Ctrl-C ends any solve, and the next call works."""

import os
import signal
import threading
import time

import numpy as np
import pytest

import sparsekm

from ..support import families
from ..support.long_solves import LONG_SOLVES, contested_view
from ..support.processes import posix_only

pytestmark = posix_only

# Far above the 0.2 s that is promised, so that a busy machine passes, and far below a whole solve.
GENEROUS_SECONDS = 5


def assert_interrupted(call):
    """The signal comes from a Python thread, so the call must also release the GIL."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    keyboard = threading.Timer(0.15, os.kill, (os.getpid(), signal.SIGINT))
    began = time.monotonic()
    keyboard.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        keyboard.cancel()
        keyboard.join()
        signal.signal(signal.SIGINT, previous)
    assert time.monotonic() - began < GENEROUS_SECONDS
    np.testing.assert_array_equal(
        sparsekm.solve(contested_view(300), threads=2).cols, np.arange(300)[::-1]
    )


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", LONG_SOLVES)
def test_ctrl_c_ends_a_solve(name, threads):
    assert_interrupted(lambda: LONG_SOLVES[name](threads=threads))


@pytest.mark.parametrize("call", [sparsekm.linear_sum_assignment, sparsekm.lap.lapjv])
def test_ctrl_c_ends_the_drop_in_calls(call):
    assert_interrupted(lambda: call(contested_view(200_000)))


def test_ctrl_c_ends_a_sparse_solve(rng):
    matrix = families.random_sparse(rng, (200_000, 200_000)).matrix("csr")
    assert_interrupted(lambda: sparsekm.solve(matrix, method="skm"))
