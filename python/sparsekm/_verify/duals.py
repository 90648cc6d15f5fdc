"""By how much the duals of an answer miss the conditions for an optimum.

When minimising, an entry's slack is its cost less the limit and its two duals. By linear
programming duality the pairs are optimal if
- no slack is negative but a pair's, and no pair's is positive;
- a member that may gain a pair has a dual no lower than its unmatched cost;
- a member that may lose a pair has a dual no higher than that.
Under `partial` the number of pairs is fixed, so any one unmatched cost for each side will do.
"""

import sys
from collections.abc import Callable, Iterator
from fractions import Fraction

import numpy as np

from .._types import Array, Floats
from .answer import Answer
from .costs import Chunked, chunks_below, magnitude
from .fixed_point import to_units
from .terms import Members, Terms
from .tolerance import TOLERANCE

HEADROOM = 4  # a slack is a sum of four terms
_ROUNDING = 2.0**-50  # the most that a computed slack is off by, as a share of its largest term


class Duals:
    """Finite duals as if minimising, in an arithmetic that cannot overflow: exact for integers."""

    def __init__(self, result: Answer, terms: Terms, matched: Array) -> None:
        self._result, self._terms, self._matched = result, terms, matched
        arrays, goal = (matched, result.row_duals, result.col_duals), terms.goal
        self._limit = goal.limit or 0
        self._span = max(*map(magnitude, arrays), abs(self._limit))
        self._exact = goal.has_whole_terms and all(array.dtype.kind != "f" for array in arrays)
        self._factor: float = terms.sign
        self.tolerance: float = 0
        if not self._exact:
            self._factor /= HEADROOM if self._span > sys.float_info.max / HEADROOM else 1
            self.tolerance = TOLERANCE * abs(self._factor) * max(self._span, goal.unit)
        self._rows, self._cols = self._convert(result.row_duals), self._convert(result.col_duals)

    def violations(self, entries: Chunked, harmless: Callable[[], Fraction]) -> Iterator[float]:
        """One is NaN or above `tolerance` if the duals prove nothing.

        Entries that are known to miss by well under `harmless()` may go unread, or ties between
        distances would have to be read one by one.
        """
        terms = self._terms
        yield self._slack(self._result.rows, self._result.cols, self._matched).max(initial=0)
        yield from self._against_unmatched_costs(terms.rows, self._rows)
        yield from self._against_unmatched_costs(terms.cols, self._cols)
        unread: float = 0

        def bars() -> tuple[Floats, Floats]:
            nonlocal unread
            scale = abs(self._factor)
            unread = min(self.tolerance, scale * float(harmless())) / 2
            return (self._rows + (self._factor * self._limit - unread)) / scale, self._cols / scale

        for rows, cols, costs in chunks_below(entries, terms.sign, bars):
            slack = self._slack(rows, cols, costs)
            if not terms.has_tight_pairs:
                slack = slack[terms.unmatched_among(rows, cols, ~(slack >= 0))]
            yield -slack.min(initial=0)
        yield unread

    def doubt(self, violation: float) -> Fraction:
        """The most that a computed violation may really be, in the units of the costs."""
        if self._exact:
            return Fraction(0)
        measured = Fraction(float(violation)) / Fraction(abs(self._factor))
        return measured + Fraction(_ROUNDING) * Fraction(self._span)

    def _slack(self, rows: Array, cols: Array, costs: Array) -> Array:
        gain = self._convert(costs) - self._factor * self._limit
        slack: Array = gain - self._rows[rows] - self._cols[cols]
        return slack

    def _against_unmatched_costs(self, side: Members, duals: Array) -> Iterator[float]:
        if not self._terms.goal.partial:
            unmatched = to_units(side.unmatched, 0) if self._exact else side.unmatched
            excess = duals - self._convert(unmatched)
        elif side.may_lose.any():
            excess = duals - duals[side.may_lose].max()
        else:
            return
        yield excess[side.may_lose].max(initial=0)
        yield -excess[side.may_gain].min(initial=0)

    def _convert(self, values: Array) -> Array:
        if not self._exact:
            return values.astype(np.float64) * self._factor
        narrow = max(self._span, magnitude(values)) < 2**63 // HEADROOM
        integers: Array = values.astype(np.int64 if narrow else object) * self._factor
        return integers
