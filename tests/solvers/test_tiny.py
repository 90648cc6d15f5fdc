"""The twin of the search, which serves the drop-in functions, picks the pairs that `solve` does."""

import numpy as np
import pytest

import sparsekm

from ..support import families
from ..support.checks import assert_as_good_as
from ..support.oracles import dense_scipy, exact_arithmetic
from ..support.problem import Problem

# The twin takes up to 111 rows and 1024 columns.
SHAPES = [(1, 1), (2, 7), (9, 9), (11, 5), (63, 65), (111, 111), (112, 112), (4, 1024), (4, 1025)]

each_shape = pytest.mark.parametrize("shape", SHAPES, ids=str)


def lapjv_pairs(cost, limit):
    """The pairs from `lapjv`, whose other results must describe them too."""
    total, x, y = sparsekm.lap.lapjv(cost, extend_cost=True, cost_limit=limit)
    rows = np.flatnonzero(x >= 0)
    cols = x[rows].astype(np.int64)
    assert y[cols].tolist() == rows.tolist()
    assert np.count_nonzero(y >= 0) == rows.size
    assert total == pytest.approx(cost[rows, cols].sum(dtype=float), rel=1e-12, abs=0)
    return rows, cols


@each_shape
@pytest.mark.parametrize("kind", ["dense", "fortran", "strided"])
def test_a_full_matching_has_the_pairs_of_solve(rng, kind, shape):
    for family in families.ties, families.tenths, families.products, families.gated:
        cost, maximize = family(rng, shape).matrix(kind), rng.random() < 0.5
        _, cols = sparsekm.linear_sum_assignment(cost, maximize)
        assert cols.tolist() == sparsekm.solve(cost, maximize=maximize).cols.tolist()


@each_shape
@pytest.mark.parametrize("limit", [-1, 0.05, 0.3, 2])
def test_a_limit_gives_the_pairs_of_solve(rng, limit, shape):
    cost = families.thinned(rng, families.plane(rng, shape), 0.7, feasible=False).matrix()
    rows, cols = lapjv_pairs(cost, limit)
    result = sparsekm.solve(cost, cost_limit=limit)
    assert (rows.tolist(), cols.tolist()) == (result.rows.tolist(), result.cols.tolist())


@pytest.mark.parametrize("limit", [0, 1, 2, 5])
def test_ties_with_the_limit_make_the_most_pairs(rng, limit):
    for _ in range(150):
        cost = rng.integers(0, 12, rng.integers(1, 12, 2))
        # In these units a pair earns 1 more than the limit gives it, which only breaks ties.
        rewarded = Problem.of(100 * cost, cost_limit=100 * limit + 1)
        assert_as_good_as(rewarded, lapjv_pairs(cost.astype(float), limit), dense_scipy(rewarded))


@pytest.mark.parametrize("family", [families.near_ties, families.tiny, families.huge])
def test_awkward_numbers_under_a_limit_are_exact(rng, family):
    for _ in range(20):
        problem = family(rng, rng.integers(1, 12, 2)).asking("limit", quantile=rng.random())
        pairs = lapjv_pairs(problem.matrix(), problem.cost_limit)
        assert_as_good_as(problem, pairs, exact_arithmetic(problem))


def test_ties_under_a_limit_fall_alike_on_every_instruction_set(rng, on_every_instruction_set):
    cost = rng.integers(0, 30, (63, 70)).astype(float)
    first, *others = on_every_instruction_set(lambda: lapjv_pairs(cost, 1.5)[1].tolist())
    assert all(other == first for other in others)


@pytest.mark.parametrize("invalid", [np.nan, -np.inf])
def test_an_invalid_entry_is_refused_in_a_row_that_is_over_the_limit(invalid):
    for place in np.ndindex(5, 5):
        cost = np.ones((5, 5))
        cost[place] = invalid
        with pytest.raises(ValueError, match="invalid numeric entries"):
            sparsekm.lap.lapjv(cost, cost_limit=0.5)


def test_a_shortage_is_infeasible_only_without_a_limit():
    cost = np.array([[2, np.inf, np.inf], [1, np.inf, np.inf], [0, 3, 4]])
    assert sparsekm.lap.lapjv(cost, cost_limit=9)[1].tolist() == [-1, 0, 1]
    with pytest.raises(sparsekm.InfeasibleError):
        sparsekm.lap.lapjv(cost)
