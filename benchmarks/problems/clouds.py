"""Pairs of point clouds."""

from collections.abc import Callable

import numpy as np

from .families import Rng

Clouds = tuple[np.ndarray, np.ndarray]


def uniform(rng: Rng, n: int) -> Clouds:
    return rng.random((n, 2)), rng.random((n, 2))


def cube(rng: Rng, n: int) -> Clouds:
    return rng.random((n, 3)), rng.random((n, 3))


def unequal(rng: Rng, n: int) -> Clouds:
    return rng.random((n * 9 // 10, 2)), rng.random((n, 2))


def clusters(rng: Rng, n: int) -> Clouds:
    """From one Gaussian to ten tight ones."""
    centres = 2 * rng.standard_normal((10, 2))
    return rng.standard_normal((n, 2)), rng.normal(centres[rng.integers(10, size=n)], 0.1)


def far_apart(rng: Rng, n: int) -> Clouds:
    return rng.random((n, 2)), rng.random((n, 2)) + 10


def jittered(rng: Rng, n: int) -> Clouds:
    """Each point has moved by less than the spacing."""
    points = rng.random((n, 2))
    return points, rng.permutation(rng.normal(points, 0.3 / np.sqrt(n)))


def duplicates(rng: Rng, n: int) -> Clouds:
    """About 20 copies of each point of a grid."""
    return tuple(rng.integers(round(np.sqrt(n / 20)), size=(2, n, 2)).astype(float))


def few_places(rng: Rng, n: int) -> Clouds:
    return tuple(rng.integers(4, size=(2, n, 2)).astype(float))


def collinear(rng: Rng, n: int) -> Clouds:
    return tuple(rng.random((2, n, 1)) * [0.6, 0.8])


def line(rng: Rng, n: int) -> Clouds:
    return rng.random((n, 1)), rng.random((n, 1))


def unequal_line(rng: Rng, n: int) -> Clouds:
    return rng.random((n * 9 // 10, 1)), rng.random((n, 1))


def gaussian(rng: Rng, n: int, dimensions: int) -> Clouds:
    return tuple(rng.standard_normal((2, n, dimensions)))


def topics(rng: Rng, n: int, dimensions: int) -> Clouds:
    """As real embeddings are: in uneven clusters, off the origin, and widest on a few axes."""
    widths = 1 / np.sqrt(np.arange(1, dimensions + 1))
    centres = rng.standard_normal((50, dimensions)) + 1
    return tuple(widths * rng.normal(centres[rng.integers(50, size=(2, n))], 0.7))


CLOUDS: dict[str, Callable[[Rng, int], Clouds]] = {
    build.__name__: build
    for build in (
        *(uniform, cube, unequal, clusters, far_apart, jittered),
        *(duplicates, few_places, collinear, line, unequal_line),
    )
}
