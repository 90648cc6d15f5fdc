"""A KD-tree that lists the pairs of points that may cost less than the sum of their bars.

Each node has a box around its points and a plane above their bars. Duals vary smoothly with the
points, so a plane bounds them far better than their maximum does. A query point leaves a node
unopened if its cost less that plane stays above its own bar all over the box.
"""

import math
import sys
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from .._core import Metric
from .._types import Array, Floats, Indices

_LEAF = 8  # the most points in one: fewer make more levels, and more make more distances
_PIECE = 1 << 14  # nodes tested at a time: enough to hide NumPy's overhead, few enough for cache
_ROUNDING = 2.0**-48  # the most that a bound is off by, as a share of the sizes of its terms
_FLAT = 1e-10  # a plane is level in any direction that has less than this share of the variance

# The least of sign * cost(corner + s) - slope . s over 0 <= s <= width, or less. The arguments
# are the corner, the width and the slope, each with a row for each dimension.
Least: TypeAlias = Callable[[Floats, Floats, Floats], Floats]


class _Level(NamedTuple):
    """Node k, with children 2k and 2k + 1, has no bar above height + slope . (point - corner)."""

    corner: Floats
    width: Floats
    slope: Floats
    height: Floats


class PointTree:
    def __init__(self, points: Floats, metric: Metric) -> None:
        is_on_a_line = metric is Metric.euclidean and points.shape[1] == 1
        self._metric = Metric.cityblock if is_on_a_line else metric  # whose bounds are exact
        self._depth = max(0, math.ceil(math.log2(len(points) / _LEAF)))
        # Some points are listed twice, so that the nodes of a level are of one size.
        size = -(-len(points) >> self._depth) << self._depth
        self._order = np.arange(size) * len(points) // size
        self._points = points.T.take(self._order, axis=1)
        for level in range(self._depth):
            self._halve(1 << level)

    def pairs_below(
        self, queries: Floats, sign: int, query_bars: Floats, bars: Floats
    ) -> Iterator[tuple[Indices, Indices]]:
        """A column of queries, and a leaf's points beside each. It may list more than it must."""
        least, coordinates = _LEAST[self._metric, sign], np.ascontiguousarray(queries.T)
        bars = bars[self._order]
        levels = [self._level(1 << level, bars) for level in range(self._depth + 1)]
        leaves = self._order.reshape(1 << self._depth, -1)
        query_bars = query_bars + _ROUNDING * np.abs(query_bars)
        nearby = np.argsort(self._leaves_near(coordinates, levels))  # so that nodes stay in cache
        stack: list[tuple[int, Array, Array]] = [(0, nearby, np.zeros_like(nearby))]
        while stack:
            level, rows, nodes = stack.pop()
            if len(rows) > _PIECE:
                half = len(rows) // 2
                stack += [(level, rows[half:], nodes[half:]), (level, rows[:half], nodes[:half])]
                continue
            corner, width, slope, height = (x.take(nodes, axis=-1) for x in levels[level])
            bounds = least(corner - coordinates.take(rows, axis=1), width, slope) - height
            opened = np.flatnonzero(~(bounds >= query_bars[rows]))  # NaN too
            rows, nodes = rows[opened], nodes[opened]
            if level == self._depth:
                yield rows[:, None], leaves[nodes]
            elif len(rows):
                stack.append((level + 1, rows.repeat(2), (2 * nodes[:, None] + [0, 1]).ravel()))

    def _halve(self, nodes: int) -> None:
        points = self._points.reshape(len(self._points), nodes, -1)
        along = points[np.ptp(points, axis=2).argmax(axis=0), np.arange(nodes)]
        size = along.shape[1]
        places = np.argpartition(along, size // 2, axis=1) + size * np.arange(nodes)[:, None]
        self._order = self._order[places.ravel()]
        self._points = self._points.take(places.ravel(), axis=1)

    def _level(self, nodes: int, bars: Floats) -> _Level:
        points, bars = self._points.reshape(len(self._points), nodes, -1), bars.reshape(nodes, -1)
        corner = points.min(axis=2)
        offsets = points - corner[:, :, None]
        width = offsets.max(axis=2)
        slope = _fitted_slopes(offsets, width, bars)
        if self._metric is not Metric.sqeuclidean:  # no steeper than a distance
            steepness = _norm(slope) if self._metric is Metric.euclidean else np.abs(slope)
            slope /= np.maximum(steepness, 1)
        height = (bars - np.einsum("dk,dkp->kp", slope, offsets)).max(axis=1)
        across = width * width if self._metric is Metric.sqeuclidean else width
        sizes = np.abs(height) + (np.abs(slope) * width + across).sum(axis=0)
        return _Level(corner, width, slope, height + _ROUNDING * sizes)

    def _leaves_near(self, coordinates: Floats, levels: list[_Level]) -> Indices:
        nodes = np.zeros(coordinates.shape[1], np.int64)
        for level in levels[1:]:
            is_beyond = coordinates >= level.corner.take(2 * nodes + 1, axis=1)
            nodes = 2 * nodes + is_beyond.all(axis=0)
        return nodes


def _fitted_slopes(offsets: Floats, width: Floats, bars: Floats) -> Floats:
    """By least squares. Any slope gives a true bound, so rounding here does no harm."""
    unit = np.maximum(width.max(axis=0), sys.float_info.min)
    centred = (offsets - offsets.mean(axis=2, keepdims=True)) / unit[:, None]
    spread = np.einsum("ckp,dkp->kcd", centred, centred)
    trend = np.einsum("dkp,kp->kd", centred, bars - bars[:, :1])
    slopes = np.einsum("kcd,kd->ck", np.linalg.pinv(spread, _FLAT, hermitian=True), trend) / unit
    return np.where(np.isfinite(slopes), slopes, 0)


def _sum(terms: Array) -> Floats:
    sums: Floats = terms.sum(axis=0)
    return sums


def _norm(vectors: Floats) -> Floats:
    """With a floor, for squares that underflow and so that it can divide."""
    return np.sqrt(_sum(vectors * vectors) + sys.float_info.min)


def _clip(values: Floats, width: Floats) -> Floats:
    return np.minimum(np.maximum(values, 0), width)


def _least_square(corner: Floats, width: Floats, slope: Floats) -> Floats:
    best = _clip(slope / 2 - corner, width)
    return _sum((corner + best) ** 2 - slope * best)


def _least_cityblock(corner: Floats, width: Floats, slope: Floats) -> Floats:
    best = _clip(-corner, width)
    return _sum(np.abs(corner + best) - slope * best)


def _least_distance(corner: Floats, width: Floats, slope: Floats) -> Floats:
    """A distance is at least its part along any direction. Two that suit the slope are tried."""
    towards = corner + _clip(slope * _norm(corner + width / 2) - corner, width)
    towards /= _norm(towards)
    along = _sum(towards * corner + np.minimum(towards - slope, 0) * width)
    return np.maximum(along, _sum(slope * corner))


def _least_at_an_end(near: Floats, far: Floats, width: Floats, slope: Floats) -> Floats:
    """For a negated cost that is a sum of convex terms, given each at the box's two ends."""
    return -_sum(np.maximum(near, far + slope * width))


def _least_negated_square(corner: Floats, width: Floats, slope: Floats) -> Floats:
    return _least_at_an_end(corner**2, (corner + width) ** 2, width, slope)


def _least_negated_cityblock(corner: Floats, width: Floats, slope: Floats) -> Floats:
    return _least_at_an_end(np.abs(corner), np.abs(corner + width), width, slope)


def _least_negated_distance(corner: Floats, width: Floats, slope: Floats) -> Floats:
    """A distance d is at most (d * d / r + r) / 2 for any r > 0, and close to it for r near d."""
    near, far = corner**2, (corner + width) ** 2
    twice = np.sqrt(2 * _sum(near + far) + 4 * sys.float_info.min)
    return _least_at_an_end(near / twice, far / twice, width, slope) - twice / 4


_LEAST: dict[tuple[Metric, int], Least] = {
    (Metric.sqeuclidean, 1): _least_square,
    (Metric.cityblock, 1): _least_cityblock,
    (Metric.euclidean, 1): _least_distance,
    (Metric.sqeuclidean, -1): _least_negated_square,
    (Metric.cityblock, -1): _least_negated_cityblock,
    (Metric.euclidean, -1): _least_negated_distance,
}
