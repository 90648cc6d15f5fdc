"""Capacities, minimums and unmatched costs, against a linear programme and an exact flow."""

import itertools
from dataclasses import replace
from math import inf

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import sparsekm

from ..support import families
from ..support.checks import (
    assert_bounded,
    assert_certified,
    assert_optimal,
    assert_same_pairs,
    assert_solves,
    assert_witness,
)
from ..support.oracles import best_pairs, linear_programme
from ..support.problem import GOALS, KINDS, Problem

each_method = pytest.mark.parametrize("method", ["auto", "skm"])


def draw(rng, family, largest=8):
    """Any goal and terms, on costs of which some may be forbidden."""
    costs = family(rng, tuple(rng.integers(0, largest, 2).tolist()))
    costs = families.thinned(rng, costs, rng.choice([0.4, 0.8, 1]), feasible=False)
    return families.with_terms(rng, costs.asking(rng.choice(GOALS), maximize=rng.random() < 0.5))


def draw_feasible(rng, family, largest=8):
    while (best := best_pairs(problem := draw(rng, family, largest))) is None or not best[0].size:
        pass
    return problem, lambda _: best


@each_method
@pytest.mark.parametrize("kind", ["dense", "fortran", "csr", "csc", "crosslinker"])
def test_answers_and_conflicts_are_those_of_a_linear_programme(rng, kind, method):
    problems = (draw(rng, rng.choice([families.ties, families.integers])) for _ in range(24))
    results = [assert_solves(each, kind, linear_programme, method=method) for each in problems]
    assert results.count(None) < 12


@pytest.mark.parametrize(
    "family",
    [*families.AWKWARD, families.uniform, families.single_precision, families.heavy_tails],
)
def test_floats_wide_integers_and_big_constants_agree_with_exact_arithmetic(rng, family):
    for _ in range(25):
        assert_solves(draw(rng, family), rng.choice(KINDS))


@pytest.mark.parametrize("family", [families.ties, families.plane, *families.CONTESTED])
@pytest.mark.parametrize(
    "options",
    [
        {"col_capacity": 30},
        {"col_capacity": 35, "col_minimum": 25, "maximize": True},
        {"row_capacity": 3, "col_capacity": 80, "partial": True},
        {"row_capacity": inf, "row_minimum": 2, "col_capacity": 70},
    ],
    ids=str,
)
def test_larger_answers_are_proved_by_their_duals_on_any_threads(rng, family, options):
    problem = Problem.asked(family(rng, (600, 20)).matrix(), **options)
    for each, kind in (problem, "dense"), (problem.transposed(), "csr"):
        result = each.solve(kind, threads=1)
        assert_certified(each, result)
        assert result.verify(each.matrix(kind))
        assert_same_pairs(result, each.solve(kind, threads=2))


def test_every_instruction_set_gives_the_same_pairs(rng, on_every_instruction_set):
    cost = rng.integers(0, 9, (300, 200))
    for options in {"row_capacity": 2, "col_capacity": 3}, {"unmatched_col_cost": cost[0]}:
        assert_same_pairs(*on_every_instruction_set(lambda o=options: sparsekm.solve(cost, **o)))


def test_each_conflict_names_members_that_cannot_all_be_served(rng):
    conflicts = 0
    while conflicts < 60:
        problem = draw(rng, families.ties, 14)
        try:
            problem.solve(rng.choice(KINDS))
        except sparsekm.InfeasibleError as error:
            assert_witness(problem, error)
            conflicts += 1


@pytest.mark.parametrize("goal", [{}, {"partial": True}, {"cost_limit": 0}], ids=str)
def test_a_minimum_holds_whatever_the_goal(goal):
    cost = [[1, inf], [2, inf], [3, 4]]
    assert sparsekm.solve(cost, col_capacity=2, col_minimum=[0, 1], **goal).cols[-1] == 1
    with pytest.raises(sparsekm.InfeasibleError) as caught:
        sparsekm.solve(cost, col_capacity=3, col_minimum=[0, 2], **goal)
    assert caught.value.__notes__[0] == "Column 1 must be in 2 pairs, but row 2 can give only 1."


