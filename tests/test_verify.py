"""Each clause of `Assignment.verify` rejects an answer that is wrong in that way alone."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import sparsekm

from .support import families
from .support.problem import GOALS, KINDS, Problem

INF = np.inf
ZEROS = [[0, 0], [0, 0]]
WIDE = [[1, 5, 9], [5, 2, 9]]
PARTIAL = {"partial": True}
LIMIT = {"cost_limit": 5}

# The costs, the goal, and a claim: its pairs, total, row duals and column duals.
RIGHT = {
    "ties": (ZEROS, {}, [(0, 1), (1, 0)], 0, [0, 0], [0, 0]),
    "wide": (WIDE, {}, [(0, 0), (1, 1)], 3, [1, 2], [0, 0, 0]),
    "other duals": (WIDE, {}, [(0, 0), (1, 1)], 3, [3, 2], [-2, 0, 0]),
    "square duals of any sign": ([[1]], {}, [(0, 0)], 1, [-6], [7]),
    "partial": ([[5, INF], [1, INF]], PARTIAL, [(1, 0)], 1, [1, 1], [0, 0]),
    "within the limit": ([[1]], LIMIT, [(0, 0)], 1, [-4], [0]),
    "beyond the limit": ([[9]], LIMIT, [], 0, [0], [0]),
}
WRONG = {
    "a column twice": (ZEROS, {}, [(0, 0), (1, 0)], 0, [0, 0], [0, 0]),
    "a row twice": (ZEROS, {}, [(0, 0), (0, 1)], 0, [0, 0], [0, 0]),
    "a negative index": (ZEROS, {}, [(0, 0), (1, -1)], 0, [0, 0], [0, 0]),
    "an index past the end": (ZEROS, {}, [(0, 0), (1, 2)], 0, [0, 0], [0, 0]),
    "too many duals": (ZEROS, {}, [(0, 0), (1, 1)], 0, [0, 0], [0, 0, 0]),
    "a forbidden pair": ([[INF, 0], [0, 0]], {}, [(0, 0), (1, 1)], 0, [0, 0], [0, 0]),
    "a row left out": (ZEROS, {}, [(0, 0)], 0, [0, 0], [0, 0]),
    "an augmenting path": ([[0, 0], [0, INF]], PARTIAL, [(0, 0)], 0, [0, 0], [0, 0]),
    "a wrong total": (WIDE, {}, [(0, 0), (1, 1)], 4, [1, 2], [0, 0, 0]),
    "a pair with slack": (WIDE, {}, [(0, 1), (1, 0)], 10, [1, 2], [0, 0, 0]),
    "duals above a cost": (WIDE, {}, [(0, 1), (1, 0)], 10, [5, 5], [0, 0, 0]),
    "a positive dual on the longer side": ([[5, 1]], {}, [(0, 0)], 5, [1], [4, 0]),
    "a price on an unmatched member": ([[5, 1]], {}, [(0, 0)], 5, [5], [0, -4]),
    "the worse row matched": ([[5, INF], [1, INF]], PARTIAL, [(0, 0)], 5, [5, 1], [0, 0]),
    "a gain left out": ([[1]], LIMIT, [], 0, [-4], [0]),
    "a pair beyond the limit": ([[9]], LIMIT, [(0, 0)], 9, [4], [0]),
}


def verdicts(costs, goal, pairs, total, row_duals, col_duals):
    """What `verify` says of one claim, in each direction, orientation, type and kind of input."""
    found = set()
    units = [np.int64(1), np.int64(2**58), np.float64(1e-300), np.float64(1), np.float64(1e300)]
    for flipped, sign, unit in itertools.product([False, True], [1, -1], units):
        problem, scale = Problem.of(costs, maximize=sign < 0, **goal), sign * unit
        limit = problem.cost_limit and (problem.cost_limit * scale).item()
        problem = replace(problem, costs=problem.costs.astype(int) * scale, cost_limit=limit)
        claimed, duals = pairs, (row_duals, col_duals)
        if flipped:
            problem, duals = problem.transposed(), duals[::-1]
            claimed = sorted((col, row) for row, col in pairs)
        rows, cols = np.array(claimed, np.int64).reshape(-1, 2).T
        claim = replace(
            problem.solve(),
            rows=rows,
            cols=cols,
            total=(total * scale).item(),
            row_duals=np.array(duals[0]) * scale,
            col_duals=np.array(duals[1]) * scale,
        )
        found |= {claim.verify(problem.matrix(kind)) for kind in KINDS}
    return found


@pytest.mark.parametrize("claim", RIGHT)
def test_a_right_claim_is_accepted(claim):
    assert verdicts(*RIGHT[claim]) == {True}


@pytest.mark.parametrize("claim", WRONG)
def test_a_wrong_claim_is_rejected(claim):
    assert verdicts(*WRONG[claim]) == {False}


def test_rows_out_of_order_are_rejected():
    result = sparsekm.solve(WIDE)
    assert not replace(result, rows=result.rows[::-1], cols=result.cols[::-1]).verify(WIDE)


def test_a_result_that_does_not_claim_to_be_optimal_is_rejected():
    assert not replace(sparsekm.solve(WIDE), optimal=False).verify(WIDE)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_duals_that_are_not_finite_prove_nothing(value):
    cost = np.array(WIDE, float)
    assert not replace(sparsekm.solve(cost), row_duals=np.full(2, value)).verify(cost)


def test_duals_that_overflow_do_not_excuse_a_worse_answer():
    cost = np.array([[-1e308, 1e308], [1e308, -1e308]])
    overflowed = replace(sparsekm.solve(cost), row_duals=np.full(2, np.inf))
    assert overflowed.verify(cost)
    assert not replace(overflowed, cols=np.array([1, 0]), total=np.inf).verify(cost)


def test_costs_of_another_shape_or_with_nan_are_rejected():
    result = sparsekm.solve(WIDE)
    assert not result.verify(np.array(WIDE)[:, :2])
    assert not result.verify([[1, 5, np.nan], [5, 2, 9]])


def test_integers_are_checked_to_the_last_unit():
    cost = np.full((2, 2), 2**63 - 1)
    result = sparsekm.solve(cost)
    assert result.verify(cost)
    assert not replace(result, total=result.total - 1).verify(cost)
    cost[0, result.cols[1]] -= 1
    assert not result.verify(cost)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("kind", ["dense", "csc"])
def test_one_bargain_at_the_far_end_of_a_large_matrix_is_noticed(rng, goal, kind):
    problem = families.uniform(rng, (700, 900)).asking(goal)
    result = problem.solve(kind)
    assert result.verify(problem.matrix(kind))
    problem.costs[-1 if result.cols[-1] != 899 else -2] = -1
    assert not result.verify(problem.matrix(kind))
