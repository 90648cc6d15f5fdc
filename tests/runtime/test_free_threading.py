"""Threads that share an object keep it sound. Only free-threaded Python makes this a hard test."""

import contextlib
import os
import signal
import sys
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import sparsekm

from ..support.processes import UNDER_ASAN, posix_only, run_in_child, run_python


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="has a GIL")
def test_the_import_leaves_the_gil_off(monkeypatch):
    monkeypatch.delenv("PYTHON_GIL", raising=False)
    assert run_python("import sys, sparsekm; print(sys._is_gil_enabled())") == "False"


@contextlib.contextmanager
def repeating(*steps):
    """Calls each step over and over on a thread of its own, for as long as the block runs."""
    sys.setswitchinterval(1e-5)  # for a Python that has a GIL
    stop, begun = threading.Event(), threading.Barrier(len(steps) + 1)

    def repeat(step):
        begun.wait()
        while not stop.is_set():
            step()

    with ThreadPoolExecutor(len(steps)) as pool:
        futures = [pool.submit(repeat, step) for step in steps]
        begun.wait()
        try:
            yield
        finally:
            stop.set()
    for future in futures:
        future.result()


def fill_from_many_threads():
    expected = np.arange(120 * 120).reshape(120, 120)
    links = sparsekm.Crosslinker(expected.shape)

    def fill(row):
        for col, cost in enumerate(expected[row].tolist()):
            links[row, col] = cost + 1
            del links[row, col]
            links[row, col] = cost

    def read():
        _, _, rows, cols, costs = links.__getstate__()
        assert np.isin(costs - expected[rows, cols], (0, 1)).all()
        rows, costs = links.col(7)
        assert np.isin(costs - expected[rows, 7], (0, 1)).all()

    with repeating(read), ThreadPoolExecutor(4) as pool:
        list(pool.map(fill, range(len(expected))))
    assert links.nnz == expected.size
    assert np.array_equal(links.tocsr().toarray(), expected)


def test_edits_from_many_threads_all_take_effect():
    run_in_child(fill_from_many_threads)


def solve_during_edits(side):
    """Each state of the matrix has the diagonal as its answer, with one of two totals."""
    links = sparsekm.Crosslinker(10 - 9 * np.eye(side, dtype=int))

    def edit():
        with contextlib.suppress(RuntimeError):
            links[0, 0] = 0.5
            links.resize((side, 2 * side))
            for col in range(side, 2 * side):
                links[1, col] = 20
            links.resize((side, side))
            links[0, 0] = 1

    def solve():
        result = sparsekm.solve(links)
        assert result.total in (side, side - 0.5)
        assert result.cols.tolist() == list(range(side))

    with repeating(edit):
        for _ in range(500):
            solve()
    with repeating(edit, solve):
        for _ in range(500):
            solve()
    links[0, 0] = 2  # every loan has ended
    assert sparsekm.solve(links).total == side + 1


@pytest.mark.parametrize("side", [8, 140])
def test_a_solve_sees_a_crosslinker_before_or_after_an_edit(side):
    run_in_child(solve_during_edits, side)


def solve_a_list_during_edits():
    def row(k):
        return [float(col != k) for col in range(40)]

    cost = [row(k) for k in range(40)]

    def edit():
        for k in range(40):
            cost[k][:] = row(k)
            cost[k] = row(k)

    with repeating(edit):
        for _ in range(1000):
            assert sparsekm.linear_sum_assignment(cost)[1].tolist() == list(range(40))


def test_a_list_may_have_its_items_replaced_while_it_is_read():
    run_in_child(solve_a_list_during_edits)


def read_results_from_many_threads():
    costs = np.random.default_rng(0).integers(100, size=(300, 6, 6))
    results, together = sparsekm.solve_batch(costs), threading.Barrier(4)

    def read(_):
        together.wait()
        return [each.row_duals.sum() + each.col_duals.sum() for each in results]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read, range(4))) == [[each.total for each in results]] * 4


def test_many_threads_may_be_the_first_to_read_a_result():
    run_in_child(read_results_from_many_threads)


def fork_during_edits_and_solves():
    links = sparsekm.Crosslinker(np.ones((150, 150)))

    def edit():
        with contextlib.suppress(RuntimeError):
            links.resize((150, 100_000))
            links.resize((150, 150))

    with repeating(edit, lambda: sparsekm.solve(links)):
        for _ in range(10):
            if (child := os.fork()) == 0:
                try:
                    signal.alarm(60)
                    links[0, 0] = 0
                    os._exit(int(sparsekm.solve(links).total))
                finally:
                    os._exit(1)
            assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 149


@posix_only
@pytest.mark.skipif(UNDER_ASAN, reason="a fork can leave its allocator locked")
def test_a_forked_child_finds_no_lock_held():
    run_in_child(fork_during_edits_and_solves)
