"""Results, Crosslinkers and errors survive pickling, and old pickles keep opening.

The files in pickles/ come from version 0.1.0, with NumPy's module names of 1.x so that any NumPy
opens them. Never write them again: add those of a new format beside them.
"""

import pickle
from pathlib import Path

import numpy as np
import pytest

import sparsekm

from .support import families
from .support.checks import assert_optimal, assert_same_pairs, assert_witness
from .support.problem import GOALS, Problem

STORED = Path(__file__).parent / "pickles"
STORED_COST = np.array([[4.5, np.inf, 0.0], [2.0, 7.0, np.inf]])


def round_trip(value):
    return pickle.loads(pickle.dumps(value))


def stored(name):
    return pickle.loads((STORED / f"{name}-0.1.0.pickle").read_bytes())


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("family", [families.uniform, families.whole_range])
def test_an_assignment_keeps_its_fields_and_its_goal(rng, family, goal):
    problem = family(rng, (9, 12)).asking(goal, maximize=True)
    result = problem.solve(method="spkm")
    copy = round_trip(result)
    assert_optimal(problem, copy)
    assert copy.stats == result.stats
    assert copy.verify(problem.matrix())
    assert not copy.cols.flags.writeable


def test_one_result_of_a_batch_does_not_carry_the_others(rng):
    stack = rng.random((500, 4, 4))
    alone, among_many = sparsekm.solve_batch(stack[:1])[0], sparsekm.solve_batch(stack)[0]
    assert len(pickle.dumps(among_many)) == len(pickle.dumps(alone))


def test_a_crosslinker_keeps_even_its_way_of_breaking_ties(rng):
    links = sparsekm.Crosslinker((40, 40))
    for row, col in rng.integers(0, 40, (600, 2)):
        if (row, col) in links:
            del links[row, col]
        else:
            links[row, col] = rng.integers(2)
    assert_same_pairs(*(sparsekm.solve(each, partial=True) for each in (links, round_trip(links))))


def test_buffers_may_arrive_unaligned_as_they_do_from_dask(rng):
    def sent(value):
        buffers = []
        head = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
        return pickle.loads(head, buffers=[memoryview(b"\0" + bytes(b))[1:] for b in buffers])

    problem = families.random_sparse(rng, (30, 30))
    start = sent(problem.solve())
    for kind in "crosslinker", "csr", "dense":
        assert_optimal(problem, sparsekm.solve(sent(problem.matrix(kind)), start=start))


def test_an_infeasible_error_keeps_its_witness_and_its_notes(rng):
    problem = families.starved(rng, families.uniform(rng, (9, 9)))
    with pytest.raises(sparsekm.InfeasibleError) as caught:
        problem.solve()
    copy = round_trip(caught.value)
    assert (str(copy), copy.__notes__) == (str(caught.value), caught.value.__notes__)
    assert_witness(problem, copy)


def test_a_stored_assignment_opens():
    result = stored("assignment")
    assert_optimal(Problem.of(STORED_COST, cost_limit=5), result)
    assert result.verify(STORED_COST)
    assert sparsekm.solve(STORED_COST, start=result).total == 2


def test_a_stored_assignment_gains_its_objective():
    result = stored("assignment")
    assert result.objective == round_trip(result).objective == 2 - 2 * 5


@pytest.mark.parametrize("unit", [1, 0.5])
def test_an_old_result_that_stopped_early_gains_its_objective_and_not_its_bound(unit):
    result = sparsekm.solve(np.array([[1, 9], [9, 2]]) * unit, cost_limit=4)
    _, values = result.__getstate__()
    del values["objective"]
    old = sparsekm.Assignment.__new__(sparsekm.Assignment)
    old.__setstate__((1, values | {"optimal": False, "bound": -99, "_goal": (False, False, 4, 0)}))
    assert (old.objective, type(old.objective)) == (3 * unit - 8, type(unit))


def test_a_stored_crosslinker_opens():
    links = stored("crosslinker")
    assert (links.shape, links.nnz, links[0, 0], links[0, 2]) == ((2, 3), 4, 4.5, 0)
    links[1, 2] = -9
    assert sparsekm.solve(links).total == -4.5


def test_a_stored_infeasible_error_opens():
    error = stored("infeasible")
    assert isinstance(error, sparsekm.InfeasibleError)
    assert str(error) == "cost matrix is infeasible"
    assert_witness(Problem.of([[1, np.inf], [2, np.inf]]), error)
