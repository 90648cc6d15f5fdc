"""Memory stays linear, and what cannot fit is refused without a crash."""

from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from scipy import sparse

import sparsekm

from ..support import families
from ..support.problem import SPARSE_METHODS
from ..support.processes import limits_memory, run_in_child

MEGABYTE = 2**20


@contextmanager
def spare_memory(megabytes):
    """Let this process map only so much more than it has now."""
    import resource

    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    before = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (mapped + int(megabytes * MEGABYTE), before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


def solve_dense_input_in_little_memory():
    rng = np.random.default_rng(0)
    cost = rng.random((2500, 3000), np.float32)  # 29 MB
    for given in cost, cost.T, cost[:, :2500]:
        for options in {}, {"maximize": True}, {"partial": True}, {"cost_limit": 0.9}:
            with spare_memory(12):
                assert sparsekm.solve(given, threads=1, **options).optimal
    with spare_memory(12):
        assert sparsekm.solve(cost, method="skm", threads=1).optimal


def settle_ties_with_a_limit_in_little_memory():
    # Every allowed pair ties with the limit, and the last rows need columns that others take first.
    cost = np.ones((2500, 2500), np.float32)
    cost[1250:, :1250] = 2
    cost[1250:, ::2] = 2
    with spare_memory(12):
        _, cols, _ = sparsekm.lap.lapjv(cost, cost_limit=1)
    assert np.count_nonzero(cols >= 0) == 1250 + 625


def solve_sparse_input_in_little_memory():
    matrix = families.banded(np.random.default_rng(0), (30_000, 30_000)).matrix("csr")
    for given in matrix, matrix.tocsc(), matrix.tocoo(), sparsekm.Crosslinker(matrix):
        for method in SPARSE_METHODS:
            with spare_memory(60):  # a dense form takes 7,200
                assert sparsekm.solve(given, method=method, threads=1).verify(given)


def solve_points_in_little_memory():
    a, b = np.random.default_rng(0).random((2, 4000, 2))
    with spare_memory(12):  # the matrix takes 128
        assert sparsekm.solve_points(a, b, threads=1).optimal


def solve_with_capacities_in_little_memory():
    cost = np.random.default_rng(0).random((4000, 20))
    for places in 200, 4000, 10**12, np.inf:
        for given, side in (cost, "col"), (cost.T, "row"):
            with spare_memory(12):  # a copy of a line for each place takes 128, or far more
                result = sparsekm.solve(given, threads=1, **{f"{side}_capacity": places})
            assert result.verify(given)
    pairs = families.banded(np.random.default_rng(0), (10_000, 10_000)).matrix("csr")
    roomy = {"row_capacity": 10**12, "col_capacity": np.inf, "cost_limit": 0.5}
    with spare_memory(30):
        assert len(sparsekm.solve(pairs, threads=1, **roomy).rows) == (pairs.data < 0.5).sum()


@limits_memory
@pytest.mark.parametrize(
    "child",
    [
        solve_dense_input_in_little_memory,
        settle_ties_with_a_limit_in_little_memory,
        solve_sparse_input_in_little_memory,
        solve_points_in_little_memory,
        solve_with_capacities_in_little_memory,
    ],
)
def test_memory_beyond_the_input_is_linear(child):
    run_in_child(child)


def fail_at_every_stage(method, batched):
    matrix = families.banded(np.random.default_rng(0), (20_000, 20_000)).matrix("csr")

    def solve():
        if batched:
            return sparsekm.solve_batch([matrix] * 3, method=method, threads=2)[2]
        return sparsekm.solve(matrix, method=method, threads=2)

    sparsekm.solve_batch(np.ones((1000, 9, 9)), threads=2)  # starts the threads
    failures, result = 0, None
    while result is None:
        try:
            with spare_memory(0.25 * 1.3**failures):
                result = solve()
        except MemoryError:
            failures += 1
    assert failures > 0
    assert result.verify(matrix)


@limits_memory
@pytest.mark.parametrize(("method", "batched"), [("auto", False), ("spkm", False), ("auto", True)])
def test_a_failed_allocation_is_a_memory_error(method, batched):
    # With these the allocator holds no free memory, which would hide the limit.
    thrifty = {"MALLOC_ARENA_MAX": "1", "MALLOC_MMAP_THRESHOLD_": "16384"}
    run_in_child(fail_at_every_stage, method, batched, environment=thrifty)


@pytest.mark.parametrize("method", ["km", "pkm"])
def test_a_dense_form_that_cannot_fit_is_refused_with_the_reason(method):
    side = 2_000_000
    path = sparse.diags([1.0, 2.0], offsets=[0, 1], shape=(side, side), format="csr")
    blocks = {"blocks": 1} if method == "pkm" else {}
    with pytest.raises(MemoryError, match="dense"):
        sparsekm.solve(path, method=method, **blocks)


@pytest.mark.parametrize("shape", [(1, 10**9 + 1), (10**9 + 1, 1), (2, 2**32 + 2)])
def test_a_side_past_the_limit_is_refused_with_the_reason(shape):
    view = np.broadcast_to(1.0, shape)
    for call, argument in (
        (sparsekm.solve, view),
        (sparsekm.solve, np.broadcast_to(np.int8(1), shape)),
        (sparsekm.solve, sparse.coo_array(shape)),
        (sparsekm.linear_sum_assignment, view),
        (sparsekm.solve_batch, view[None]),
        (sparsekm.Crosslinker, shape),
    ):
        with pytest.raises(ValueError, match=r"1,?000,?000,?000|10\*\*9|1e9"):
            call(argument)


def test_more_entries_than_32_bits_can_count_are_solved():
    # Row i is a window on one vector, placed so that its only zero is in column `side - 1 - i`.
    side = 46_400
    line = np.ones(2 * side - 1, np.float32)
    line[side - 1] = 0
    cost = sliding_window_view(line, side)
    assert cost.size > 2**31
    result = sparsekm.solve(cost)
    assert result.total == 0
    np.testing.assert_array_equal(result.cols, np.arange(side)[::-1])
