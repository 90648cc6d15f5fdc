"""What counts as the best matching."""

import math
import sys
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from .._types import Array, Floats, Indices, Request, Shape
from .members import SIDES, WIDEST_INTEGER, SideOptions
from .values import number


class Side(NamedTuple):
    """What was asked of the rows, or the columns. An array has a value for each, or one for all."""

    capacity: Floats | None = None
    minimum: Floats | None = None
    unmatched: Array | None = None  # floats, or Python numbers if floats would round one


class Goal(NamedTuple):
    maximize: bool = False
    partial: bool = False
    limit: float | None = None  # finite, and an int if it is a whole number that is not too wide
    unit: float = 0.0  # the costs carry the rounding errors of a number of this size
    rows: Side = Side()
    cols: Side = Side()
    bottleneck: bool = False  # the worst matched cost comes before the total

    @property
    def has_unmatched_costs(self) -> bool:
        return self.rows.unmatched is not None or self.cols.unmatched is not None

    @property
    def has_whole_terms(self) -> bool:
        """Whether integer costs have an integer objective and integer duals."""
        given = (side.unmatched for side in (self.rows, self.cols) if side.unmatched is not None)
        return not isinstance(self.limit, float) and all(map(_are_whole, given))

    def exact_objective(self, total: float, rows: Indices, cols: Indices, shape: Shape) -> float:
        """For a finite total. A place that must be filled has no cost to count."""
        objective = Fraction(total) - len(rows) * Fraction(self.limit or 0)
        for side, members, count in zip((self.rows, self.cols), (rows, cols), shape, strict=True):
            if side.unmatched is not None:
                objective += _cost_of_empty_places(side, side.unmatched, members, count)
        if isinstance(total, int) and self.has_whole_terms:
            return int(objective)
        return (
            float(objective)
            if abs(objective) <= sys.float_info.max
            else math.inf * (1 if objective > 0 else -1)
        )

    def as_tuple(self) -> tuple[Any, ...]:
        """For pickles, which name none of these classes."""
        return tuple(self._replace(rows=tuple(self.rows), cols=tuple(self.cols)))  # type: ignore[arg-type]

    @staticmethod
    def from_tuple(values: tuple[Any, ...]) -> "Goal":
        goal = Goal(*values)
        return goal._replace(rows=Side(*goal.rows), cols=Side(*goal.cols))


def goal_of(asked: Request) -> Goal:
    limit = asked.get("cost_limit")
    if limit is not None:
        limit = number("cost_limit", limit)
        limit = int(limit) if abs(limit) <= WIDEST_INTEGER and limit % 1 == 0 else float(limit)
    rows, cols = (_side_of(asked, names) for names in SIDES)
    maximize, partial, bottleneck = "maximize" in asked, "partial" in asked, "bottleneck" in asked
    return Goal(maximize, partial, limit, asked.get("unit", 0.0), rows, cols, bottleneck)


def settle_limit(request: Request) -> None:
    """Put a finite `cost_limit`, or `partial`, in place of an infinite one."""
    limit, largest = request.pop("cost_limit"), sys.float_info.max
    if (-limit if "maximize" in request else limit) > largest:
        request["partial"] = True
    else:
        # No cost is better than the largest float, so an infinity on that side matches nothing.
        request["cost_limit"] = max(-largest, min(limit, largest))


def _side_of(asked: Request, names: SideOptions) -> Side:
    unmatched = None
    if (parts := asked.get(names.unmatched)) is not None:
        unmatched = parts[:, 0]
        if parts[:, 1].any():
            exact = [int(head) + int(tail) if tail else head for head, tail in parts.tolist()]
            unmatched = np.array(exact, object)
    return Side(asked.get(names.capacity), asked.get(names.minimum), unmatched)


def _are_whole(costs: Array) -> bool:
    sizes = np.abs(costs.astype(np.float64))
    return bool(
        ((sizes == np.floor(sizes)) & (sizes <= float(WIDEST_INTEGER)) | np.isinf(sizes)).all()
    )


def _cost_of_empty_places(side: Side, unmatched: Array, members: Indices, count: int) -> Fraction:
    capacity = np.broadcast_to(1 if side.capacity is None else side.capacity, count)
    costs, pairs = np.broadcast_to(unmatched, count), np.bincount(members, minlength=count)
    pays = (pairs < capacity) & (costs != 0) & (np.abs(costs) != math.inf)
    terms = zip(capacity[pays].tolist(), pairs[pays].tolist(), costs[pays].tolist(), strict=True)
    return Fraction(
        sum(
            (int(places) - filled) * (Fraction(cost) if cost % 1 else int(cost))
            for places, filled, cost in terms
        )
    )
