"""Whether an exchange of pairs improves an answer, where its duals are too coarse to tell.

A matching is optimal unless its residual graph has a negative cycle. That graph has a node for each
member, and one for the empty places of each side. An unmatched entry is an arc from its row to its
column, and a pair is an arc back, of the opposite length.

Bellman-Ford runs in exact integers, from the reported duals, on a few entries of each line. A pass
over the matrix then prices all the entries and adds the best, until none is violated.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from .._inputs.formats import Triplets
from .._types import Array, Floats, Shape
from .answer import Answer
from .bellman_ford import Graph
from .costs import Chunked, chunks_below
from .fixed_point import ReducedCosts, to_units
from .terms import Members, Terms

_GUARD_BITS = 8  # costs are rounded down to a unit this many bits below the tolerance
_ROUNDINGS = 6  # to a unit: an entry, a pair, and the unmatched costs at the ends of two paths
_TRUSTED_BITS = 36  # an entry whose reduced cost shows in this many bits of the duals can wait
_PICKS = 4  # entries that a pass picks for each line: more make fewer passes, and a larger graph


def has_better_exchange(
    result: Answer, terms: Terms, entries: Chunked, matched: Array, tolerance: Fraction
) -> bool:
    """True only if one gains `tolerance` for each pair that it makes, and surely if twice that."""
    residual = _Residual(result, terms, matched, tolerance)
    graph = Graph(residual.potentials_from_duals())
    arcs = residual.arcs_of_the_answer()
    known = np.empty(0, np.int64)
    rng = np.random.default_rng(0)
    while graph.add(arcs):
        reduced = residual.reduced_costs(graph.potentials)
        bars = np.array([-3 * residual.tolerance // 2, 1 << reduced.bits >> _TRUSTED_BITS], object)
        violated, near = reduced.scaled(bars)
        picks = _Picks(entries.shape, matched.dtype, near, rng)
        for chunk in chunks_below(entries, terms.sign, partial(reduced.bars, -residual.tolerance)):
            values = reduced.of(*chunk)
            picks.offer(chunk, values, terms.unmatched_among(*chunk[:2], values < near))
        if picks.least() >= violated:
            return False
        rows, cols, costs = picks.entries()
        keys, first = np.unique(rows * entries.shape[1] + cols, return_index=True)
        is_new = ~np.isin(keys, known, assume_unique=True)
        known, new = np.append(known, keys[is_new]), first[is_new]
        arcs = residual.arcs_of(rows[new], cols[new], costs[new])
    return True


class _Residual:
    """The residual graph as if minimising, in integers. The tolerance lengthens each entry."""

    def __init__(self, result: Answer, terms: Terms, matched: Array, tolerance: Fraction) -> None:
        self._result, self._terms, self._matched = result, terms, matched
        bits = tolerance.numerator.bit_length() - tolerance.denominator.bit_length()
        self._exponent = bits - _GUARD_BITS
        unit = Fraction(2) ** self._exponent
        self.tolerance = tolerance // unit + _ROUNDINGS
        self._limit = terms.sign * (Fraction(terms.goal.limit or 0) // unit)
        self._first_col = len(result.row_duals)
        self._free_rows = self._first_col + len(result.col_duals)
        self._free_cols = self._free_rows + 1

    def potentials_from_duals(self) -> list[int]:
        """Any start gives the same verdict, so duals that overflowed need only be made finite."""
        result, terms = self._result, self._terms
        rows, cols = (self._units(np.nan_to_num(x)) for x in (result.row_duals, result.col_duals))
        of_free_rows, of_free_cols = -self._limit, 0
        if terms.goal.partial:
            of_free_rows = -max(rows[terms.rows.may_lose], default=0)
            of_free_cols = max(cols[terms.cols.may_lose], default=0)
        return [*(-rows - self._limit), *cols, of_free_rows, of_free_cols]

    def arcs_of_the_answer(self) -> Iterable[tuple[int, int, int]]:
        """All but those of the unmatched entries."""
        rows, cols = self._result.rows.tolist(), (self._result.cols + self._first_col).tolist()
        yield from zip(cols, rows, -self._units(self._matched), strict=True)
        yield from self._arcs_of_places(self._terms.rows, 0, self._free_rows)
        of_cols = self._arcs_of_places(self._terms.cols, self._first_col, self._free_cols)
        yield from ((head, tail, length) for tail, head, length in of_cols)
        if not self._terms.goal.partial:  # one pair more, or one fewer
            yield self._free_cols, self._free_rows, -self._limit
            yield self._free_rows, self._free_cols, self._limit + self.tolerance

    def arcs_of(self, rows: Array, cols: Array, costs: Array) -> Iterable[tuple[int, int, int]]:
        lengths = self._units(costs) + self.tolerance
        return zip(rows.tolist(), (cols + self._first_col).tolist(), lengths, strict=True)

    def reduced_costs(self, potentials: list[int]) -> ReducedCosts:
        of_node = np.array(potentials, object)
        rows, cols = of_node[: self._first_col], of_node[self._first_col : self._free_rows]
        return ReducedCosts(rows, -cols, self._terms.sign, self._exponent)

    def _arcs_of_places(
        self, side: Members, first: int, free: int
    ) -> Iterable[tuple[int, int, int]]:
        """Filling a place saves its unmatched cost, and emptying one pays it."""
        costs = np.broadcast_to(self._units(side.unmatched), len(side.pairs))
        for member in np.flatnonzero(side.may_gain).tolist():
            yield free, first + member, -costs[member]
        for member in np.flatnonzero(side.may_lose).tolist():
            yield first + member, free, costs[member]

    def _units(self, values: Array) -> Array:
        return self._terms.sign * to_units(values, self._exponent)


class _Picks:
    """Some of the entries of least reduced cost in every line, among those below a bar.

    A line's entries are dealt at random to a few slots, each of which keeps its best. Unlike a
    sort, that takes one sweep and no more memory however many entries tie.
    """

    def __init__(
        self, shape: Shape, dtype: np.dtype[Any], bar: float, rng: np.random.Generator
    ) -> None:
        self._bar, self._first_col = bar, shape[0]
        self._deal = rng.integers(_PICKS, size=sum(shape))
        self._best = np.full(sum(shape) * _PICKS, bar)
        self._fields = [np.zeros(len(self._best), kind) for kind in (np.int64, np.int64, dtype)]

    def offer(self, chunk: Triplets, reduced: Floats, below: Array) -> None:
        reduced, offered = reduced[below], [np.broadcast_to(x, below.shape)[below] for x in chunk]
        rows, cols = offered[0].astype(np.int64), offered[1].astype(np.int64) + self._first_col
        for lines, others in (rows, cols), (cols, rows):
            slots = lines * _PICKS + self._deal[others]
            np.minimum.at(self._best, slots, reduced)
            winners = np.flatnonzero(reduced == self._best[slots])
            for field, values in zip(self._fields, offered, strict=True):
                field[slots[winners]] = values[winners]

    def least(self) -> float:
        return float(self._best.min(initial=self._bar))

    def entries(self) -> list[Array]:
        """Rows, columns and costs. An entry may be listed for both its row and its column."""
        return [field[self._best < self._bar] for field in self._fields]
