"""The entries that the client holds."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._inputs.formats import Triplets
from .._inputs.sparse import Compressed
from .._types import Array, Indices, Shape
from .passes import Picks


class Union:
    def __init__(self, shape: Shape, dtype: np.dtype[Any]) -> None:
        self.shape = shape
        self.costs = np.empty(0, dtype)
        self.largest = 0  # the most entries that it has held
        self._cells = np.empty(0, np.int64)  # ascending, in row-major order

    def __len__(self) -> int:
        return len(self._cells)

    def add(self, picks: Iterable[Picks]) -> None:
        lists = [entries for each in picks for entries in each]
        cells = np.concatenate([self._cells, *(self._cells_of(*each[:2]) for each in lists)])
        costs = np.concatenate([self.costs, *(each[2] for each in lists)])
        self._cells, first = np.unique(cells, return_index=True)
        self.costs = costs[first]
        self.largest = max(self.largest, len(self))

    def keep(self, kept: Array) -> None:
        self._cells, self.costs = self._cells[kept], self.costs[kept]

    def places_of(self, rows: Indices, cols: Indices) -> Indices:
        return np.searchsorted(self._cells, self._cells_of(rows, cols))

    def holds(self, rows: Indices, cols: Indices) -> Array:
        found = self._cells.take(self.places_of(rows, cols), mode="clip")
        return np.asarray(found == self._cells_of(rows, cols))

    def triplets(self) -> Triplets:
        return *np.divmod(self._cells, self.shape[1]), self.costs

    def matrix(self) -> Compressed:
        starts = np.searchsorted(self._cells, np.arange(self.shape[0] + 1) * self.shape[1])
        return Compressed(self.costs, self._cells % self.shape[1], starts, self.shape)

    def _cells_of(self, rows: Indices, cols: Indices) -> Indices:
        return rows * self.shape[1] + cols
