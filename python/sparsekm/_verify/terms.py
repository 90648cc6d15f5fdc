"""Any goal as one model: each member's places, how many it must fill, and what the rest cost.

The objective is the sum of cost less limit over the pairs, plus the costs of the empty places.
"""

import math
from typing import NamedTuple

import numpy as np

from .._options.goal import Goal, Side
from .._types import Array, Floats, Indices, Shape
from .answer import Answer


class Members(NamedTuple):
    """The rows or the columns, and how the answer fills them."""

    capacity: Floats
    need: Floats  # the fewest pairs that each may have
    unmatched: Array  # for each, or one for all. 0 for a place that must be filled
    pairs: Indices

    @property
    def may_gain(self) -> Array:
        return self.pairs < self.capacity

    @property
    def may_lose(self) -> Array:
        return self.pairs > self.need

    @property
    def pays(self) -> Array:
        """Marks those whose empty places add to the objective."""
        pays: Array = self.may_gain & (self.unmatched != 0)
        return pays

    @property
    def paid(self) -> Array:
        """What each of those pays for a place."""
        return np.broadcast_to(self.unmatched, len(self.pairs))[self.pays]


class Terms:
    """A goal, beside pairs that `are_pairs` accepts."""

    def __init__(self, goal: Goal, result: Answer, shape: Shape) -> None:
        self.goal, self.sign = goal, -1 if goal.maximize else 1
        self._width, self._keys = shape[1], result.rows * shape[1] + result.cols
        row_places, col_places = _capacity(goal.rows, shape[0]), _capacity(goal.cols, shape[1])
        is_full = not (goal.partial or goal.limit is not None or goal.has_unmatched_costs)
        of_rows, of_cols = row_places.sum(), col_places.sum()
        self.rows = _members(goal.rows, row_places, result.rows, is_full and of_rows <= of_cols)
        self.cols = _members(goal.cols, col_places, result.cols, is_full and of_cols <= of_rows)
        self.sides = self.rows, self.cols

    @property
    def is_one_to_one(self) -> bool:
        return self.goal.rows.capacity is None and self.goal.cols.capacity is None

    @property
    def has_tight_pairs(self) -> bool:
        """Whether a pair's duals must add up to its cost, though more would prove as much."""
        return self.is_one_to_one and all(
            s.minimum is None for s in (self.goal.rows, self.goal.cols)
        )

    @property
    def are_met(self) -> bool:
        return all(((s.need <= s.pairs) & (s.pairs <= s.capacity)).all() for s in self.sides)

    def unmatched_among(self, rows: Array, cols: Array, marked: Array) -> Array:
        """The marks on some entries, less those on the answer's pairs. The three broadcast."""
        if len(self._keys) == 0:
            return marked
        rows, cols = (np.broadcast_to(x, marked.shape)[marked] for x in (rows, cols))
        keys = rows.astype(np.int64) * self._width + cols
        unmatched = marked.copy()
        unmatched[marked] = self._keys.take(np.searchsorted(self._keys, keys), mode="clip") != keys
        return unmatched


def are_pairs(result: Answer, shape: Shape) -> bool:
    """Whether they lie in the matrix and ascend, so that none is listed twice."""
    rows, cols, (m, n) = result.rows, result.cols, shape
    return bool(
        len(rows) == len(cols)
        and ((rows >= 0) & (rows < m) & (cols >= 0) & (cols < n)).all()
        and (np.diff(rows * n + cols) > 0).all()
    )


def _capacity(side: Side, count: int) -> Floats:
    return np.broadcast_to(1.0 if side.capacity is None else side.capacity, count)


def _members(side: Side, capacity: Floats, matched: Indices, is_full: bool) -> Members:
    unmatched = np.zeros(1) if side.unmatched is None else side.unmatched
    is_infinite = np.abs(unmatched) == math.inf
    need = np.where(is_infinite | is_full, capacity, 0 if side.minimum is None else side.minimum)
    pairs = np.bincount(matched, minlength=len(capacity))
    return Members(capacity, need, np.where(is_infinite, 0, unmatched), pairs)
