"""Whether the duals of an answer prove it optimal.

By linear programming duality a matching is optimal if the duals are feasible, tight on its pairs,
and leave nothing to gain at its unmatched members.

Float duals are rounded. Beside a big constant their errors exceed the small costs, and then they
only start the search of exchanges.py.
"""

import math
import sys
import warnings
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from .._inputs.entries import Entries, entries_of, partners
from .._inputs.matrix import Listed
from .._options.goal import Goal
from .._types import Array
from .answer import Answer
from .exchanges import has_better_exchange
from .tolerance import TOLERANCE, tolerances_of

_ROUNDING = 2.0**-50  # the most that a computed slack is off by, as a share of its largest term
_HEADROOM = 4  # a slack is a sum of four terms


def verify(result: Answer, goal: Goal, matrix: Listed) -> bool:
    entries = entries_of(matrix)
    if not (result.optimal and _is_matching(result, entries)):
        return False
    matched = entries.costs_of(result.rows, result.cols)
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        if not (
            _pairs_are_allowed(result, matched)
            and _has_enough_pairs(result, goal, entries)
            and _total_is_right(result, goal, matched)
        ):
            return False
        return _is_optimal(result, goal, entries, matched)


def _is_optimal(result: Answer, goal: Goal, entries: Entries, matched: Array) -> bool:
    doubt: Fraction | float = math.inf  # the most that the duals leave a pair to gain
    if _is_finite(result.row_duals) and _is_finite(result.col_duals):
        duals = _Duals(result, goal, matched)
        violation: float = 0
        for amount in _violations(result, goal, entries, matched, duals):
            if not amount <= duals.tolerance:  # NaN too
                return False
            violation = max(violation, amount)
        doubt = duals.doubt(violation)
    elif not _duals_may_overflow(goal, entries):
        return False
    if doubt == 0:
        return True

    def is_within(tolerance: Fraction) -> bool:
        return doubt <= tolerance or not has_better_exchange(
            result, goal, entries, matched, tolerance
        )

    allowed, strict = tolerances_of(matched, goal, entries)
    if is_within(strict):
        return True
    if strict == allowed or not is_within(allowed):
        return False
    warnings.warn(
        "verify cannot tell an error in the small costs from rounding: another matching is better, "
        f"but by under {float(2 * allowed):.1e} a pair, which the big costs in this one allow. "
        "Forbid pairs with inf, or subtract a constant that all the costs share",
        RuntimeWarning,
        stacklevel=4,
    )
    return True


class _Duals:
    """The duals as if minimising, in an arithmetic that cannot overflow: exact for integers."""

    def __init__(self, result: Answer, goal: Goal, matched: Array) -> None:
        arrays = (matched, result.row_duals, result.col_duals)
        self._limit = goal.limit or 0
        self._span = max(*map(_magnitude, arrays), abs(self._limit))
        self._exact = goal.has_whole_terms and all(array.dtype.kind != "f" for array in arrays)
        self._factor: float = -1 if goal.maximize else 1
        self.tolerance: float = 0
        if not self._exact:
            self._factor /= _HEADROOM if self._span > sys.float_info.max / _HEADROOM else 1
            self.tolerance = TOLERANCE * abs(self._factor) * max(self._span, goal.unit)
        self.rows, self.cols = self._convert(result.row_duals), self._convert(result.col_duals)

    def slack(self, rows: Array, cols: Array, costs: Array) -> Array:
        gain = self._convert(costs) - self._factor * self._limit
        slack: Array = gain - self.rows[rows] - self.cols[cols]
        return slack

    def doubt(self, violation: float) -> Fraction:
        """The most that a computed violation may really be, in the units of the costs."""
        if self._exact:
            return Fraction(0)
        measured = Fraction(float(violation)) / Fraction(abs(self._factor))
        return measured + Fraction(_ROUNDING) * Fraction(self._span)

    def _convert(self, values: Array) -> Array:
        if not self._exact:
            return values.astype(np.float64) * self._factor
        narrow = max(self._span, _magnitude(values)) < 2**63 // _HEADROOM
        integers: Array = values.astype(np.int64 if narrow else object) * self._factor
        return integers


