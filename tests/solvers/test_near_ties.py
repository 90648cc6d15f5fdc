"""A small problem with a big constant is refined only if a cycle of near ties could mislead it."""

import numpy as np
import pytest

import sparsekm

from ..support import families
from ..support.checks import assert_as_good_as, assert_solves
from ..support.oracles import exact_arithmetic
from ..support.problem import GOALS, Problem


def with_a_shortage(rng, shape, constant, unit=1.0):
    """Three rows have a small cost in only two columns, so one of them pays the constant."""
    cost = unit * (1 + rng.random(shape))
    cost[:3, 2:] = constant
    return Problem.of(rng.permutation(rng.permutation(cost), axis=1), constants=(constant,))


@pytest.mark.parametrize("shape", [(5, 5), (8, 11), (30, 30), (20, 63)])
@pytest.mark.parametrize("unit", [1.0, 2.0**-1000, 2.0**800])
def test_clear_gaps_need_no_refinement(rng, unit, shape):
    for problem in (costs := with_a_shortage(rng, shape, 1e8 * unit, unit)), costs.transposed():
        assert assert_solves(problem).stats["arithmetic"] == "float64"


def test_a_problem_too_wide_for_the_look_is_refined(rng):
    result = assert_solves(with_a_shortage(rng, (20, 64), 1e8))
    assert result.stats["arithmetic"] == "float64 refined"


@pytest.mark.parametrize("shape", [(5, 5), (8, 11), (30, 30)])
def test_gaps_that_the_constant_hides_are_refined(rng, shape):
    result = assert_solves(with_a_shortage(rng, shape, 1e17))
    assert result.stats["arithmetic"] == "float64 refined"


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("constant", [1e9, 1e13, 1e15, -1e15])
def test_answers_are_exact_on_both_sides_of_the_decision(rng, constant, goal):
    for _ in range(25):
        shape = rng.integers(2, 10, 2)
        close = rng.integers(1, 4, shape) + rng.random(shape) * 10.0 ** -rng.integers(8)
        cost = np.where(rng.random(shape) < 0.4, close, constant)
        problem = Problem.of(cost, constants=(abs(constant),)).asking(goal, quantile=rng.random())
        assert_solves(problem.mirrored() if rng.random() < 0.5 else problem)


@pytest.mark.parametrize("limit", [1e9, 1e13, 1e15, 1e17])
def test_a_big_limit_does_not_hide_which_row_to_leave_out(rng, limit):
    for _ in range(25):
        cost = 1 + rng.random(rng.integers(3, 9, 2)) * 10.0 ** -rng.integers(8)
        cost[:3, 2:] = np.inf
        assert_solves(Problem.of(cost, cost_limit=limit, constants=(limit,)))


@pytest.mark.parametrize("constant", [1e9, 1e13, 1e15, 1e17])
def test_pairs_without_duals_are_exact(rng, constant):
    for _ in range(25):
        problem = families.gated(rng, rng.integers(2, 14, 2), [constant])
        pairs = sparsekm.linear_sum_assignment(problem.matrix())
        assert_as_good_as(problem, pairs, exact_arithmetic(problem))
