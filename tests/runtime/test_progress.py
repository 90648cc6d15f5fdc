"""Progress goes to a callable or a tqdm bar, and a callable can end the solve."""

import itertools
import sys
import threading

import pytest

import sparsekm

from ..support import families
from ..support.checks import assert_same_pairs, assert_solves
from ..support.long_solves import LONG_SOLVES
from ..support.problem import METHODS


class EnoughError(Exception):
    pass


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [8, 300])
def test_a_callable_gets_stage_done_and_total_on_the_calling_thread(rng, method, size):
    reports = []

    def record(stage, done, total):
        reports.append((stage, done, total, threading.current_thread()))

    problem = families.shifted_clouds(rng, (size, size))
    result = problem.solve(method=method, threads=2, progress=record)
    assert_same_pairs(problem.solve(method=method), result)
    for stage, done, total, thread in reports:
        assert (type(stage), type(done), type(total)) == (str, int, int)
        assert 0 <= done <= total
        assert thread is threading.current_thread()
    _, done, total, _ = reports[-1]
    assert done == total


def test_a_batch_counts_its_problems(rng):
    reports = []
    sparsekm.solve_batch(rng.random((50, 5, 5)), progress=lambda *report: reports.append(report))
    assert reports[-1][1:] == (50, 50)


@pytest.mark.parametrize("name", LONG_SOLVES)
@pytest.mark.parametrize("reports_allowed", [0, 4])
def test_an_exception_from_the_callable_ends_the_solve(rng, name, reports_allowed):
    reports = itertools.count()

    def give_up(*_):
        if next(reports) >= reports_allowed:
            raise EnoughError

    with pytest.raises(EnoughError):
        LONG_SOLVES[name](threads=2, progress=give_up)
    assert next(reports) == reports_allowed + 1
    assert_solves(families.uniform(rng, (170, 170)), threads=2)


def test_the_callable_may_solve_other_problems(rng):
    inner = families.uniform(rng, (170, 170))
    outer = families.plane(rng, (200, 200))
    assert_solves(outer, threads=2, progress=lambda *_: assert_solves(inner, threads=2))


def test_true_draws_a_bar_and_the_default_is_silent(rng, capfd):
    problem = families.plane(rng, (200, 200))
    problem.solve()
    assert capfd.readouterr() == ("", "")
    problem.solve(progress=True)
    assert "%|" in capfd.readouterr().err


def test_a_bar_without_tqdm_says_what_to_install(monkeypatch):
    for name in "tqdm", "tqdm.auto":
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(ImportError, match="install"):
        sparsekm.solve([[1]], progress=True)
