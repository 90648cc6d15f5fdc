"""Any goal as the places of each member and the cost of an empty one, when minimising."""

import math
from typing import NamedTuple

import numpy as np

from .._options.goal import Goal, Side
from .._types import Array, Floats, Indices, Shape


class Members(NamedTuple):
    need: Floats  # the fewest pairs that each may have
    capacity: Floats
    unmatched: Array  # Python numbers; 0 where every place must be filled

    def pairs_of(self, members: Indices) -> Indices:
        return np.bincount(members, minlength=len(self.need))

    def usable(self, partners: int) -> Floats:
        return np.minimum(self.capacity, partners)


class Terms(NamedTuple):
    """A limit is taken off every cost. Under `partial`, the number of pairs is fixed instead."""

    sides: tuple[Members, Members]
    sign: int
    limit: float
    partial: bool
    has_places: bool  # some member has other than one place, or a minimum


def terms_of(goal: Goal, shape: Shape) -> Terms:
    sign, given = -1 if goal.maximize else 1, (goal.rows, goal.cols)
    sides = [_members(side, count, sign) for side, count in zip(given, shape, strict=True)]
    if not (goal.partial or goal.limit is not None or goal.has_unmatched_costs):
        places = [side.capacity.sum() for side in sides]
        sides = [
            side._replace(need=side.capacity) if own == min(places) else side
            for side, own in zip(sides, places, strict=True)
        ]
    has_places = any(side.capacity is not None or side.minimum is not None for side in given)
    return Terms((sides[0], sides[1]), sign, sign * (goal.limit or 0), goal.partial, has_places)


def _members(side: Side, count: int, sign: int) -> Members:
    capacity, minimum, unmatched = (
        np.broadcast_to(default if values is None else values, count)
        for values, default in zip(side, (1.0, 0.0, 0), strict=True)
    )
    must_fill = np.abs(unmatched) == math.inf
    costs = sign * np.where(must_fill, 0, unmatched.astype(object))
    return Members(np.where(must_fill, capacity, minimum), capacity, costs)
