"""The oracles agree with each other, and the checks built on them can fail."""

import pytest
from hypothesis import given

from .support import families
from .support.checks import assert_as_good_as
from .support.oracles import (
    brute_force,
    dense_scipy,
    exact_arithmetic,
    exact_flow,
    linear_programme,
)
from .support.problem import GOALS, Problem
from .support.strategies import tiny_problems


def assert_agree(problem, first, second):
    pairs, best = first(problem), second(problem)
    assert (pairs is None) == (best is None)
    if best is not None:
        assert_as_good_as(problem, pairs, best)


@given(tiny_problems())
def test_exact_arithmetic_agrees_with_brute_force(problem):
    assert_agree(problem, exact_arithmetic, brute_force)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("maximize", [False, True])
def test_padded_scipy_agrees_with_exact_arithmetic(rng, goal, maximize):
    for _ in range(30):
        costs = families.integers(rng, tuple(rng.integers(0, 20, 2)))
        problem = families.thinned(rng, costs, rng.random() ** 2, feasible=False)
        assert_agree(problem.asking(goal, maximize=maximize), dense_scipy, exact_arithmetic)


def test_a_big_constant_does_not_hide_a_worse_answer():
    big = 1e300
    problem = Problem.of([[3, big, big], [2, big, big], [big, 4, 5]], constants=(big,))
    rows, cols = best = exact_arithmetic(problem)
    with pytest.raises(AssertionError, match="from the optimum"):
        assert_as_good_as(problem, (rows, cols[[1, 0, 2]]), best)


@pytest.mark.parametrize("goal", GOALS)
def test_the_oracles_for_capacities_agree_with_each_other_and_with_brute_force(rng, goal):
    for _ in range(25):
        costs = families.thinned(rng, families.integers(rng, tuple(rng.integers(0, 6, 2))), 0.7)
        problem = costs.asking(goal, maximize=rng.random() < 0.5)
        assert_agree(problem, exact_flow, brute_force)
        assert_agree(families.with_terms(rng, problem), exact_flow, linear_programme)
