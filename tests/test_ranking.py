"""`solve_k_best` and `solve_bottleneck`."""

import math
import pickle
import sys

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import sparsekm

from .support.enumeration import pairs_of
from .support.rankings import try_bottleneck, try_k_best


def three_best(cost, **options):
    return sparsekm.solve_k_best(cost, 3, **options)


BOTH = pytest.mark.parametrize("solver", [three_best, sparsekm.solve_bottleneck])


@pytest.mark.filterwarnings("ignore:verify cannot tell")
@pytest.mark.parametrize("trial", [try_k_best, try_bottleneck])
@pytest.mark.parametrize("first", range(0, 300, 100))
def test_small_problems_agree_with_brute_force(trial, first):
    for seed in range(first, first + 100):
        trial(seed)


def murty_on_scipy(cost, k):
    def solved(matrix):
        try:
            pairs = linear_sum_assignment(matrix)
        except ValueError:
            return []
        return [(matrix[pairs].sum(), matrix, pairs)]

    queue, totals = solved(cost.copy()), []
    while queue and len(totals) < k:
        total, matrix, pairs = queue.pop(min(range(len(queue)), key=lambda at: queue[at][0]))
        totals.append(total)
        for row, col in zip(*pairs, strict=True):
            kept, matrix[row, col] = matrix[row, col], math.inf
            queue += solved(matrix.copy())
            matrix[row], matrix[row, col] = math.inf, kept
    return totals


@pytest.mark.parametrize("shape", [(40, 40), (25, 60)])
@pytest.mark.parametrize("kind", ["uniform", "ties", "plane"])
def test_larger_rankings_agree_with_murty_on_scipy(rng, shape, kind):
    cost = {
        "uniform": rng.random(shape),
        "ties": rng.integers(150, size=shape).astype(float),
        "plane": cdist(rng.random((shape[0], 2)), rng.random((shape[1], 2))),
    }[kind]
    expected = murty_on_scipy(cost, 60)
    for matrix in cost, cost.T, sparsekm.Crosslinker(sparse.csr_array(cost + 1)):
        results = sparsekm.solve_k_best(matrix, 60)
        shift = 0 if isinstance(matrix, np.ndarray) else shape[0]
        assert [result.total - shift for result in results] == pytest.approx(expected, rel=1e-12)
        assert len(set(map(pairs_of, results))) == 60


def test_a_constant_matrix_has_as_many_optima_as_are_asked_for():
    results = sparsekm.solve_k_best(np.ones((200, 200)), 300)
    assert len(set(map(pairs_of, results))) == 300
    assert all(result.optimal and result.total == 200 for result in results)


def test_the_largest_float_is_ranked_as_a_cost():
    big = sys.float_info.max
    results = sparsekm.solve_k_best([[1, big, 3], [2, 1, big]], 10**30)
    assert [result.total for result in results] == [2, 4, 5, big, big, math.inf]


def test_an_alternative_keeps_its_figures_in_a_pickle():
    cost = [[4, 1], [2, 7]]
    best, other = pickle.loads(pickle.dumps(three_best(cost)))
    assert best.verify(cost)
    assert (other.objective, other.bound, other.optimal) == (11, 3, False)
    assert other.row_duals.tolist() == best.row_duals.tolist()


@pytest.mark.parametrize("k", [0, -1, 2.5, math.nan, math.inf, None, "3", [2]])
def test_a_bad_k_is_named(k):
    with pytest.raises(ValueError, match="k must be a whole number from 1 up"):
        sparsekm.solve_k_best([[1]], k)


@pytest.mark.parametrize(
    ("solver", "option", "value"),
    [
        (three_best, "partial", True),
        (three_best, "col_capacity", 2),
        (three_best, "row_minimum", 1),
        (three_best, "time_limit", 1),
        (sparsekm.solve_bottleneck, "cost_limit", 1),
        (sparsekm.solve_bottleneck, "unmatched_col_cost", 1),
        (sparsekm.solve_bottleneck, "time_limit", 1),
    ],
)
def test_an_option_that_cannot_be_served_is_named(solver, option, value):
    with pytest.raises(ValueError, match=f"does not take {option}"):
        solver([[1, 2], [3, 4]], **{option: value})


@BOTH
@pytest.mark.parametrize("bad", [math.nan, -math.inf])
@pytest.mark.parametrize("place", [(0, 0), (97, 33), (99, 119)])
def test_an_invalid_entry_is_found_anywhere(rng, solver, bad, place):
    cost = rng.random((100, 120))
    cost[place] = bad
    for matrix in cost, cost.T, np.asfortranarray(cost), sparse.csr_array(cost):
        with pytest.raises(ValueError, match="invalid numeric entries"):
            solver(matrix)


@BOTH
def test_an_infeasible_problem_gets_its_proof(solver):
    with pytest.raises(sparsekm.InfeasibleError) as caught:
        solver([[1, 1], [math.inf, math.inf], [math.inf, math.inf]])
    assert (caught.value.rows.tolist(), caught.value.cols.tolist()) == ([0], [0, 1])


@BOTH
def test_progress_is_reported_and_can_end_the_solve(rng, solver):
    def stop(stage, done, total):
        if stage in ("rank", "threshold"):
            raise LookupError(stage)

    with pytest.raises(LookupError):
        solver(rng.random((50, 50)), progress=stop)


@pytest.mark.parametrize("kind", ["plane", "outlier", "products", "wide", "tall"])
def test_a_larger_bottleneck_is_the_least_that_scipy_can_meet(rng, kind):
    a, b = rng.random((2, 300, 2))
    cost = {
        "plane": cdist(a, b),
        "outlier": cdist(np.vstack([a[1:], [9, 9]]), b),
        "products": np.outer(a[:, 0], b[:, 0]),
        "wide": cdist(a[:200], b),
        "tall": cdist(a, b[:200]).astype(np.float32),
    }[kind]
    result = sparsekm.solve_bottleneck(cost)
    within = np.where(cost <= result.objective, cost, np.inf).astype(float)
    assert result.objective == cost[result.rows, result.cols].max()
    assert result.total == pytest.approx(within[linear_sum_assignment(within)].sum(), rel=1e-12)
    with pytest.raises(ValueError, match="infeasible"):
        linear_sum_assignment(np.where(cost < result.objective, 0, np.inf))
    assert pickle.loads(pickle.dumps(result)).verify(cost)
    assert pairs_of(sparsekm.solve_bottleneck(cost, threads=1)) == pairs_of(result)


def test_a_gap_that_rounds_up_to_the_horizon_loses_no_matching():
    assert len(sparsekm.solve_k_best([[0.9, 0.4, 0.5, 0.1], [0, 0.8, 0.9, 0.8]], 100)) == 12