def _is_matching(result: Answer, entries: Entries) -> bool:
    rows, cols, (m, n) = result.rows, result.cols, entries.shape
    return bool(
        (len(result.row_duals), len(result.col_duals)) == (m, n)
        and len(rows) == len(cols) == len(np.unique(cols))
        and (rows[1:] > rows[:-1]).all()
        and ((rows >= 0) & (rows < m) & (cols >= 0) & (cols < n)).all()
    )


def _pairs_are_allowed(result: Answer, matched: Array) -> bool:
    return len(matched) == len(result.rows) and _is_finite(matched)


def _has_enough_pairs(result: Answer, goal: Goal, entries: Entries) -> bool:
    if goal.limit is not None or len(result.rows) == min(entries.shape):
        return True
    return goal.partial and not _has_augmenting_path(result, entries)


def _has_augmenting_path(result: Answer, entries: Entries) -> bool:
    row_of_col = partners(entries.shape[1], result.cols, result.rows)
    reached = entries.reachable_cols(result.unmatched_rows, row_of_col)
    return bool(reached[result.unmatched_cols].any())


def _total_is_right(result: Answer, goal: Goal, matched: Array) -> bool:
    if matched.dtype.kind != "f" and isinstance(result.total, int):
        return bool(result.total == sum(matched.tolist()))
    # A power of two keeps the partial sums finite. The total itself may rightly be infinite.
    huge = _magnitude(matched) * len(matched) > sys.float_info.max / _HEADROOM
    scale = 2.0**32 if huge else 1.0
    costs = matched.astype(np.float64) / scale
    total = math.fsum(costs.tolist()) * scale
    tolerance = TOLERANCE * float(np.maximum(np.abs(costs), goal.unit).sum()) * scale
    return total == result.total or abs(total - result.total) <= tolerance


def _violations(
    result: Answer, goal: Goal, entries: Entries, matched: Array, duals: _Duals
) -> Iterator[float]:
    """By how much the duals miss each clause."""
    yield abs(duals.slack(result.rows, result.cols, matched)).max(initial=0)
    yield from _gains_of_the_unmatched(result, goal, duals)
    for chunk in entries.chunks():
        yield -duals.slack(*chunk).min(initial=0)


def _gains_of_the_unmatched(result: Answer, goal: Goal, duals: _Duals) -> Iterator[float]:
    """Where members may go unmatched, they share the top dual of their side: 0, unless partial."""
    sides = [(duals.rows, result.unmatched_rows), (duals.cols, result.unmatched_cols)]
    for side, unmatched in sides:
        if len(side) > 0 and (goal.limit is not None or len(unmatched) > 0):
            top = side.max() if goal.partial else 0
            yield side.max() - top
            yield (top - side[unmatched]).max(initial=0)


def _duals_may_overflow(goal: Goal, entries: Entries) -> bool:
    """A dual is a sum of costs along a path, which visits each row and column once at most."""
    largest, forbidden = abs(goal.limit or 0), -math.inf if goal.maximize else math.inf
    for _, _, costs in entries.chunks():
        allowed = costs[costs != forbidden]
        if not _is_finite(allowed):  # no solve accepts these costs
            return False
        largest = max(largest, _magnitude(allowed))
    return largest > sys.float_info.max / (_HEADROOM * sum(entries.shape) + 1)


def _is_finite(values: Array) -> bool:
    return values.dtype.kind != "f" or bool(np.isfinite(values).all())


def _magnitude(values: Array) -> float:
    """As a Python number, since NumPy overflows on the absolute value of its lowest integer."""
    number = float if values.dtype.kind == "f" else int
    return max(-number(values.min()), number(values.max())) if values.size else 0
