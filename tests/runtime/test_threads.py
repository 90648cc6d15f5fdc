"""OpenMP's setting and the CPU quota choose the default number of threads."""

import os

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import sparsekm
from sparsekm import _core

from ..support.processes import linux_only, run_in_child, run_python

needs_openmp = pytest.mark.skipif(not _core.OPENMP, reason="this build has no OpenMP")

UNLIMITED = _core.MAX_THREADS


def expected_default(setting):
    quota = _core.cpu_quota("/sys/fs/cgroup", "/proc/self/cgroup")
    return min(setting, quota) if _core.OPENMP else 1


@pytest.mark.parametrize("setting", [1, 3])
def test_omp_num_threads_sets_the_default(setting):
    code = "from sparsekm import _core; print(_core.default_threads())"
    shown = run_python(code, environment={"OMP_NUM_THREADS": str(setting)})
    assert int(shown) == expected_default(setting)


def test_threadpoolctl_sets_the_default():
    for setting in 1, 2, 1:
        with threadpool_limits(setting, user_api="openmp"):
            assert _core.default_threads() == expected_default(setting)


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
    before = len(os.listdir("/proc/self/task"))
    for options in {}, {"threads": 1}, {"threads": 3}:
        calls[call](**options)
        print(len(os.listdir("/proc/self/task")) - before)


@linux_only
@needs_openmp
@pytest.mark.parametrize("call", ["auto", "points", "batch", "spkm"])
def test_a_large_solve_uses_the_threads_that_it_is_given(call):
    counts = run_in_child(count_the_threads_started, call, environment={"OMP_NUM_THREADS": "1"})
    assert counts.split() == ["0", "0", "2"]


@pytest.mark.parametrize(
    ("membership", "files", "cpus"),
    [
        ("0::/", {"cpu.max": "200000 100000"}, 2),
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "1000 100000"}, 1),
        ("0::/", {"cpu.max": "max 100000"}, UNLIMITED),
        ("0::/", {"cpu.max": "nonsense"}, UNLIMITED),
        ("0::/a/b", {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("0::/a/b", {"a/cpu.max": "800000 100000", "a/b/cpu.max": "400000 100000"}, 4),
        ("0::/a", {"other/cpu.max": "100000 100000"}, UNLIMITED),
        ("0::/outside/the/container", {"cpu.max": "500000 100000"}, 5),
        (
            "5:memory:/x\n4:cpu,cpuacct:/x",
            {"cpu,cpuacct/x/cpu.cfs_quota_us": "300", "cpu,cpuacct/x/cpu.cfs_period_us": "100"},
            3,
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100"}, UNLIMITED),
        ("", {}, UNLIMITED),
    ],
)
def test_the_cpu_quota_is_read_from_control_groups(tmp_path, membership, files, cpus):
    for name, text in {**files, "membership": membership}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert _core.cpu_quota(str(tmp_path), str(tmp_path / "membership")) == cpus