def test_a_pair_is_used_once_however_many_places_there_are():
    roomy = {"row_capacity": inf, "col_capacity": inf}
    assert sparsekm.solve([[1, 2], [3, inf]], partial=True, **roomy).total == 6
    with pytest.raises(sparsekm.InfeasibleError):
        sparsekm.solve([[1]], row_capacity=2, col_capacity=2)


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "cosine"])
def test_points_agree_with_their_matrix(rng, metric):
    for _ in range(15):
        a, b = (rng.normal(size=(side, 2)) for side in rng.integers(1, 9, 2))
        costs = Problem.of(cdist(a, b, metric))
        problem = families.with_terms(rng, costs.asking("partial", maximize=rng.random() < 0.5))
        try:
            assert_optimal(problem, sparsekm.solve_points(a, b, metric=metric, **problem.options))
        except sparsekm.InfeasibleError as error:
            assert_witness(problem, error)


@pytest.mark.parametrize("more", [{}, {"col_capacity": 3}, {"row_minimum": [1] + 599 * [0]}])
def test_points_beyond_the_reach_of_the_unmatched_costs_are_not_missed(rng, more):
    a, b = rng.random((2, 600, 2))
    a[0] += 5
    misses = {"unmatched_row_cost": (0.04 * rng.random(600)).tolist(), "unmatched_col_cost": 0.02}
    problem = Problem.asked(cdist(a, b), **misses, **more)
    assert_certified(problem, sparsekm.solve_points(a, b, **problem.options))


def test_a_batch_takes_terms_for_all_its_problems_or_for_each(rng):
    stack = rng.integers(0, 9, (3, 7, 4))
    seats, misses = rng.integers(0, 4, (3, 4)), rng.integers(0, 9, (3, 7))
    for given, each in (
        (2, [2] * 3),
        (seats[0], [seats[0]] * 3),
        (seats, seats),
        (list(seats), seats),
    ):
        results = sparsekm.solve_batch(stack, col_capacity=given, unmatched_row_cost=misses)
        for cost, capacity, miss, result in zip(stack, each, misses, results, strict=True):
            terms = {"col_capacity": capacity, "unmatched_row_cost": miss.tolist()}
            assert_optimal(Problem.asked(cost, **terms), result)
            assert result.verify(cost)


def test_a_batch_of_several_shapes_names_the_problem_that_fails():
    costs = [np.ones((2, 1)), np.ones((3, 1))]
    assert [len(x.rows) for x in sparsekm.solve_batch(costs, col_capacity=3)] == [2, 3]
    with pytest.raises(sparsekm.InfeasibleError, match="problem 0"):
        sparsekm.solve_batch(costs, col_capacity=3, col_minimum=3)
    with pytest.raises(ValueError, match=r"row_capacity.*problem 1"):
        sparsekm.solve_batch(costs, row_capacity=[1, 2])


@each_method
@pytest.mark.parametrize("family", [families.ties, families.uniform, families.gated])
def test_any_start_gives_the_optimum(rng, family, method):
    unrelated = sparsekm.solve(1e6 * rng.random((5, 11)), row_capacity=2)
    for _ in range(12):
        problem, oracle = draw_feasible(rng, family)
        for start in problem.solve(), families.redrawn(rng, problem, 3).solve(), unrelated:
            assert_solves(problem, rng.choice(KINDS), oracle, start=start, method=method)


def test_a_result_with_capacities_may_start_a_solve_without_them(rng):
    problem = families.uniform(rng, (9, 9))
    assert_solves(problem, start=problem.solve(row_capacity=3, col_capacity=3))


def test_a_good_start_saves_searches(rng):
    cost = families.plane(rng, (900, 30)).matrix()
    cold = sparsekm.solve(cost, col_capacity=30)
    cost[0] = rng.random(30)
    warm = sparsekm.solve(cost, col_capacity=30, start=cold)
    assert warm.verify(cost)
    assert warm.stats["searches"] < cold.stats["searches"] / 4


@pytest.mark.parametrize("family", [families.integers, families.plane, families.extremes])
def test_a_solve_that_stops_early_gives_a_true_bound(rng, family):
    stopped = 0
    for _ in range(25):
        problem, oracle = draw_feasible(rng, family, 12)
        start = families.redrawn(rng, problem, 9).solve() if rng.random() < 0.5 else None
        result = problem.solve(time_limit=0, start=start)
        assert_bounded(problem, result, oracle)
        stopped += not result.optimal and abs(result.bound) < inf
    assert stopped > 0


