"""`solve_points` answers as `solve` does on the matrix from `cdist`."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import sparsekm
from sparsekm._inputs.near_pairs import near_pairs

from .support.checks import assert_bounded, assert_certified, assert_optimal, assert_same_pairs
from .support.problem import METHODS, Problem

each_metric = pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock", "cosine"])


def assert_agrees_with_cdist(a, b, metric, goal=None, **options):
    distances = cdist(a, b, metric)
    problem = Problem.of(distances, **(goal or {}))
    result = sparsekm.solve_points(a, b, metric=metric, **problem.options, **options)
    assert_optimal(problem, result)
    assert result.verify(distances)
    return result


def clouds(rng, shape, dimensions=2):
    return rng.normal(size=(shape[0], dimensions)), rng.normal(size=(shape[1], dimensions))


@each_metric
@pytest.mark.parametrize("dimensions", [2, 3, 17, 64])
@pytest.mark.parametrize("shape", [(9, 9), (23, 41), (41, 23), (205, 190)])
def test_every_metric_dimension_and_shape_agrees(rng, metric, dimensions, shape):
    a, b = clouds(rng, shape, dimensions)
    assert_agrees_with_cdist(a, b, metric, {"maximize": bool(rng.random() < 0.3)})


def test_points_on_a_line_are_matched_in_order(rng):
    a, b = clouds(rng, (300, 300), 1)
    result = sparsekm.solve_points(a, b, metric="sqeuclidean")
    np.testing.assert_array_equal(result.cols[a[:, 0].argsort()], b[:, 0].argsort())


def test_the_default_metric_is_euclidean():
    assert sparsekm.solve_points([[0, 0]], [[3, 4]]).total == 5


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("goal", [{}, {"partial": True}, {"cost_limit": 0.4}], ids=str)
def test_every_method_and_goal_agrees(rng, method, goal):
    assert_agrees_with_cdist(*clouds(rng, (60, 50)), "euclidean", goal, method=method)


@each_metric
@pytest.mark.parametrize("dimensions", [2, 3, 40])
@pytest.mark.parametrize("maximize", [False, True])
def test_a_limit_agrees_with_or_without_the_tree(rng, monkeypatch, metric, dimensions, maximize):
    listed = []

    def spy(*arguments):
        listed.append(near_pairs(*arguments))
        return listed[-1]

    monkeypatch.setattr("sparsekm._api.points.near_pairs", spy)
    for shape in (30, 25), (600, 650):
        a, b = clouds(rng, shape, dimensions)
        limit = np.quantile(cdist(a, b, metric), 0.98 if maximize else 0.02)
        assert_agrees_with_cdist(a, b, metric, {"cost_limit": limit, "maximize": maximize})
    by_tree = [pairs.shape for pairs in listed if pairs is not None]
    assert by_tree == ([] if maximize or dimensions == 40 else [(600, 650)])


@pytest.mark.parametrize("limit", [-1.0, 0.0, 1e-9])
def test_points_that_coincide_are_matched_under_any_positive_limit(rng, limit):
    a = rng.random((700, 2))
    result = assert_agrees_with_cdist(a, a[::-1], "euclidean", {"cost_limit": limit})
    assert limit == 0 or result.rows.size == (700 if limit > 0 else 0)


@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock"])
@pytest.mark.parametrize("goal", [{}, {"cost_limit": 0.3}], ids=str)
@pytest.mark.parametrize("dimensions", [2, 20])
def test_clouds_far_from_the_origin_lose_no_digits(rng, metric, goal, dimensions):
    a, b = clouds(rng, (200, 200), dimensions)
    assert_agrees_with_cdist(a / dimensions + 1e9, b / dimensions + 1e9, metric, goal)


@pytest.mark.parametrize("metric", ["euclidean", "cosine"])
@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_coordinates_whose_squares_are_out_of_range_keep_their_pairs(rng, metric, scale):
    a, b = clouds(rng, (50, 50), 3)
    scaled = sparsekm.solve_points(a * scale, b * scale, metric=metric)
    assert_same_pairs(sparsekm.solve_points(a, b, metric=metric), scaled)


@pytest.mark.parametrize(
    "convert",
    [np.float32, np.int64, np.asfortranarray, np.ndarray.tolist],
    ids=lambda convert: convert.__name__,
)
def test_other_types_and_layouts_are_accepted(rng, convert):
    a, b = clouds(rng, (20, 25))
    assert_agrees_with_cdist(convert(a * 100), convert(b * 100), "euclidean")


@each_metric
def test_scaling_kernels_and_threads_give_the_same_pairs(rng, metric, on_every_instruction_set):
    a, b = clouds(rng, (501, 501), 3)
    b += 2

    def solve(threads):
        return sparsekm.solve_points(a, b, metric=metric, threads=threads)

    result = assert_agrees_with_cdist(a, b, metric)
    assert result.stats["scaling_rounds"] > 0
    assert_same_pairs(result, solve(2), solve(8), *on_every_instruction_set(lambda: solve(1)))


def test_a_start_and_a_time_limit_apply(rng):
    a, b = clouds(rng, (300, 300))
    stopped = sparsekm.solve_points(a, b, time_limit=0)
    assert not stopped.optimal
    assert_bounded(Problem.of(cdist(a, b)), stopped)
    start = sparsekm.solve_points(a, b)
    a[0] += 1
    assert 0 < assert_agrees_with_cdist(a, b, "euclidean", start=start).stats["rematched"] < 10


def test_many_particles_with_few_candidates_are_matched(rng):
    count = 50_000
    a = rng.random((count, 2)) * np.sqrt(count)
    b = rng.permutation(a + rng.normal(scale=0.3, size=a.shape))
    result = sparsekm.solve_points(a, b, cost_limit=1.8)
    near = KDTree(a).sparse_distance_matrix(KDTree(b), 1.8, output_type="coo_matrix")
    assert_certified(Problem.of(near, cost_limit=1.8), result)


@pytest.mark.parametrize("goal", [{}, {"cost_limit": 1.0}], ids=str)
@pytest.mark.parametrize("shape", [(0, 0), (0, 3), (3, 0)])
def test_an_empty_cloud_gives_an_empty_matching(rng, shape, goal):
    assert_agrees_with_cdist(*clouds(rng, shape), "euclidean", goal)


@pytest.mark.parametrize("count", [0, 2])
def test_cosine_takes_read_only_points(count):
    points = np.full((count, 3), 2.0)
    points.flags.writeable = False
    assert len(sparsekm.solve_points(points, points, metric="cosine").rows) == count


@pytest.mark.parametrize(
    ("a", "b", "metric", "reason"),
    [
        ([[1, 2]], [[1, 2, 3]], "euclidean", "dimension|coordinates"),
        ([[[1, 2]]], [[1, 2]], "euclidean", "2-D"),
        ([[1, np.nan]], [[1, 2]], "euclidean", "finite"),
        ([[1, 2]], [[np.inf, 2]], "cityblock", "finite"),
        ([[0, 0]], [[1, 2]], "cosine", "zero"),
        ([[1, 2]], [[0, 0]], "cosine", "zero"),
        ([[1, 2]], [[1, 2]], "hamming", "metric"),
        ([[1e200, 0]], [[-1e200, 0]], "sqeuclidean", "overflow|large|far"),
    ],
)
def test_bad_clouds_get_a_clear_error(a, b, metric, reason):
    for goal in {}, {"cost_limit": 1.0}:
        with pytest.raises(ValueError, match=reason):
            sparsekm.solve_points(a, b, metric=metric, **goal)


NOW = 17 * 10**17  # nanoseconds since 1970

HOLDERS = {
    "lists": lambda column: [[value] for value in column],
    "int64": lambda column: np.array(column)[:, None],
    "uint64": lambda column: np.array(column, np.uint64)[:, None],
    "times": lambda column: np.array(column, "M8[ns]")[:, None],
    "a frame of times": lambda column: pd.DataFrame({"t": np.array(column, "M8[ns]")}),
    "times in a zone": lambda column: pd.DataFrame({"t": pd.to_datetime(column, utc=True)}),
    "lists with a float": lambda column: [[value, 0.5] for value in column],
    "a frame with floats": lambda column: pd.DataFrame({"t": column, "x": 0.5}),
}


@pytest.mark.parametrize("holder", HOLDERS)
@pytest.mark.parametrize("metric", ["euclidean", "sqeuclidean", "cityblock"])
@pytest.mark.parametrize("far", [[], [1]], ids=["close together", "years apart"])
def test_integer_coordinates_are_subtracted_exactly(holder, metric, far):
    a, b = map(HOLDERS[holder], ([NOW, NOW + 100, *far], [NOW + 101, NOW + 1, *far]))
    result = sparsekm.solve_points(a, b, metric=metric)
    assert (result.cols.tolist()[:2], result.total) == ([1, 0], 2)


def test_integers_are_compared_exactly_with_floats():
    assert sparsekm.solve_points([[2**60 + 3]], np.array([[2.0**60]])).total == 3


def test_many_events_over_years_are_matched_exactly_under_a_limit(rng):
    a = rng.integers(0, NOW, (12_000, 1))
    delays = rng.integers(1, 10, a.shape)
    result = sparsekm.solve_points(a, a + delays, cost_limit=10)
    assert (len(result.rows), result.total) == (len(a), delays.sum())
    with pytest.raises(ValueError, match="would round"):
        sparsekm.solve_points(a, a + delays)


@pytest.mark.parametrize("other", ["M8[ns]", "m8[s]", "i8"])
def test_times_of_another_unit_or_kind_are_refused_by_name(other):
    seconds = np.array([[0], [5]], "M8[s]")
    with pytest.raises(TypeError, match=r"datetime64\[s\]"):
        sparsekm.solve_points(pd.DataFrame(seconds), pd.DataFrame(seconds.astype(other)))


@pytest.mark.parametrize(
    "a",
    [
        pd.DataFrame(np.array([[1], ["NaT"]], "m8[s]")),
        pd.DataFrame({"x": [1, None]}, dtype="Int64"),
        list(np.ma.masked_equal([[1], [2]], 2)),
    ],
    ids=["NaT", "NA", "masked row"],
)
def test_a_missing_coordinate_is_refused(a):
    with pytest.raises(ValueError, match=r"a\[1\] is not"):
        sparsekm.solve_points(a, a)


@each_metric
@pytest.mark.parametrize("nothing", [[], (), np.array([]), pd.DataFrame()], ids=type)
def test_a_cloud_with_no_points_needs_no_dimensions(metric, nothing):
    for a, b in (nothing, [[1, 2]]), ([[1, 2]], nothing), (nothing, nothing):
        result = sparsekm.solve_points(a, b, metric=metric, cost_limit=5)
        assert len(result.rows) == 0
        assert (len(result.unmatched_rows), len(result.unmatched_cols)) == (len(a), len(b))
