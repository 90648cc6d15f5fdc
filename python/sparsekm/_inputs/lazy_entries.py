"""The entries of a Dask array, for code that checks the core. No method holds them all."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._types import Array, Floats, Indices
from .entries import DenseEntries, SparseEntries
from .formats import Triplets
from .lazy import Lazy, Pairs, among


class LazyEntries:
    """Each method takes one pass, but for those that follow paths. Any may raise NeedsWhole."""

    def __init__(self, matrix: Lazy) -> None:
        self._matrix, self.shape = matrix, matrix.shape

    def chunks(self) -> Iterator[Triplets]:
        for row_span, col_span, chunk in self._matrix.fetch():
            for rows, cols, costs in DenseEntries(chunk).chunks():
                yield rows + row_span.start, cols + col_span.start, costs

    def costs_of(self, rows: Indices, cols: Indices) -> Array:
        places, costs = self._matrix.fold(
            _gather,
            lambda span: (int(np.searchsorted(rows, span.start)), among((rows, cols), span)),
            lambda span: span.start,
            _concatenated,
        )
        return costs[np.argsort(places)]

    def reachable_cols(self, free_rows: Indices, row_of_col: Indices) -> Array:
        cols = np.flatnonzero(row_of_col >= 0)
        cols = cols[np.argsort(row_of_col[cols])]
        return self._search(free_rows, (row_of_col[cols], cols))[0]

    def on_paths(self, free_rows: Indices, pairs: Pairs) -> SparseEntries:
        """The pairs, and a few entries by which alternating paths reach all that they can."""
        rows, cols = map(np.append, self._search(free_rows, pairs)[1], pairs)
        return SparseEntries(rows, cols, np.zeros(len(rows)), self.shape)

    def _search(self, free_rows: Indices, pairs: Pairs) -> tuple[Array, Pairs]:
        """A pass for each level of a search would be too many, so each also looks ahead.

        Every column gives an entry in a reached row if it can, one in its row with the fewest
        entries, which follows nested rows, and one by lot. The search goes on through them all.
        """
        (m, n), rng = self.shape, np.random.default_rng(0)
        cells, degrees = np.empty(0, np.int64), np.zeros(m, np.int64)
        while True:
            known = np.divmod(cells, n)
            reached = _reached(free_rows, known, pairs, m, n)
            weights = np.stack([~reached[:m], degrees + rng.random(m), rng.random(m)])
            best = self._lightest(weights, pairs)
            if not (best.weights[0] == 0)[~reached[m:]].any():
                return reached[m:], known
            found = (best.rows * n + np.arange(n))[(best.weights < np.inf) & ~reached[m:]]
            cells, degrees = np.union1d(cells, found), best.degrees

    def _lightest(self, weights: Floats, pairs: Pairs) -> "_Lightest":
        return self._matrix.fold(
            _find_lightest,
            lambda span: (span.start, weights[:, span], among(pairs, span)),
            lambda span: span.start,
            _merge_lightest,
        )


class _Lightest(NamedTuple):
    """By each weighting, the lightest row in which each column has an entry that is not a pair."""

    weights: Floats
    rows: Indices
    degrees: Indices  # how many such entries each row has


def _find_lightest(chunk: Array, of_rows: tuple[int, Floats, Pairs], first_col: int) -> _Lightest:
    first_row, weights, pairs = of_rows
    allowed = np.isfinite(chunk)
    allowed[_inside(chunk, pairs, first_col)[1]] = False
    orders = np.argsort(weights, axis=1, kind="stable")
    rows = np.stack([order[allowed[order].argmax(axis=0)] for order in orders])
    least = np.where(allowed.any(axis=0), np.take_along_axis(weights, rows, axis=1), np.inf)
    return _Lightest(least, rows + first_row, allowed.sum(axis=1))


def _merge_lightest(a: _Lightest, b: _Lightest, axis: int) -> _Lightest:
    if axis == 1:
        weights, rows = np.hstack([a.weights, b.weights]), np.hstack([a.rows, b.rows])
        return _Lightest(weights, rows, a.degrees + b.degrees)
    rows = np.where(a.weights <= b.weights, a.rows, b.rows)
    return _Lightest(np.minimum(a.weights, b.weights), rows, np.append(a.degrees, b.degrees))


def _reached(free_rows: Indices, entries: Pairs, pairs: Pairs, m: int, n: int) -> Array:
    """Marks rows and then columns. Entries lead to their columns, and pairs back to their rows."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order

    root = m + n
    tails = np.concatenate([np.full(len(free_rows), root), entries[0], pairs[1] + m])
    heads = np.concatenate([free_rows, entries[1] + m, pairs[0]])
    arcs = tails.astype(np.int32), heads.astype(np.int32)
    graph = csr_array((np.ones(len(tails)), arcs), shape=(root + 1, root + 1))
    reached = np.zeros(root + 1, dtype=bool)
    reached[breadth_first_order(graph, root, return_predecessors=False)] = True
    return reached[:root]


def _inside(chunk: Array, pairs: Pairs, first_col: int) -> tuple[Indices, Pairs]:
    """Which of the pairs in a chunk's rows lie in its columns too, and where in the chunk."""
    rows, cols = pairs[0], pairs[1] - first_col
    which = np.flatnonzero((cols >= 0) & (cols < chunk.shape[1]))
    return which, (rows[which], cols[which])


def _gather(chunk: Array, of_rows: tuple[int, Pairs], first_col: int) -> tuple[Indices, Array]:
    which, cells = _inside(chunk, of_rows[1], first_col)
    return which + of_rows[0], chunk[cells]


def _concatenated(
    a: tuple[Indices, Array], b: tuple[Indices, Array], _: int
) -> tuple[Indices, Array]:
    return np.append(a[0], b[0]), np.append(a[1], b[1])
