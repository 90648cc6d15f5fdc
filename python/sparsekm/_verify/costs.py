"""What the check reads of the costs."""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from .._inputs.formats import Triplets
from .._types import Array, Floats, Shape
from .distances import Distances


class Chunked(Protocol):
    @property
    def shape(self) -> Shape: ...
    def chunks(self) -> Iterator[Triplets]: ...


class Selected:
    """The entries whose costs pass a test."""

    def __init__(self, entries: Chunked, test: Callable[[Array], Array]) -> None:
        self._entries, self._test = entries, test
        self.shape = entries.shape

    def chunks(self) -> Iterator[Triplets]:
        for chunk in self._entries.chunks():
            passes = self._test(chunk[2])
            rows, cols, costs = (np.broadcast_to(x, passes.shape)[passes] for x in chunk)
            yield rows, cols, costs


def chunks_below(
    entries: Chunked, sign: int, bars: Callable[[], tuple[Floats, Floats]]
) -> Iterator[Triplets]:
    """At least the entries whose cost, times the sign, is below their row's and column's bars."""
    if isinstance(entries, Distances):
        return entries.chunks_below(sign, *bars())
    return entries.chunks()


def chunks_with_the_least(entries: Chunked) -> Iterator[Triplets]:
    """At least the entry of least size that is not 0."""
    return entries.chunks_with_the_least() if isinstance(entries, Distances) else entries.chunks()


def is_finite(values: Array) -> bool:
    return values.dtype.kind != "f" or bool(np.isfinite(values).all())


def magnitude(values: Array) -> float:
    """As a Python number, since NumPy overflows on the absolute value of its lowest integer."""
    number = float if values.dtype.kind == "f" else int
    return max(-number(values.min()), number(values.max())) if values.size else 0
