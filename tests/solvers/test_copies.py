"""Copied rows, columns and points become places, which saves work and changes no optimum."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import sparsekm

from ..support.checks import (
    assert_as_good_as,
    assert_bounded,
    assert_certified,
    assert_solves,
    assert_witness,
)
from ..support.oracles import dense_scipy
from ..support.problem import GOALS, Problem

SIDE = 260  # copies are looked for from 256 rows
SETS = 8

each_goal = pytest.mark.parametrize("goal", GOALS)
each_order = pytest.mark.parametrize("kind", ["dense", "fortran"])


def copied(rng, originals, count=SIDE):
    """A matrix of `count` columns, each of which is one of the originals."""
    return originals[:, rng.integers(originals.shape[1], size=count)]


def assert_merged(result):
    """Copies that stay apart take an auction, or searches that pass through all of them."""
    assert result.stats["bids"] == 0
    assert result.stats["search_steps"] < 25 * SIDE


@each_goal
@pytest.mark.parametrize("shape", [(SIDE, SIDE), (SIDE, SIDE + 30), (SIDE + 30, SIDE)])
def test_copied_rows_and_columns_are_exact(rng, shape, goal):
    for kind in "dense", "fortran", "strided":
        cost = copied(rng, rng.random((shape[0], SETS)), shape[1])
        problem = Problem.of(cost if rng.random() < 0.5 else cost.T)
        problem = problem.asking(goal, maximize=rng.random() < 0.5, quantile=0.8)
        assert_merged(assert_solves(problem, kind))


@each_order
def test_one_odd_entry_in_a_copy_is_seen(rng, kind):
    for _ in range(3):
        cost = copied(rng, rng.random((SIDE, SETS)))
        place = rng.integers(SIDE), rng.integers(SIDE // 4)  # not in a column that is sampled
        cost[place] = -5
        result = assert_solves(Problem.of(cost), kind)
        assert_merged(result)
        assert result.cols[place[0]] == place[1]


@pytest.mark.parametrize("invalid", [np.nan, -np.inf])
@pytest.mark.parametrize("order", "CF")
def test_an_invalid_entry_is_refused_in_one_copy_or_in_all(rng, order, invalid):
    cost = np.array(copied(rng, rng.random((SIDE, SETS))), order=order)
    in_all = np.where(cost == cost[-1, -1], invalid, cost).copy(order)
    cost[-1, -1] = invalid
    for matrix in cost, in_all:
        with pytest.raises(ValueError, match="invalid numeric entries"):
            sparsekm.solve(matrix)


@each_goal
def test_copies_with_forbidden_pairs_and_signed_zeros_are_exact(rng, goal):
    originals = rng.random((SIDE, SETS))
    originals[rng.random(originals.shape) < 0.1] = np.inf
    cost = copied(rng, originals)
    cost[0] = rng.choice([0.0, -0.0], SIDE)
    assert_merged(assert_solves(Problem.of(cost).asking(goal, quantile=0.8)))


@each_order
def test_a_witness_among_copies_names_the_callers_lines(rng, kind):
    originals = rng.random((SIDE, SETS))
    originals[rng.permutation(SIDE)[: SIDE // 2], 1:] = np.inf
    problem = Problem.of(copied(rng, originals))
    with pytest.raises(sparsekm.InfeasibleError) as caught:
        problem.solve(kind)
    assert_witness(problem, caught.value)
    assert_solves(replace(problem, partial=True), kind)


@pytest.mark.parametrize(("base", "dtype"), [(2**62, np.int64), (2**64 - 2**20, np.uint64)])
def test_lines_that_only_doubles_take_for_copies_are_told_apart(rng, base, dtype):
    small = 4096 * copied(rng, rng.integers(0, 200, (SIDE, SETS))) + rng.integers(
        0, 9, (SIDE, SIDE)
    )
    result = sparsekm.solve(dtype(base) + small.astype(dtype))
    problem = Problem.of(small)
    assert_as_good_as(problem, (result.rows, result.cols), dense_scipy(problem))


def test_copies_beside_a_big_constant_are_refined(rng):
    small = copied(rng, rng.integers(1, 1000, (SIDE, SETS)))
    is_big = (np.arange(SIDE)[:, None] < SIDE // 4) & (small[-1] != small[-1, 0])
    result = sparsekm.solve(np.where(is_big, 1e17, small))
    assert result.stats["arithmetic"] == "float64 refined"
    assert_merged(result)
    modest = Problem.of(np.where(is_big, 10**6, small))
    assert_as_good_as(modest, (result.rows, result.cols), dense_scipy(modest))


@each_goal
def test_copied_points_are_exact(rng, goal):
    clouds = rng.random((SIDE, 2)), copied(rng, rng.random((2, SETS))).T
    for a, b in clouds, clouds[::-1]:
        problem = Problem.of(cdist(a, b)).asking(goal, quantile=0.8)
        result = sparsekm.solve_points(a, b, **problem.options)
        assert_certified(problem, result)
        assert_merged(result)


def test_the_drop_in_functions_agree_on_copies(rng):
    cost = copied(rng, rng.integers(0, 1000, (SIDE, SETS)).astype(float))
    result = assert_solves(Problem.of(cost))
    total, x, _ = sparsekm.lap.lapjv(cost)
    assert total == result.total
    assert x.tolist() == sparsekm.linear_sum_assignment(cost)[1].tolist() == result.cols.tolist()


@each_goal
def test_an_early_stop_among_copies_has_a_true_bound(rng, goal):
    problem = Problem.of(copied(rng, rng.random((SIDE, SETS)))).asking(goal, quantile=0.8)
    result = problem.solve(time_limit=0)
    assert not result.optimal
    assert_bounded(problem, result)


def test_refined_copies_have_tight_duals(rng):
    arithmetic = set()
    for _ in range(6):
        originals = rng.integers(-1, 2, (256, 4)) * 2**51 + rng.integers(0, 5, (256, 4))
        problem = Problem.of(originals.repeat(64, axis=1))
        result = problem.solve()
        assert_certified(problem, result)
        arithmetic.add(result.stats["arithmetic"])
    assert "float64 refined" in arithmetic
