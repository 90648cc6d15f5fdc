"""`verify_points` says what `verify` says of the matrix, and reads little of it."""

import pickle
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import sparsekm
from sparsekm._inputs.clouds import Clouds, make_clouds
from sparsekm._verify import Distances

from .support.claims import claiming, loss_of
from .support.problem import Problem

pytestmark = pytest.mark.filterwarnings("error")

METRICS = ["euclidean", "sqeuclidean", "cityblock", "cosine"]
each_metric = pytest.mark.parametrize("metric", METRICS)
each_direction = pytest.mark.parametrize("maximize", [False, True])

CLOUDS = {
    "uniform": lambda rng, shape: rng.random(shape),
    "clusters": lambda rng, shape: rng.integers(1, 4, shape) + 1e-3 * rng.random(shape),
    "duplicates": lambda rng, shape: rng.integers(1, 4, shape).astype(float),
    "on a line": lambda rng, shape: 1 + rng.random((shape[0], 1)) * np.arange(1, shape[1] + 1),
    "far from the origin": lambda rng, shape: 1e9 + rng.random(shape),
    "tiny": lambda rng, shape: 1e-140 * rng.random(shape),
    "huge": lambda rng, shape: 1e150 * rng.random(shape),
}


@each_metric
@pytest.mark.parametrize("cloud", CLOUDS)
def test_no_pair_below_its_bars_is_left_out(rng, cloud, metric):
    """Each row's bar lets its best entries through, by a hair."""
    for dimensions, sign in zip([1, 2, 3, 7] * 2, [1] * 4 + [-1] * 4, strict=True):
        a, b = (CLOUDS[cloud](rng, (count, dimensions)) for count in (60, 150))
        clouds = make_clouds(a, b, metric)
        costs = sign * clouds.costs_between(np.arange(60)[:, None], np.arange(150))
        for col_bars in np.zeros(150), costs[0], costs.min(axis=0), rng.permutation(costs[0]):
            row_bars = (costs - col_bars).min(axis=1) + 2.0**-50 * np.abs(costs).max()
            missing = costs - col_bars < row_bars[:, None] - 2.0**-51 * np.abs(costs).max()
            for rows, cols, _ in Distances(clouds).chunks_below(sign, row_bars, col_bars):
                missing[rows, cols] = False
            assert not missing.any()


@each_metric
@each_direction
@pytest.mark.parametrize("dimensions", [2, 3, 20])
def test_the_best_pairs_are_accepted_and_those_of_moved_points_are_not(
    rng, metric, maximize, dimensions
):
    a, b = rng.normal(size=(70, dimensions)), rng.normal(size=(50, dimensions))
    cost, moved = cdist(a, b, metric), a + 0.3 * rng.normal(size=a.shape)
    middle = float(np.median(cost))
    for options in (
        {},
        {"cost_limit": middle},
        {"col_capacity": 3, "col_minimum": 1, "partial": True},
        {"row_capacity": 2, "unmatched_row_cost": (2 * middle * rng.random(70)).tolist()},
    ):
        problem = Problem.asked(cost, maximize=maximize, **options)
        result, other = (
            sparsekm.solve_points(x, b, metric=metric, **problem.options) for x in (a, moved)
        )
        assert pickle.loads(pickle.dumps(result)).verify_points(a, b, metric=metric) is True
        assert loss_of(problem, other, (result.rows, result.cols)) > 0
        for duals in result, other:
            claim = claiming(problem, duals, other.rows, other.cols)
            assert claim.verify_points(a, b, metric=metric) is False


@each_metric
@pytest.mark.parametrize("dimensions", [2, 9])
def test_a_spare_point_that_undercuts_a_pair_by_a_little_is_noticed(rng, metric, dimensions):
    a, b = rng.normal(size=(600, dimensions)), rng.normal(size=(700, dimensions))
    result = sparsekm.solve_points(a, b, metric=metric)
    assert result.verify_points(a, b, metric=metric)
    row = result.col_duals[result.cols].argmax()  # its column has no price
    b[result.unmatched_cols[-1]] = 1e-4 * a[row] + (1 - 1e-4) * b[result.cols[row]]
    assert not result.verify_points(a, b, metric=metric)


@each_metric
@pytest.mark.parametrize("dimensions", [2, 6])
def test_a_cloud_matches_itself_at_no_cost(rng, metric, dimensions):
    a = rng.integers(1, 9, (100, dimensions))
    result = sparsekm.solve_points(a, a[::-1], metric=metric)
    shifted = replace(result, row_duals=result.row_duals + 1, col_duals=result.col_duals - 1)
    assert result.verify_points(a, a[::-1], metric=metric)
    assert shifted.verify_points(a, a[::-1], metric=metric)


@pytest.mark.parametrize("dimensions", [2, 6])
def test_a_huge_limit_hides_no_worse_answer(rng, dimensions):
    a, b = rng.random((40, dimensions)), rng.random((30, dimensions))
    problem, result = Problem.of(cdist(a, b), cost_limit=1e17), sparsekm.solve_points(a, b)
    limited = sparsekm.solve_points(a, b, cost_limit=1e17)
    assert limited.verify_points(a, b)
    swapped = result.cols[np.r_[1, 0, 2:30]]
    assert not claiming(problem, limited, result.rows, swapped).verify_points(a, b)


@pytest.mark.parametrize("metric", METRICS[:3])
def test_integers_that_floats_would_round_are_told_apart(metric):
    a = np.r_[0, 2**62 + 10 * np.arange(30)][:, None]
    b = np.r_[a + 3, [[2**61]]]
    result = sparsekm.solve_points(a, b, metric=metric)
    assert result.verify_points(a, b, metric=metric)
    b[-1] = a[17] + 1
    assert not result.verify_points(a, b, metric=metric)


def test_empty_clouds_pass_and_clouds_of_other_sizes_do_not():
    points = [[0, 1], [2, 3]]
    for a, b in ([], []), ([], points), (points, []):
        result = sparsekm.solve_points(a, b, cost_limit=1)
        assert result.verify_points(a, b)
        assert not result.verify_points(points, points)
    with pytest.raises(ValueError, match="metric"):
        result.verify_points(points, [], metric="manhattan")


@pytest.mark.parametrize(
    ("metric", "shift", "maximize"),
    [
        ("euclidean", 0, False),
        ("sqeuclidean", 2, False),
        ("sqeuclidean", 0, True),
        ("cityblock", 0, False),
        ("cityblock", 2, False),  # every matching ties
        ("cityblock", 2, True),
    ],
)
def test_few_distances_in_the_plane_are_computed(rng, monkeypatch, metric, shift, maximize):
    a, b = rng.random((2, 1500, 2))
    result = sparsekm.solve_points(a, b + shift, metric=metric, maximize=maximize)
    counts, costs = [], Clouds.costs

    def counted(clouds, differences):
        counts.append(differences.size // 2)
        return costs(clouds, differences)

    monkeypatch.setattr(Clouds, "costs", counted)
    assert result.verify_points(a, b + shift, metric=metric)
    assert len(a) <= sum(counts) < 60 * len(a)


def test_many_dimensions_take_less_memory_than_the_matrix(rng):
    a, b = rng.normal(size=(2, 2000, 12))
    result = sparsekm.solve_points(a, b)
    tracemalloc.start()
    try:
        assert result.verify_points(a, b)
        assert tracemalloc.get_traced_memory()[1] < 8 * len(a) * len(b) / 2
    finally:
        tracemalloc.stop()
