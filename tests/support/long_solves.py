"""Calls that take far longer than a test waits for them, and next to no memory."""

from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import sparsekm


def contested_view(size):
    """c[i, j] = (i + j)², which is as hard as i * j, as a view of one vector.

    The anti-diagonal is optimal.
    """
    return sliding_window_view(np.arange(2.0 * size - 1) ** 2, size)


def _matrix(method, size, **options):
    return sparsekm.solve(contested_view(size), method=method, **options)


def _points(**options):
    a, b = np.random.default_rng(0).normal(size=(2, 200_000, 2))
    return sparsekm.solve_points(a, b + 2, metric="sqeuclidean", **options)


def _batch(count, size, **options):
    return sparsekm.solve_batch([contested_view(size)] * count, **options)


# Each takes the options of `solve`.
LONG_SOLVES = {
    "auto": partial(_matrix, "auto", 200_000),
    "km": partial(_matrix, "km", 4000),
    "skm": partial(_matrix, "skm", 5000),
    "pkm": partial(_matrix, "pkm", 4000),
    "spkm": partial(_matrix, "spkm", 4000),
    "points": _points,
    "batch of large": partial(_batch, 4, 200_000),
    "batch of small": partial(_batch, 20_000, 150),
}
