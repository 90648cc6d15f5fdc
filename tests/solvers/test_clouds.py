"""The ways of solving points that never measure most distances: sorting, a tree and rounding."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import sparsekm

METRICS = ["euclidean", "sqeuclidean", "cityblock"]


def assert_solves_as_the_matrix(a, b, metric, **options):
    cost = cdist(a, b, metric)
    result = sparsekm.solve_points(a, b, metric=metric, **options)
    assert result.verify(cost)
    assert result.objective == pytest.approx(sparsekm.solve(cost, **options).objective, rel=1e-11)
    return result


def planar(rng, kind, n=1100):
    a, b = rng.random((2, n, 2))
    return {
        "uniform": (a, b),
        "unequal": (a, np.vstack([b, b[:300] ** 2])),
        "tall": (np.vstack([a, a[:9] / 2]), b),
        "far from the origin": (a + 1e9, b + 1e9),
        "far apart": (a, b + 50),
        "copies": (np.floor(8 * a), np.floor(8 * b)),
        "collinear": (a[:, :1] * [3, 4], b[:, :1] * [3, 4]),
        "many scales": (a**8, b**8),
        "tiny": (1e-130 * a, 1e-130 * b),
        "on a line": (a[:, :1], np.vstack([b, b[:50] / 3])[:, :1]),
    }[kind]


KINDS = ["uniform", "unequal", "tall", "far from the origin", "far apart", "copies", "collinear"]


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("kind", [*KINDS, "many scales", "tiny", "on a line"])
def test_a_tree_finds_the_optimum(rng, kind, metric):
    assert_solves_as_the_matrix(*planar(rng, kind), metric)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("kind", ["uniform", "unequal", "copies"])
def test_a_tree_finds_the_maximum(rng, kind, metric):
    assert_solves_as_the_matrix(*planar(rng, kind), metric, maximize=True)


@pytest.mark.parametrize("options", [{"cost_limit": 0.9}, {"partial": True}], ids=str)
def test_a_tree_serves_other_goals(rng, options):
    a, b = rng.random((2, 1100, 2))
    assert_solves_as_the_matrix(a, b + 0.5, "euclidean", **options)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_large_cloud_is_proved_and_has_the_same_pairs_on_any_threads(rng, dimensions):
    a, b = rng.random((2, 6001, dimensions))
    one, two = (sparsekm.solve_points(a, b, metric="sqeuclidean", threads=k) for k in (1, 2))
    assert one.verify_points(a, b, metric="sqeuclidean")
    assert (one.cols == two.cols).all()
    assert one.stats == two.stats


@pytest.mark.parametrize("seconds", [0, 0.003])
def test_a_tree_that_runs_out_of_time_gives_a_true_bound(rng, seconds):
    a, b = rng.random((2, 3000, 2))
    early = sparsekm.solve_points(a, b, time_limit=seconds)
    assert early.bound <= sparsekm.solve_points(a, b).total * (1 + 1e-12)
    assert len(set(early.cols)) == len(early.rows)


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("n", [1, 2, 300])
def test_points_on_a_line_need_no_search(rng, n, metric, maximize):
    for a, b in rng.random((2, n, 1)), rng.integers(9, size=(2, n, 1)):
        result = assert_solves_as_the_matrix(a, b, metric, maximize=maximize)
        assert result.stats["searches"] == 0


def embedded(rng, kind, dimensions):
    a, b = rng.standard_normal((2, 250, dimensions))
    centres = 1e4 * rng.standard_normal((3, dimensions))
    return {
        "gaussian": (a, b[:237]),
        "tight clusters": (a + centres[np.arange(250) % 3], b + centres[rng.integers(3, size=250)]),
        "an outlier": (np.vstack([a[1:], 1e12 * a[:1]]), b),
        "copies": (a[rng.integers(5, size=250)], b[rng.integers(5, size=250)]),
        "opposite": (np.ones_like(a) + a / 1e3, b / 1e3 - 1),
        "huge": (1e100 * a, 1e100 * b),
    }[kind]


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("dimensions", [5, 131])
@pytest.mark.parametrize(
    "kind", ["gaussian", "tight clusters", "an outlier", "copies", "opposite", "huge"]
)
def test_rounded_embeddings_give_the_exact_optimum(rng, kind, dimensions, maximize):
    for metric in "euclidean", "sqeuclidean", "cosine":
        assert_solves_as_the_matrix(*embedded(rng, kind, dimensions), metric, maximize=maximize)


def test_embeddings_take_capacities(rng):
    a, b = rng.standard_normal((2, 600, 20))
    assert_solves_as_the_matrix(a, b[:40] + 1, "sqeuclidean", col_capacity=15)


def test_a_row_that_holds_its_best_embedding_still_finds_the_next(rng):
    a = rng.standard_normal((40, 64))
    b = np.vstack([a, 1e-4 * rng.standard_normal((100, 64))])
    assert_solves_as_the_matrix(a, b, "euclidean", row_capacity=2)


@pytest.mark.parametrize("maximize", [False, True])
def test_a_far_point_on_a_line_costs_the_others_no_digits(rng, maximize):
    for a, b in rng.random((8, 2, 50, 1)):
        a[0] = -1e9
        assert_solves_as_the_matrix(a, b, "euclidean", maximize=maximize)
