"""The costs between two clouds of points, as entries that are never all held or even computed."""

import math
import sys
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from .._core import Metric
from .._inputs.clouds import Clouds
from .._inputs.formats import Triplets
from .._types import Array, Floats, Indices, Shape
from .point_tree import PointTree

_TREE_DIMENSIONS = 4  # beyond this, a tree prunes too little to beat whole blocks
_COORDINATES = 1 << 17  # of differences at a time
_BLOCK = 512  # points of each cloud in a block of estimates: a matrix product needs many of both
_ROUNDING = 2.0**-50  # of an estimate for each dimension, as a share of its largest term

Pairs = tuple[Indices, Indices]


class Distances:
    """The methods of `Entries`, and two that spare a pass over all of them."""

    def __init__(self, clouds: Clouds) -> None:
        self._clouds, self._dimensions = clouds, clouds.a.shape[1]
        self.shape: Shape = len(clouds.a), len(clouds.b)

    def chunks(self) -> Iterator[Triplets]:
        side = max(1, math.isqrt(_COORDINATES // self._dimensions))
        for rows, cols in self._blocks(side):
            yield rows[:, None], cols, self._clouds.costs_between(rows[:, None], cols)

    def costs_of(self, rows: Indices, cols: Indices) -> Array:
        pieces = 1 + len(rows) * self._dimensions // _COORDINATES
        split = (np.array_split(members, pieces) for members in (rows, cols))
        return np.concatenate(list(map(self._clouds.costs_between, *split)))

    def reachable_cols(self, free_rows: Indices, row_of_col: Indices) -> Array:
        return np.full(len(row_of_col), len(free_rows) > 0)

    def chunks_below(self, sign: int, row_bars: Floats, col_bars: Floats) -> Iterator[Triplets]:
        """Each entry whose cost, times the sign, is below the sum of its bars, and some others."""
        if 0 in self.shape:
            return
        clouds = self._clouds
        bars = row_bars / clouds.scale + self._effect_of_tails(), col_bars / clouds.scale
        if self._dimensions <= _TREE_DIMENSIONS:
            for rows, cols in self._tree.pairs_below(clouds.a, sign, *bars):
                yield rows, cols, clouds.costs_between(rows, cols)
        else:
            for rows, cols in self._pairs_below_by_blocks(sign, *bars):
                yield rows, cols, self.costs_of(rows, cols)

    def chunks_with_the_least(self) -> Iterator[Triplets]:
        """Some entries, among them the least that is not 0."""
        if self._dimensions > _TREE_DIMENSIONS or self._clouds.tails is not None or 0 in self.shape:
            yield from self.chunks()
            return
        from scipy.spatial import KDTree

        distinct, first = np.unique(self._clouds.b, axis=0, return_index=True)
        norm = 1 if self._clouds.metric is Metric.cityblock else 2
        _, nearest = KDTree(distinct).query(self._clouds.a, k=2, p=norm)
        rows, cols = np.arange(self.shape[0])[:, None], first.take(nearest, mode="clip")
        yield rows, cols, self._clouds.costs_between(rows, cols)

    @cached_property
    def _tree(self) -> PointTree:
        return PointTree(self._clouds.b, self._clouds.metric)

    def _blocks(self, side: int) -> Iterator[Pairs]:
        rows, cols = (np.split(np.arange(n), range(side, n, side)) for n in self.shape)
        return ((some_rows, some_cols) for some_rows in rows for some_cols in cols)

    def _pairs_below_by_blocks(self, sign: int, rows: Floats, cols: Floats) -> Iterator[Pairs]:
        room = _ROUNDING * (self._dimensions + 4)
        row_bars, col_bars = rows + room * np.abs(rows), cols + room * np.abs(cols)
        for some_rows, some_cols in self._blocks(_BLOCK):
            least = self._least(self._clouds.a[some_rows], self._clouds.b[some_cols], sign, room)
            i, j = np.nonzero(~(least >= row_bars[some_rows, None] + col_bars[some_cols]))
            yield some_rows[i], some_cols[j]

    def _least(self, a: Floats, b: Floats, sign: int, room: float) -> Floats:
        """No more than the sign times each distance, apart from rounding relative to it."""
        if self._clouds.metric is Metric.cityblock:
            from scipy.spatial.distance import cdist

            return sign * cdist(a, b, "cityblock")
        a, b = a - b[0], b - b[0]
        of_a, of_b = ((1 - sign * room) * np.einsum("ij,ij->i", x, x) for x in (a, b))
        squares: Floats = (-2 * a) @ b.T
        squares += of_a[:, None] - sign * sys.float_info.min
        squares += of_b
        is_root = self._clouds.metric is Metric.euclidean
        return sign * (np.sqrt(np.maximum(squares, 0)) if is_root else squares)

    def _effect_of_tails(self) -> float:
        """The most that the rounding of wide integer coordinates changes an unscaled cost by."""
        a, b, metric, _, tails = self._clouds
        if tails is None:
            return 0.0
        moved = float(sum(np.abs(x).sum(axis=1).max() for x in tails))
        if metric is not Metric.sqeuclidean:
            return moved
        return moved * (moved + 2 * float(np.ptp(np.concatenate([a, b]), axis=0).sum()))
