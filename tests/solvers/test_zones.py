"""Large bands and graphs of neighbours, whose auction is reordered and runs in zones."""

import numpy as np
import pytest
from scipy import sparse

import sparsekm
from benchmarks.problems.families import banded, nearest

from ..support.checks import assert_same_pairs

ROWS = 2**15 + 77


def in_order(rng):
    """A band whose columns need no new order."""
    places = np.arange(ROWS)[:, None] + rng.integers(-40, 40, (ROWS, 6)) * (np.arange(6) > 0)
    rows = np.arange(ROWS).repeat(6)
    return sparse.csr_array((rng.random(len(rows)), (rows, places.ravel() % ROWS)), (ROWS, ROWS))


def with_far_entries(rng):
    far = rng.integers(ROWS, size=(2, ROWS // 50))
    return in_order(rng) + sparse.csr_array((rng.random(far.shape[1]), tuple(far)), (ROWS, ROWS))


def with_spare_columns(rng):
    return banded(rng, ROWS + 9, 6, 30)[:ROWS]


def with_ties(rng):
    cost = nearest(rng, ROWS, 6)
    cost.data = np.ceil(40 * cost.data)
    return cost.astype(np.int32)


def without_some_rows(cost, rows):
    return sparse.csr_array(sparse.diags(1.0 * ~np.isin(np.arange(ROWS), rows)) @ cost)


def assert_exact_on_any_threads(cost, **options):
    one, *others = (sparsekm.solve(cost, threads=count, **options) for count in (1, 2, 5))
    assert one.stats["bids"] > ROWS
    assert one.verify(cost)
    assert all(other.stats == one.stats for other in others)
    assert_same_pairs(one, *others)
    return one


@pytest.mark.parametrize("build", [in_order, with_far_entries, with_spare_columns, with_ties])
def test_zones_are_exact_on_any_threads(rng, build):
    assert_exact_on_any_threads(build(rng))


def test_the_new_order_does_not_steer_tied_rows_away_from_free_columns(rng):
    cost = nearest(rng, ROWS, 10)
    cost.data = np.where(cost.data < 1.5, 1.0, 2.0)
    assert assert_exact_on_any_threads(cost).stats["search_steps"] < 15 * ROWS


def test_rows_may_be_empty_or_left_out(rng):
    cost = without_some_rows(banded(rng, ROWS, 6, 30), [0, 5000, ROWS - 1])
    assert len(assert_exact_on_any_threads(cost, cost_limit=3.0).rows) <= ROWS - 3


def test_a_crosslinker_is_packed_like_its_matrix(rng):
    cost = banded(rng, ROWS, 6, 30)
    assert_same_pairs(sparsekm.solve(cost), assert_exact_on_any_threads(sparsekm.Crosslinker(cost)))


def test_a_shortage_is_named_in_the_callers_numbering(rng):
    cost = banded(rng, ROWS, 6, 30)
    cost.data[cost.indices == 1234] = 0
    cost.eliminate_zeros()
    with pytest.raises(sparsekm.InfeasibleError) as caught:
        sparsekm.solve(cost)
    rows, cols = caught.value.rows, caught.value.cols
    assert len(rows) != len(cols)
    proof = cost[rows] if len(rows) > len(cols) else cost[:, cols]
    assert proof.nnz == cost[rows][:, cols].nnz
