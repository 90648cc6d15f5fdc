import faulthandler
import os
import sys
import zlib

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

from sparsekm import _core

pytest.register_assert_rewrite("tests.support")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

_HANG_SECONDS = 600
_TERMINAL = pytest.StashKey[int]()


def pytest_configure(config):
    config.stash[_TERMINAL] = os.dup(sys.stderr.fileno())


@pytest.fixture(autouse=True)
def _end_a_hang(pytestconfig):
    """A hang in C++ ignores Python's signals, so show where it is and end the run."""
    faulthandler.dump_traceback_later(_HANG_SECONDS, exit=True, file=pytestconfig.stash[_TERMINAL])
    yield
    faulthandler.cancel_dump_traceback_later()


@pytest.fixture
def rng(request):
    """A generator seeded by the test's name: each case sees other data, the same on every run."""
    return np.random.default_rng(zlib.crc32(request.node.name.encode()))


@pytest.fixture
def on_every_instruction_set():
    """Gives a function that makes a call on each instruction set, and lists the results."""
    names = _core.instruction_sets()

    def repeat(call):
        results = []
        for name in names:
            _core.use_instruction_set(name)
            results.append(call())
        return results

    yield repeat
    _core.use_instruction_set(os.environ.get("SPARSEKM_ISA") or names[-1])
