"""A Dask array as chunks that are computed again for each pass, on whatever scheduler is active."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from importlib import import_module
from itertools import pairwise
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .._types import Array, Indices, Shape
from .dense import PLAIN_TYPES, readable_dtype, require_matrix
from .foreign import is_dask

Pairs: TypeAlias = tuple[Indices, Indices]  # the rows ascend

Result = TypeVar("Result")
RowPart = TypeVar("RowPart")
ColPart = TypeVar("ColPart")

_BATCH_BYTES = 1 << 27  # fetched at a time: more keep more workers busy, and fill the client


class NeedsWhole(Exception):
    """Passes cannot serve this array after all. The message says why, if the user should know."""

    def warn(self) -> None:
        if self.args:
            message = f"the Dask array is computed whole, since {self}"
            warnings.warn(message, RuntimeWarning, stacklevel=3)


class Lazy:
    def __init__(self, array: Any) -> None:  # noqa: ANN401
        require_matrix(array.shape)
        self._array = array
        self.shape: Shape = (int(array.shape[0]), int(array.shape[1]))
        self.dtype = readable_dtype(array.dtype)
        self._row_spans, self._col_spans = map(_spans, array.chunks)
        self.chunk_count = len(self._row_spans) * len(self._col_spans)
        self._is_first_pass = True

    def fold(
        self,
        visit: Callable[[Array, RowPart, ColPart], Result],
        row_part: Callable[[slice], RowPart],
        col_part: Callable[[slice], ColPart],
        merge: Callable[[Result, Result, int], Result],
    ) -> Result:
        """One pass: visit each chunk where it is computed, and merge the results in a tree.

        A visit also gets what the two functions made of the chunk's rows and columns. `merge` gets
        the results of two neighbouring rectangles, in order, and the axis on which they differ.
        """
        if self._is_first_pass:
            _require_package_on_workers()
            self._is_first_pass = False
        dask, arrays = import_module("dask"), import_module("dask.array")
        rows, cols = (
            arrays.from_array(_boxed([(span, part(span)) for span in spans]), 1, name=False)
            for part, spans in ((row_part, self._row_spans), (col_part, self._col_spans))
        )
        # Dask fuses blockwise steps, so a chunk never leaves the task that makes it.
        visits = arrays.blockwise(
            partial(_visit, visit, self._array.dtype),
            *("ij", self._array, "ij", rows, "i", cols, "j"),
            align_arrays=False,
            meta=np.empty((0, 0), object),
        )
        join = dask.delayed(partial(_merge, merge), pure=False)

        def tree(grid: Array, rows: Sequence[slice], cols: Sequence[slice]) -> Any:  # noqa: ANN401
            """Halving the longer side keeps the results, which grow with the sides, small."""
            if grid.size == 1:
                return grid[0, 0]
            if len(cols) == 1 or (len(rows) > 1 and _extent(rows) >= _extent(cols)):
                k = len(rows) // 2
                return join(tree(grid[:k], rows[:k], cols), tree(grid[k:], rows[k:], cols), 0)
            k = len(cols) // 2
            return join(tree(grid[:, :k], rows, cols[:k]), tree(grid[:, k:], rows, cols[k:]), 1)

        grid = visits.to_delayed()[np.ix_(*map(np.flatnonzero, self._array.chunks))]
        grid_rows, grid_cols = (
            [span for span in spans if span.stop > span.start]
            for spans in (self._row_spans, self._col_spans)
        )
        result: Result | None = tree(grid, grid_rows, grid_cols).compute()
        if result is None:
            raise NeedsWhole
        return result

    def fetch(self) -> Iterator[tuple[slice, slice, Array]]:
        """One pass that brings the chunks here, a few at a time, with their rows and columns."""
        dask, grid = import_module("dask"), self._array.to_delayed()
        largest = math.prod(map(max, self._array.chunks)) * self._array.dtype.itemsize
        places, step = list(np.ndindex(grid.shape)), max(1, _BATCH_BYTES // largest)
        for first in range(0, len(places), step):
            batch = places[first : first + step]
            chunks = list(dask.compute(*(grid[place] for place in batch)))
            for i, j in batch:
                yield self._row_spans[i], self._col_spans[j], np.asarray(chunks.pop(0))


def as_lazy(cost: Any) -> Lazy | None:  # noqa: ANN401
    """None unless it is a Dask matrix, not empty, of plain numbers in chunks of known sizes."""
    if not is_dask(cost) or cost.ndim != 2 or not cost.size > 0:  # an unknown size is NaN
        return None
    is_plain = type(cost._meta) is np.ndarray and cost.dtype.char in PLAIN_TYPES
    return Lazy(cost) if is_plain else None


def among(pairs: Pairs, rows: slice) -> Pairs:
    """Those in a span of rows, which are then counted from its start."""
    own = slice(*np.searchsorted(pairs[0], [rows.start, rows.stop]))
    return pairs[0][own] - rows.start, pairs[1][own]


def _require_package_on_workers() -> None:
    """The task comes from the standard library, so that a worker without sparsekm can run it."""
    from importlib.util import find_spec

    delayed = import_module("dask").delayed
    if not delayed(bool)(delayed(find_spec)("sparsekm")).compute():
        raise NeedsWhole("sparsekm is not installed on the workers")


def _spans(sizes: Sequence[int]) -> list[slice]:
    return [slice(*ends) for ends in pairwise(np.cumsum([0, *sizes]).tolist())]


def _extent(spans: Sequence[slice]) -> int:
    return int(spans[-1].stop - spans[0].start)


def _boxed(items: Sequence[object]) -> Array:
    return np.fromiter(items, object, len(items))


def _visit(
    visit: Callable[[Array, Any, Any], Result],
    dtype: np.dtype[Any],
    chunk: object,
    rows: Array,
    cols: Array,
) -> Result | None:
    """None for a chunk that is not what its array declares, which Dask itself never checks."""
    (row_span, row_part), (col_span, col_part) = rows[0], cols[0]
    shape = _extent([row_span]), _extent([col_span])
    if not isinstance(chunk, np.ndarray) or np.ma.is_masked(chunk):
        return None
    if chunk.shape != shape or chunk.dtype != dtype:
        return None
    return visit(np.asarray(chunk, readable_dtype(dtype)), row_part, col_part)


def _merge(
    merge: Callable[[Result, Result, int], Result], a: Result | None, b: Result | None, axis: int
) -> Result | None:
    return None if a is None or b is None else merge(a, b, axis)
