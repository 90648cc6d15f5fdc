"""A solve that runs out of time returns valid pairs and a true bound."""

import itertools
import math

import numpy as np
import pytest

import sparsekm

from ..support import families
from ..support.checks import assert_bounded, assert_same_pairs
from ..support.long_solves import contested_view
from ..support.oracles import best_pairs
from ..support.problem import GOALS, METHODS

each_method = pytest.mark.parametrize("method", METHODS)


@each_method
@pytest.mark.parametrize("goal", GOALS)
def test_no_time_at_all_still_gives_a_true_bound(rng, method, goal):
    for shape, kind in itertools.product([(9, 9), (170, 190), (190, 170)], ["dense", "csr"]):
        costs = families.thinned(rng, rng.choice(families.ORDINARY)(rng, shape), 0.3)
        problem = costs.asking(goal, maximize=rng.random() < 0.5)
        assert_bounded(problem, problem.solve(kind, method=method, time_limit=0))


@each_method
@pytest.mark.parametrize("goal", GOALS)
def test_the_bound_is_true_wherever_the_solve_stops(rng, method, goal):
    shape = (300, rng.choice([300, 310]))
    problem = families.shifted_clouds(rng, shape).asking(goal, quantile=0.9)
    problem = problem.mirrored() if rng.random() < 0.5 else problem
    best = best_pairs(problem)
    for seconds in 0, 3e-4, 1e-3, 3e-3, 1e-2:
        result = problem.solve(method=method, time_limit=seconds)
        assert_bounded(problem, result, lambda _: best)


@each_method
@pytest.mark.parametrize("family", families.AWKWARD)
def test_the_bound_is_true_for_awkward_numbers(rng, method, family):
    problem = family(rng, (25, 30)).asking(rng.choice(GOALS), maximize=rng.random() < 0.5)
    assert_bounded(problem, problem.solve(method=method, time_limit=0))


@each_method
@pytest.mark.parametrize("seconds", [3600, math.inf])
def test_a_limit_that_is_not_reached_changes_nothing(rng, method, seconds):
    problem = families.ties(rng, (170, 170))
    result = problem.solve(method=method, time_limit=seconds)
    assert result.optimal
    assert_same_pairs(problem.solve(method=method), result)


@each_method
def test_a_long_solve_stops_with_the_pairs_so_far(method):
    cost = contested_view(3000)
    result = sparsekm.solve(cost, method=method, time_limit=0.05)
    assert not result.optimal
    assert len(set(result.cols.tolist())) == result.rows.size
    assert result.total == cost[result.rows, result.cols].sum()
    assert -math.inf < result.bound <= np.fliplr(cost).trace()


@each_method
def test_a_stopped_partial_solve_bounds_the_pairs_that_there_can_be(method):
    cost = np.array([[10, np.inf, np.inf], [10, np.inf, np.inf], [1, 2, 3]])
    assert sparsekm.solve(cost, method=method, partial=True, time_limit=0).bound <= 12


def test_rounding_at_large_prices_does_not_lift_the_bound():
    dear = sparsekm.solve([[0, 0, 0, 1e17]] * 4)
    cost = np.array([[9, 9, 9, np.inf], [9, 9, 9, np.inf], [9, 9, np.inf, np.inf], [np.inf] * 4])
    cost[3, 3] = 1
    assert sparsekm.solve(cost, start=dear, time_limit=0).bound <= 28
