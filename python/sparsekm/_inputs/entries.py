"""The entries of a matrix in NumPy, a bounded number at a time, for code that checks the core."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from .. import _core
from .._types import Array, Indices, Shape
from .formats import Triplets
from .matrix import Listed
from .sparse import Compressed, canonical

_CHUNK = 1 << 16  # entries at a time: enough to hide NumPy's overhead, few enough to stay in cache


class Entries(Protocol):
    shape: Shape

    def chunks(self) -> Iterator[Triplets]:
        """Rows, columns and costs that broadcast against each other."""

    def costs_of(self, rows: Indices, cols: Indices) -> Array:
        """The costs of those pairs that have an entry. They are distinct, and ascend."""

    def reachable_cols(self, free_rows: Indices, row_of_col: Indices) -> Array:
        """Marks the columns that an alternating path from a free row can reach."""


class DenseEntries:
    def __init__(self, array: Array) -> None:
        self._array = array
        self.shape: Shape = (array.shape[0], array.shape[1])

    def chunks(self) -> Iterator[Triplets]:
        rows, cols = np.arange(self.shape[0]), np.arange(self.shape[1])
        for lines in self._pieces(len(rows)):
            yield rows[lines, None], cols, self._array[lines]

    def costs_of(self, rows: Indices, cols: Indices) -> Array:
        return self._array[rows, cols]

    def reachable_cols(self, free_rows: Indices, row_of_col: Indices) -> Array:
        reached = np.zeros(self.shape[1], dtype=bool)
        frontier = free_rows
        while len(frontier):
            before = reached.copy()
            for lines in self._pieces(len(frontier)):
                reached |= np.isfinite(self._array[frontier[lines]]).any(axis=0)
            frontier = row_of_col[reached & ~before & (row_of_col >= 0)]
        return reached

    def _pieces(self, rows: int) -> Iterator[slice]:
        return _slices(rows, max(1, _CHUNK // max(1, self.shape[1])))


class SparseEntries:
    """A list of distinct entries."""

    def __init__(self, rows: Array, cols: Array, costs: Array, shape: Shape) -> None:
        self._rows, self._cols, self._costs = rows, cols, costs
        self.shape = shape

    def chunks(self) -> Iterator[Triplets]:
        for piece in _slices(len(self._costs), _CHUNK):
            yield self._rows[piece], self._cols[piece], self._costs[piece]

    def costs_of(self, rows: Indices, cols: Indices) -> Array:
        if (rows[1:] > rows[:-1]).all():
            found = np.flatnonzero(partners(self.shape[0], rows, cols)[self._rows] == self._cols)
        else:
            keys = self._rows.astype(np.int64) * self.shape[1] + self._cols
            found = np.flatnonzero(np.isin(keys, rows * self.shape[1] + cols, assume_unique=True))
        return self._costs[found[np.lexsort((self._cols[found], self._rows[found]))]]

    def reachable_cols(self, free_rows: Indices, row_of_col: Indices) -> Array:
        # A search by levels would take one NumPy step for each link of a long chain.
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import breadth_first_order

        allowed = np.isfinite(self._costs)
        rows, cols = self._rows[allowed], self._cols[allowed]
        # The nodes are the columns, each standing for its row too, and a root for all free rows.
        root = self.shape[1]
        node_of_row = np.full(self.shape[0], root, dtype=np.int32)
        matched = np.flatnonzero(row_of_col >= 0)
        node_of_row[row_of_col[matched]] = matched
        edges = (node_of_row[rows], cols.astype(np.int32))
        graph = csr_array((np.ones(len(rows)), edges), shape=(root + 1, root + 1))
        reached = np.zeros(root + 1, dtype=bool)
        reached[breadth_first_order(graph, root, return_predecessors=False)] = True
        return reached[:root]


def entries_of(matrix: Listed) -> Entries:
    if isinstance(matrix, Compressed):
        return SparseEntries(*canonical(matrix).triplets(), matrix.shape)
    if isinstance(matrix, _core.Links):
        return SparseEntries(*matrix.entries())
    return DenseEntries(matrix)


def partners(side: int, members: Indices, others: Indices) -> Indices:
    """The partner of each member of a side, or -1."""
    partner = np.full(side, -1, dtype=np.int64)
    partner[members] = others
    return partner


def _slices(count: int, step: int) -> Iterator[slice]:
    return (slice(begin, begin + step) for begin in range(0, count, step))
