"""A true bound on the objective from any duals and one pass, by Lagrangian relaxation."""

import math
from fractions import Fraction

import numpy as np

from .._inputs.formats import Triplets
from .._types import Floats
from .duals import Duals, to_floats
from .passes import Picks
from .rankings import WORST
from .scan import KEY_ERROR
from .terms import Members, Terms

_ROUNDING = 2.0**-48  # the most that a term is off by, as a share of what it was made from
_UNDERFLOW = 2.0**-1041  # the same for a key, and for a dual, as an amount


def bound_from(
    duals: Duals, picks: Picks, terms: Terms, skipped: Triplets | None, pairs: int
) -> float:
    """As if minimising, and -inf if doubles overflow. Only `partial` needs the number of pairs.

    Moving the duals of either side by their lines' least reduced costs makes them feasible, but for
    the entries that the pass has skipped, which are paid for one by one.
    """
    ranking, best = duals.ranking(terms.sign), -math.inf
    with np.errstate(all="ignore"):
        for k, entries in enumerate(picks):
            least = np.full(len(duals[k]), WORST)  # type: ignore[arg-type]
            np.minimum.at(least, entries[k], ranking.of(*entries))
            if least.min() < -WORST / 2:
                continue
            least[least > WORST / 2] = 0
            least -= 2 * KEY_ERROR * np.abs(least) + _UNDERFLOW
            values = [to_floats(side, duals.exponent) for side in (duals.rows, duals.cols)]
            moves = least / abs(ranking.factor)
            values[k] += moves - _ROUNDING * (np.abs(values[k]) + np.abs(moves))
            values[0] -= float(terms.limit) + _ROUNDING * (
                np.abs(values[0]) + abs(float(terms.limit))
            )
            values[1] -= _ROUNDING * np.abs(values[1])
            parts = [
                _of_members(side, own - _UNDERFLOW, len(others), pairs if terms.partial else None)
                for side, own, others in zip(terms.sides, values, values[::-1], strict=True)
            ]
            if skipped is not None:
                scores = ranking.of(*skipped)
                scores -= _ROUNDING * np.abs(scores) + _UNDERFLOW + least[skipped[k]]
                below = np.where(scores < -WORST / 2, -np.inf, np.minimum(scores, 0))
                parts.append(below / abs(ranking.factor))
            best = max(best, _sum_from_below(np.concatenate(parts)))
    return best


def as_asked(bound: float, sign: int, is_whole: bool) -> float:
    return sign * (math.ceil(Fraction(bound)) if is_whole and math.isfinite(bound) else bound)


def _of_members(side: Members, duals: Floats, partners: int, pairs: int | None) -> Floats:
    """Terms whose sum is the least that the members can pay for their places, filled or empty."""
    top = 0.0 if pairs is None else float(duals.max())
    unmatched = side.unmatched.astype(np.float64)
    filled = np.where(duals - top < unmatched, side.usable(partners), side.need)
    of_empty = np.where(unmatched == 0, 0, (side.capacity - filled) * unmatched)
    return np.concatenate([filled * duals, of_empty, [top * ((pairs or 0) - filled.sum())]])


def _sum_from_below(terms: Floats) -> float:
    margin = _ROUNDING * float(np.abs(terms).sum())
    return math.fsum(terms.tolist()) - margin if math.isfinite(margin) else -math.inf
