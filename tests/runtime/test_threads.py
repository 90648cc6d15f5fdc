"""A solve uses the threads that it is given, and does not depend on their getting a core."""

import ctypes
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import sparsekm
from sparsekm import _core

from ..support.processes import linux_only, run_in_child, run_python
from .workload import threaded_totals


def expected_default(setting):
    quota = _core.cpu_quota("/sys/fs/cgroup", "/proc/self/cgroup")
    return min(setting, quota)


SHOW_DEFAULT = "from sparsekm import _core; print(_core.default_threads())"

with_openmp = pytest.mark.skipif(not _core.OPENMP, reason="threadpoolctl acts through OpenMP")


@pytest.mark.parametrize(
    ("setting", "limit", "expected"), [("1", "9", 1), ("3", "9", 3), ("3,1", "9", 3), ("3", "1", 1)]
)
def test_openmps_variables_set_the_default_in_any_build(setting, limit, expected):
    environment = {"OMP_NUM_THREADS": setting, "OMP_THREAD_LIMIT": limit}
    assert int(run_python(SHOW_DEFAULT, environment=environment)) == expected_default(expected)


@linux_only
@pytest.mark.parametrize("most", [1, 2])
def test_the_default_is_otherwise_the_cores_that_the_process_may_use(most, monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    cores = sorted(os.sched_getaffinity(0))[:most]
    shown = run_python(f"import os; os.sched_setaffinity(0, {cores}); {SHOW_DEFAULT}")
    assert int(shown) == expected_default(len(cores))


@with_openmp
def test_threadpoolctl_sets_the_default():
    for setting in 1, 2, 1:
        with threadpool_limits(setting, user_api="openmp"):
            assert _core.default_threads() == expected_default(setting)


@with_openmp
def test_a_threadpoolctl_limit_holds_for_the_calling_thread_only():
    with ThreadPoolExecutor(1) as other:
        before = other.submit(_core.default_threads).result()
        with threadpool_limits(1, user_api="openmp"):
            assert _core.default_threads() == 1
            assert other.submit(_core.default_threads).result() == before


def thread_ids():
    return set(map(int, os.listdir("/proc/self/task")))


def count_the_threads_started(call):
    rng = np.random.default_rng(0)
    calls = {
        "auto": lambda **options: sparsekm.solve(rng.random((1500, 1500)), **options),
        "points": lambda **options: sparsekm.solve_points(*rng.random((2, 1500, 2)), **options),
        "batch": lambda **options: sparsekm.solve_batch(rng.random((2000, 9, 9)), **options),
        "spkm": lambda **options: sparsekm.solve(
            rng.random((300, 300)), method="spkm", blocks=6, **options
        ),
    }
    before = len(thread_ids())
    for options in {}, {"threads": 1}, {"threads": 3}:
        calls[call](**options)
        print(len(thread_ids()) - before)


@linux_only
@pytest.mark.parametrize("call", ["auto", "points", "batch", "spkm"])
def test_a_large_solve_uses_the_threads_that_it_is_given(call):
    counts = run_in_child(count_the_threads_started, call, environment={"OMP_NUM_THREADS": "1"})
    assert counts.split() == ["0", "0", "2"]


def freeze(thread):
    """Send the thread into a signal handler that never returns."""
    libc = ctypes.CDLL(None)
    libc.signal(signal.SIGUSR1, libc.pause)
    assert libc.tgkill(os.getpid(), thread, signal.SIGUSR1) == 0
    in_the_handler = f"SigBlk:\t{1 << (signal.SIGUSR1 - 1):016x}"
    while in_the_handler not in Path(f"/proc/self/task/{thread}/status").read_text():
        time.sleep(0.001)


def solve_with_frozen_workers():
    others = thread_ids()
    expected = threaded_totals(3)
    workers = thread_ids() - others
    assert len(workers) == 2
    for worker in workers:
        freeze(worker)
        assert threaded_totals(3) == expected


@linux_only
def test_a_solve_does_not_wait_for_a_worker_that_gets_no_core():
    run_in_child(solve_with_frozen_workers)


def solve_from_passing_threads():
    for _ in range(5):
        with ThreadPoolExecutor(1) as caller:
            caller.submit(sparsekm.solve_batch, np.ones((2000, 9, 9)), threads=3).result()
    others = thread_ids()
    threaded_totals(3)
    assert thread_ids() <= others


@linux_only
def test_solves_from_different_threads_reuse_one_team():
    run_in_child(solve_from_passing_threads)
