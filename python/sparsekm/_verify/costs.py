"""What the check reads of the costs."""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from .._inputs.formats import Triplets
from .._types import Array, Shape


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


def is_finite(values: Array) -> bool:
    return values.dtype.kind != "f" or bool(np.isfinite(values).all())


def magnitude(values: Array) -> float:
    """As a Python number, since NumPy overflows on the absolute value of its lowest integer."""
    number = float if values.dtype.kind == "f" else int
    return max(-number(values.min()), number(values.max())) if values.size else 0
