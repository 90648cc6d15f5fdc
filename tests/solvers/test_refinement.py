"""An answer in doubles is refined just where it cannot be trusted, and is then exact."""

import itertools
import sys
from dataclasses import replace

import numpy as np
import pytest

import sparsekm

from ..support import families
from ..support.checks import (
    assert_as_good_as,
    assert_bounded,
    assert_certified,
    assert_every_method_solves,
    assert_solves,
)
from ..support.oracles import dense_scipy, exact_arithmetic
from ..support.problem import GOALS, METHODS, Problem

LARGEST = sys.float_info.max
LEAST = 5e-324


def in_classes(rng, size):
    """Whether a row and a column differ in class. Some pairs that do must be matched."""
    return np.not_equal.outer(rng.permutation(size) % 3, rng.permutation(size) % 4 % 3)


@pytest.mark.parametrize("size", [120, 240])
@pytest.mark.parametrize("kind", ["dense", "csr"])
@pytest.mark.parametrize(
    ("unit", "penalty", "arithmetic"),
    [
        (1, 10**4, "float64"),
        (1, 2**44, "float64"),
        (1, 2**53, "float64 refined"),
        (0.1, 1e4, "float64"),
        (0.1, 1e17, "float64 refined"),
        (1e-300, 1e-297, "float64"),
        (1e297, 1e300, "float64 scaled"),
        (0.1, LARGEST, "float64 refined"),
    ],
)
def test_the_stats_name_the_arithmetic_that_ran(rng, unit, penalty, arithmetic, kind, size):
    cost = np.where(in_classes(rng, size), penalty, unit * rng.integers(1, 1000, (size, size)))
    assert Problem.of(cost).solve(kind).stats["arithmetic"] == arithmetic


@pytest.mark.parametrize("kind", ["dense", "fortran", "strided", "csr"])
@pytest.mark.parametrize("shape", [(120, 120), (240, 240), (200, 190)])
@pytest.mark.parametrize(
    ("unit", "penalty"), [(1.0, 1e17), (1.0, LARGEST), (LEAST, 1.0), (LEAST, LARGEST), (1, 2**62)]
)
def test_the_size_of_a_penalty_does_not_change_the_optimum(rng, unit, penalty, shape, kind):
    small, differ = rng.integers(1, 1000, shape), in_classes(rng, shape[0])[:, : shape[1]]
    result = Problem.of(np.where(differ, penalty, unit * small)).solve(kind)
    modest = Problem.of(np.where(differ, 10**6, small))
    assert result.stats["arithmetic"] == "float64 refined"
    assert_as_good_as(modest, (result.rows, result.cols), dense_scipy(modest))


@pytest.mark.parametrize("size", [25, 200])
def test_each_of_several_constants_outranks_those_below_it(rng, size):
    tier = np.maximum.reduce([rank * in_classes(rng, size) for rank in (1, 2, 3)])
    small = rng.integers(1, 50, tier.shape)
    cost = np.choose(tier, [small * 1e-200, 1e-100, 1e100, LARGEST])
    modest = Problem.of(np.choose(tier, [small, 10**4, 10**7, 10**10]))
    for method in METHODS:
        result = sparsekm.solve(cost, method=method)
        assert_as_good_as(modest, (result.rows, result.cols), dense_scipy(modest))


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("shape", [(200, 200), (180, 230), (230, 180)])
@pytest.mark.parametrize("family", [families.plane, families.shifted_clouds, families.low_rank])
def test_refined_duals_prove_wide_integers_exactly(rng, family, shape, goal):
    # Rounding to doubles hides the low bits, which decide among the many ties of the high ones.
    costs = family(rng, shape).matrix()
    high = (costs / costs.max() * 100).astype(np.int64) << 56
    problem = Problem.of(high + rng.integers(0, 8, shape)).asking(goal, quantile=0.6)
    for asked, kind in (problem, "dense"), (problem.mirrored(), "fortran"), (problem, "csr"):
        result = asked.solve(kind)
        assert result.stats["arithmetic"] == "float64 refined"
        assert_certified(asked, result)


@pytest.mark.parametrize("limit", [2**62 + 3, 2**64 + 1, 2**100 - 1])
@pytest.mark.parametrize("size", [20, 170])
def test_a_limit_that_no_double_holds_is_exact(rng, size, limit):
    costs = Problem.of(2**62 + rng.integers(0, 3 * size, (size, size)))
    for problem in costs, families.starved(rng, costs):
        problem = replace(problem, cost_limit=limit)
        for asked, kind in itertools.product([problem, problem.mirrored()], ["dense", "csr"]):
            assert_certified(asked, asked.solve(kind))


def test_the_fraction_of_a_limit_counts_beside_wide_integers(rng):
    for limit in 3.25, 3.75, 4.25:
        cost = rng.integers(0, 12, (14, 14))
        cost[:3, :2] -= 2**60
        problem = Problem.of(cost, cost_limit=limit)
        best = problem.objective(*exact_arithmetic(problem))
        for method in METHODS:
            result = problem.solve(method=method)
            assert problem.objective(result.rows, result.cols) == best


def test_a_start_is_refined_too(rng):
    problem = families.gated(rng, (40, 40), [1e17, 1e32])
    for changes in 0, 3, 100:
        assert_solves(problem, start=families.redrawn(rng, problem, changes).solve())


@pytest.mark.parametrize("goal", GOALS)
def test_subnormals_beside_the_largest_double_are_exact(rng, goal):
    for shape in (9, 9), (14, 20):
        small = rng.integers(-50, 50, shape) * LEAST
        cost = np.where(rng.random(shape) < 0.15, small, LARGEST)
        problem = Problem.of(cost, constants=(LARGEST,))
        assert_every_method_solves(problem.asking(goal, quantile=0.5))


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("family", [families.extremes, families.whole_range, families.gated])
def test_an_answer_that_is_not_refined_has_a_true_bound(rng, family, goal):
    for shape, maximize in itertools.product([(9, 9), (20, 26), (26, 20)], [False, True]):
        problem = family(rng, shape).asking(goal, maximize=maximize)
        for options in {"time_limit": 0}, {"method": "spkm", "blocks": 3, "exact": False}:
            assert_bounded(problem, problem.solve(**options), exact_arithmetic)


def test_a_bound_allows_for_costs_that_underflow_when_scaled_down():
    problem = Problem.of([[-3e-300, -1e-300], [-3e-300, 1e300]])
    result = problem.solve(time_limit=0)
    assert not result.optimal
    assert_bounded(problem, result, exact_arithmetic)
