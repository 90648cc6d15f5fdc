"""In a small problem, a modest constant stands in for a huge one, and changes no optimum."""

import sys
from dataclasses import replace

import numpy as np
import pytest

import sparsekm

from ..support.checks import assert_as_good_as, assert_bounded, assert_certified, assert_solves
from ..support.oracles import dense_scipy, exact_arithmetic
from ..support.problem import Problem

each_shape = pytest.mark.parametrize("shape", [(14, 14), (20, 31), (31, 20), (70, 70)], ids=str)


def gated(rng, shape, constant, dtype=float):
    """Most rows have a few whole costs under 100, and some must pay the constant."""
    few = rng.random(shape) < 1.5 / max(shape)
    return np.where(few, rng.integers(1, 100, shape).astype(dtype), np.array(constant, dtype))


@each_shape
@pytest.mark.parametrize("kind", ["dense", "fortran", "strided"])
@pytest.mark.parametrize(
    ("constant", "dtype"),
    [(1e18, float), (sys.float_info.max, float), (1e38, np.float32), (2**63 - 1, np.int64)],
)
def test_a_huge_constant_needs_no_refinement(rng, constant, dtype, kind, shape):
    cost = gated(rng, shape, constant, dtype)
    problem, modest = Problem.of(cost), Problem.of(np.minimum(cost, 10**6).astype(np.int64))
    for asked in problem, problem.mirrored(), replace(problem, partial=True):
        result = asked.solve(kind)
        assert_certified(asked, result)
        assert result.verify(asked.matrix())
        assert_as_good_as(modest, (result.rows, result.cols), dense_scipy(modest))
    assert_as_good_as(modest, sparsekm.linear_sum_assignment(cost), dense_scipy(modest))
    if min(shape) == max(shape) == 70:  # in the others, some lines are padding
        assert problem.solve(kind).stats["arithmetic"] == "float64"


def test_one_pair_more_outweighs_the_longest_chain_of_costs():
    # All the rows must give up a cost of -99 for one of 99, so that one need not pay the constant.
    cost = np.full((20, 20), 1e18)
    np.fill_diagonal(cost, 99)
    np.fill_diagonal(cost[1:], -99)
    assert sparsekm.solve(cost).cols.tolist() == list(range(20))


@pytest.mark.parametrize("odd", [np.inf, 1e9, 2e18, -1e18, 1e-30])
def test_one_odd_cost_beside_the_constant_is_seen(rng, odd):
    for _ in range(15):
        cost = gated(rng, (14, 14), 1e18)
        np.fill_diagonal(cost[:, :5], 7)
        cost[tuple(rng.integers(14, size=2))] = odd
        assert_solves(Problem.of(cost, constants=(1e9, 1e18, 2e18)), oracle=exact_arithmetic)


def test_neighbours_of_a_wide_constant_are_told_from_it(rng):
    for _ in range(15):
        cost = gated(rng, (14, 14), 2**62, np.int64)
        cost[tuple(rng.integers(14, size=(2, 6)))] = 2**62 - 1
        assert_solves(Problem.of(cost), oracle=exact_arithmetic)


@pytest.mark.parametrize("invalid", [np.nan, -np.inf])
def test_an_invalid_entry_beside_the_constant_is_refused(rng, invalid):
    for _ in range(15):
        cost = gated(rng, (30, 30), 1e18)
        cost[tuple(rng.integers(30, size=2))] = invalid
        with pytest.raises(ValueError, match="invalid numeric entries"):
            sparsekm.linear_sum_assignment(cost)


def test_an_early_stop_has_a_true_bound(rng):
    for _ in range(10):
        problem = Problem.of(gated(rng, (30, 30), 1e18), constants=(1e18,))
        assert_bounded(problem, problem.solve(time_limit=0), exact_arithmetic)


def test_a_stand_in_is_never_left_to_an_auction(rng):
    # Its prices could lie anywhere between 0 and the stand-in, and would not lead back to duals.
    cost = np.full((109, 672), 10**18)
    cost[:, :100] = -np.outer(rng.integers(1, 1000, 109), rng.integers(1, 1000, 100))
    cost[-1] = rng.integers(1, 1000, 672)
    problem = Problem.of(cost)
    result = problem.solve()
    assert_certified(problem, result)
    assert result.stats["bids"] == 0 or result.stats["arithmetic"] == "float64 refined"
