"""Another library may tell the processor to take subnormals for 0, as PyTorch can."""

import ctypes
import platform
import struct
from contextlib import contextmanager

import numpy as np
import pytest

import sparsekm

from ..support import families

pytestmark = pytest.mark.skipif(
    (platform.machine(), platform.libc_ver()[0]) != ("x86_64", "glibc"),
    reason="sets MXCSR through glibc's fenv_t",
)


@contextmanager
def subnormals_as_zero():
    libm, place, flags = ctypes.CDLL("libm.so.6"), 28, 0x8040
    before, changed = ctypes.create_string_buffer(32), ctypes.create_string_buffer(32)
    libm.fegetenv(before)
    changed.raw = before.raw
    struct.pack_into("I", changed, place, struct.unpack_from("I", before, place)[0] | flags)
    least = np.array([5e-324])
    libm.fesetenv(changed)
    try:
        assert not least[0] > 0
        yield
    finally:
        libm.fesetenv(before)


def assert_same_objective(cost, **options):
    expected = sparsekm.solve(cost, threads=1, **options).objective
    with subnormals_as_zero():
        result = sparsekm.solve(cost, threads=1, **options)
    assert result.objective == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64])
@pytest.mark.parametrize("shape", [(2000, 300), (300, 2000)], ids=str)
def test_many_zeros_are_still_seen(rng, shape, dtype):
    cost = rng.integers(0, 10, shape).astype(dtype)
    for options in {}, {"cost_limit": 5}, {"unmatched_row_cost": -3, "unmatched_col_cost": 3}:
        assert_same_objective(cost, **options)


@pytest.mark.parametrize("name", families.STRUCTURES)
def test_structured_costs_keep_their_optimum(rng, name):
    cost = families.STRUCTURES[name](rng, 400)
    assert_same_objective(cost)
    assert_same_objective(np.asfortranarray(cost))
