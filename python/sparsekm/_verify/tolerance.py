"""How much an answer for float costs may lose to rounding. Big constants earn it nothing."""

import math
import sys
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .._types import Array, Floats
from .costs import Chunked, chunks_with_the_least
from .terms import Terms

TOLERANCE = 1e-11

_MOST_CONSTANTS = 8  # the next magnitude down is taken for that of the ordinary costs
_SAME_CONSTANT = 1 - 2.0**-20  # a constant with a small cost added is still that constant
_MARGIN = 1000  # the most that the tolerance's scale may exceed the ordinary costs by
_GAP = 2.0**23  # sizes this far apart are of different kinds
_LAST_BITS = 2.0**-46  # a difference below this share of a cost is rounding in the cost itself


class Tolerances(NamedTuple):
    """Losses for each pair that an exchange makes."""

    allowed: Fraction  # what the solver may lose
    strict: Fraction  # less, if a loss of `allowed` would hide small costs


def tolerances_of(matched: Array, terms: Terms, entries: Chunked) -> Tolerances:
    paid = (side.paid for side in terms.sides)
    costs = np.concatenate([x.astype(np.float64) for x in (matched, *paid)])
    # The limit is the cost of an unmatched member, and either side may be the one that pays it.
    limit = terms.goal.limit
    pays = {limit is not None and side.may_gain.any() for side in terms.sides}
    answers = (np.append(costs, float(limit or 0)) if is_paid else costs for is_paid in pays)
    allowed, strict = max(_tolerances(answer, terms, entries) for answer in answers)
    floor = Fraction(TOLERANCE) * Fraction(terms.goal.unit)
    return Tolerances(max(allowed, floor), max(strict, floor))


def _tolerances(costs: Floats, terms: Terms, entries: Chunked) -> Tolerances:
    sizes = np.abs(costs)
    magnitudes = _leading_magnitudes(sizes)
    ordinary = min(magnitudes, default=math.inf)
    # Zeros show no scale, and constants of both signs may cancel. The matrix then gives the scale.
    one_sign = len(costs) > 0 and (costs.min() > 0 or costs.max() < 0)
    if not one_sign and len(magnitudes) <= _MOST_CONSTANTS:
        ordinary = _least_size(terms, entries)
    summed = min(max(float(sizes.sum()), ordinary), sys.float_info.max)
    allowed = Fraction(TOLERANCE) * min(Fraction(summed), _MARGIN * Fraction(ordinary))
    return Tolerances(allowed, min([allowed, *_finer_tolerances(sizes, ordinary)]))


def _finer_tolerances(sizes: Floats, ordinary: float) -> list[Fraction]:
    """The size that passes for ordinary may be big too, with small costs below or added to it."""
    sizes = np.unique(sizes[(sizes > 0) & (sizes <= ordinary)])
    median = sizes[len(sizes) // 2 :][:1]
    far_below = sizes[sizes < ordinary / _GAP][-1:]
    is_gap = sizes[sizes >= ordinary / _GAP].min(initial=ordinary) > _GAP * far_below
    finer = [Fraction(TOLERANCE) * _MARGIN * Fraction(x) for x in (*median, *far_below[is_gap])]
    is_same = sizes >= _SAME_CONSTANT * ordinary
    spread = ordinary - sizes[is_same].min(initial=ordinary)
    to_next = ordinary - sizes[~is_same].max(initial=0)
    if _LAST_BITS * ordinary < spread < to_next / _GAP:
        finer.append(Fraction(_LAST_BITS) * Fraction(ordinary))
    return finer


def _leading_magnitudes(sizes: Floats) -> list[float]:
    """The largest distinct sizes, descending: enough for the constants and the next one down."""
    magnitudes: list[float] = []
    while len(magnitudes) <= _MOST_CONSTANTS and (top := float(sizes.max(initial=0))):
        magnitudes.append(top)
        sizes = sizes[sizes < _SAME_CONSTANT * top]
    return magnitudes


def _least_size(terms: Terms, entries: Chunked) -> float:
    """Of the unmatched costs, the limit and the costs within it. If all are 0, any scale does."""
    goal = terms.goal
    given = np.abs(np.concatenate([side.unmatched.astype(np.float64) for side in terms.sides]))
    least = float(given[given > 0].min(initial=abs(float(goal.limit or math.inf))))
    for _, _, costs in chunks_with_the_least(entries):
        values = costs.astype(np.float64, copy=False)
        counts = values != 0
        if goal.limit is not None:
            counts &= values >= float(goal.limit) if goal.maximize else values <= float(goal.limit)
        least = float(np.where(counts, np.abs(values), least).min(initial=least))
    return least if least < math.inf else 1.0
