"""Auctions on 16-bit costs, and among ties, save work and change no optimum."""

import numpy as np
import pytest

import sparsekm

from ..support import families
from ..support.checks import (
    assert_as_good_as,
    assert_bounded,
    assert_certified,
    assert_same_pairs,
    assert_solves,
    assert_witness,
)
from ..support.oracles import dense_scipy
from ..support.problem import Problem

SIDE = 240


def contested(rng, cols=SIDE):
    """Whole costs under 2**17 for which all rows want the same columns."""
    return families.products(rng, (SIDE, cols)).matrix()


def staircase(rng, side):
    """Zeros on some pairs below the diagonal, and ones elsewhere. Searches among them are long."""
    return np.where(np.tri(side, k=3, dtype=bool) & (rng.random((side, side)) < 0.3), 0, 1)


def assert_bid_on_whole_rows(result):
    """Bids on shortlists would use them up, and scan each row dozens of times."""
    assert result.stats["bids"] > 0
    assert result.stats["row_scans"] < 16 * SIDE


@pytest.mark.parametrize("goal", ["full", "limit"])
@pytest.mark.parametrize("cols", [SIDE, SIDE + 1, SIDE + 15])  # rows are padded to a multiple of 16
def test_contested_costs_are_exact_everywhere(rng, cols, goal, on_every_instruction_set):
    problem = Problem.of(contested(rng, cols) + rng.random((SIDE, cols))).asking(goal, quantile=0.9)
    problem = problem.mirrored() if rng.random() < 0.5 else problem
    kind = rng.choice(["dense", "fortran", "strided"])
    result = assert_solves(problem, kind, threads=2)
    assert_bid_on_whole_rows(result)
    for other in on_every_instruction_set(lambda: problem.solve(kind, threads=1)):
        assert_same_pairs(result, other)
        assert other.stats == result.stats


@pytest.mark.parametrize(
    ("unit", "base"),
    [(2.0**-900, 0), (2.0**-1074, 0), (2.0**1000, 0), (1.0, 2.0**50), (2**45, 0), (1, 2**62)],
)
def test_the_unit_and_the_base_of_the_costs_do_not_change_the_optimum(rng, unit, base):
    problem = Problem.of(contested(rng))
    result = sparsekm.solve(base + unit * problem.matrix())
    assert result.stats["bids"] > 0
    assert_as_good_as(problem, (result.rows, result.cols), dense_scipy(problem))


@pytest.mark.parametrize("penalty", [1e7, 1e12, np.inf])
def test_costs_beyond_the_range_of_16_bits_are_paid_only_if_they_must_be(rng, penalty):
    cost = contested(rng).astype(float)
    cost[rng.random(cost.shape) < 0.05] = penalty
    cost[-5:, 3:] = penalty
    result = assert_solves(Problem.of(cost, partial=True))
    assert result.stats["bids"] > 0


def test_an_auction_for_too_few_columns_ends_with_a_witness(rng):
    problem = families.starved(rng, Problem.of(contested(rng).astype(float)), SIDE - 20)
    with pytest.raises(sparsekm.InfeasibleError) as caught:
        problem.solve()
    assert_witness(problem, caught.value)


def test_unmatched_costs_take_part_in_the_bids(rng):
    cost = contested(rng)
    fees = {f"unmatched_{side}_cost": rng.integers(20_000, size=SIDE) for side in ("row", "col")}
    problem = Problem.asked(cost, **{name: fee.tolist() for name, fee in fees.items()})
    result = problem.solve()
    assert result.stats["bids"] > 0
    assert_certified(problem, result)


def test_a_stop_at_any_time_has_a_true_bound(rng):
    problem = Problem.of(contested(rng))
    best = dense_scipy(problem)
    for seconds in 0, 2e-4, 5e-4, 1e-3:
        assert_bounded(problem, problem.solve(time_limit=seconds), lambda _: best)


@pytest.mark.parametrize("kind", ["dense", "csr"])
@pytest.mark.parametrize("limit", [None, 1])
def test_an_auction_matches_ties(rng, limit, kind, on_every_instruction_set):
    problem = Problem.of(staircase(rng, 400), cost_limit=limit)
    result = assert_solves(problem, kind)
    assert result.stats["bids"] > 0
    assert result.stats["searches"] < 50  # and about 100 without it
    assert_same_pairs(result, *on_every_instruction_set(lambda: problem.solve(kind)))


@pytest.mark.parametrize("kind", ["dense", "csr"])
@pytest.mark.parametrize("paid", [False, True])
def test_a_big_cost_does_not_repeat_the_auction_among_ties(rng, paid, kind):
    cost = np.where(np.tri(600, k=3, dtype=bool) & (rng.random((600, 600)) < 0.1), 0.0, 1.0)
    cost[0, slice(None) if paid else -1] += 1e12
    problem = Problem.of(cost)
    result = problem.solve(kind)
    assert result.stats["scaling_rounds"] < 40
    assert_certified(problem, result)