def test_progress_is_reported_and_can_end_the_solve(rng):
    problem = replace(families.shifted_clouds(rng, (400, 20)), terms={"col_capacity": 20})
    reports = []
    assert_certified(problem, problem.solve(progress=lambda *report: reports.append(report)))
    assert reports
    assert all(0 <= done <= total for _, done, total in reports)
    with pytest.raises(ZeroDivisionError):
        problem.solve(progress=lambda *_: 1 / 0)


def test_a_vast_capacity_and_wide_unmatched_costs_keep_the_objective_exact():
    options = {"col_capacity": 10**15, "unmatched_col_cost": [2**90 + 1, 2**90]}
    result = sparsekm.solve([[7, 7]], **options)
    assert (result.cols.tolist(), result.total) == ([0], 7)
    assert result.objective == result.bound == 7 + 10**15 * (2**91 + 1) - (2**90 + 1)
    assert result.verify([[7, 7]])


def test_unmatched_costs_solve_the_block_matrix_of_particle_tracking(rng):
    links = families.thinned(rng, families.plane(rng, (40, 50)), 0.2).matrix()
    deaths, births = 0.4 * rng.random(40), 0.4 * rng.random(50)
    ends, starts = (np.where(np.eye(len(x)), x, inf) for x in (deaths, births))
    blocks = np.block([[links, ends], [starts, np.where(inf > links.T, 0, inf)]])
    rows, cols = linear_sum_assignment(blocks)
    result = sparsekm.solve(links, unmatched_row_cost=deaths, unmatched_col_cost=births)
    is_link = (rows < 40) & (cols < 50)
    np.testing.assert_array_equal([result.rows, result.cols], [rows[is_link], cols[is_link]])
    assert result.objective == pytest.approx(blocks[rows, cols].sum())


def test_matchpairs_is_one_cost_for_both_sides_and_gives_the_pairs_of_twice_that_limit(rng):
    for shape, maximize in itertools.product([(30, 40), (40, 30)], [False, True]):
        cost, miss = rng.random(shape), 0.48 if maximize else 0.02
        both = {"unmatched_row_cost": miss, "unmatched_col_cost": miss}
        result = sparsekm.solve(cost, maximize=maximize, **both)
        assert_same_pairs(result, sparsekm.solve(cost, maximize=maximize, cost_limit=2 * miss))
        assert 0 < len(result.rows) < 30
        assert result.objective == pytest.approx(result.total + miss * (70 - 2 * len(result.rows)))


B = 1e32
CORNERS = {
    "a spare place beside constants": (
        [[0.9, 1e6], [0.5, B]],
        {"row_capacity": 8, "col_capacity": [1, 2], "unmatched_row_cost": B},
    ),
    "a minimum beside constants": (
        [[0.5, 0.08], [-B, 1e300], [0.3, -B]],
        {"row_capacity": 3, "row_minimum": [1, 0, 0]},
    ),
    "a limit that is a constant": (
        [[0.3, 0.7], [B, 0.77], [B, inf], [inf, B], [inf, B]],
        {"cost_limit": B, "col_capacity": [1, 3]},
    ),
    "no places for a wide integer": (np.array([[2**63 - 16]]), {"col_capacity": 0}),
    "a square whose rows must be filled": (
        [[1, 2], [2, 1]],
        {"unmatched_row_cost": inf, "unmatched_col_cost": [-5, 0]},
    ),
}


@pytest.mark.parametrize("case", CORNERS)
def test_corners_that_the_soak_found_are_solved_and_proved(case):
    cost, options = CORNERS[case]
    assert_solves(Problem.asked(cost, constants=(1e6, B, 1e300), **options))


def test_an_early_bound_holds_beside_a_huge_unmatched_cost():
    start = sparsekm.solve([[0, 40]] * 40, col_capacity=20)
    options = {"col_capacity": 20, "unmatched_col_cost": 10**18, "unmatched_row_cost": 1000}
    assert sparsekm.solve([[0, 10]] * 40, start=start, time_limit=0, **options).bound <= 200


def test_a_sparse_square_whose_rows_must_be_filled_is_proved():
    cost = sparsekm.Crosslinker([[1.5, 2], [2, 1]])
    assert sparsekm.solve(cost, unmatched_row_cost=inf).verify(cost)


def test_a_square_blames_the_side_that_must_be_filled():
    with pytest.raises(sparsekm.InfeasibleError) as caught:
        sparsekm.solve(sparsekm.Crosslinker([[1, inf], [2, inf]]), unmatched_row_cost=inf)
    assert (caught.value.rows.tolist(), caught.value.cols.tolist()) == ([0, 1], [0])
