"""Run code in a new interpreter, for tests that change or could end their process."""

import ctypes
import inspect
import os
import subprocess
import sys
import textwrap

import pytest

DEADLINE = 240  # seconds: only a hang takes this long, even with sanitizers on a busy machine

UNDER_ASAN = os.name == "posix" and hasattr(ctypes.CDLL(None), "__asan_init")

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and POSIX signals")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
limits_memory = pytest.mark.skipif(
    UNDER_ASAN or sys.platform != "linux",
    reason="needs Linux's RLIMIT_AS, under which AddressSanitizer cannot run",
)


def run_python(code, *arguments, environment=None):
    """Return what the code prints. It must succeed before the deadline."""
    finished = subprocess.run(
        [sys.executable, "-c", textwrap.dedent(code), *map(str, arguments)],
        env={**os.environ, **(environment or {})},
        capture_output=True,
        text=True,
        timeout=DEADLINE,
        check=False,
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout.strip()


def run_in_child(function, *arguments, environment=None):
    """Call a function of a test module in a new interpreter. Arguments must survive `repr`."""
    code = f"""
        import sys
        sys.path[:] = {sys.path!r}
        from {inspect.getmodule(function).__name__} import {function.__name__} as function
        function(*{arguments!r})
    """
    return run_python(code, environment=environment)
