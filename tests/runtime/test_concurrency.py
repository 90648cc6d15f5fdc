"""Many Python threads can solve at once."""

import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import sparsekm

from ..support import families
from ..support.checks import assert_optimal, assert_same_pairs
from ..support.problem import METHODS
from ..support.processes import DEADLINE

EDITS = {
    "set": lambda links: links.__setitem__((0, 0), -1e6),
    "delete": lambda links: links.__delitem__((0, 0)),
    "resize": lambda links: links.resize((3, 3)),
}


def test_threads_that_share_inputs_get_the_answers_of_one_thread(rng):
    problem = families.plane(rng, (220, 230))
    matrices = [problem.matrix(kind) for kind in ("dense", "csr", "crosslinker")]
    tasks = [(matrix, method) for matrix in matrices for method in METHODS]

    def solve(task):
        return sparsekm.solve(task[0], method=task[1], threads=2)

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(solve, tasks * 3))
    for alone, result in zip(list(map(solve, tasks)) * 3, together, strict=True):
        assert_same_pairs(alone, result)


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_from_another_thread_raises_or_waits(rng, edit):
    problem = families.plane(rng, (200, 200))
    links = problem.matrix("crosslinker")
    solving, edited = threading.Event(), threading.Event()

    def pause_once(*_):
        if not solving.is_set():
            solving.set()
            edited.wait(1)

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(sparsekm.solve, links, progress=pause_once)
        assert solving.wait(DEADLINE)
        with contextlib.suppress(RuntimeError):
            EDITS[edit](links)
        edited.set()
        assert_optimal(problem, future.result())


@pytest.mark.parametrize("edit", EDITS)
@pytest.mark.parametrize("batched", [False, True])
def test_an_edit_from_the_solves_own_callback_raises_and_later_ones_work(rng, edit, batched):
    links = families.plane(rng, (30, 30)).matrix("crosslinker")
    solve, costs = (sparsekm.solve_batch, [links]) if batched else (sparsekm.solve, links)
    with pytest.raises(RuntimeError, match="solve"):
        solve(costs, progress=lambda *_: EDITS[edit](links))
    EDITS[edit](links)
