"""Whether the total and the objective of an answer are those of its pairs."""

import math
import sys

import numpy as np

from .._types import Array, Floats
from .answer import Answer
from .terms import Terms
from .tolerance import TOLERANCE

_ROOM = 2.0**64  # dividing by this keeps partial sums finite, though the sum may not be


def figures_are_right(result: Answer, terms: Terms, matched: Array) -> bool:
    is_whole = matched.dtype.kind != "f" and isinstance(result.total, int)
    if is_whole and result.total != sum(matched.tolist()):
        return False
    if not is_whole and not _adds_up(result.total, matched, np.ones(len(matched)), terms):
        return False
    if terms.goal.bottleneck:
        worst = worst_of(matched, terms).item() if len(matched) else -terms.sign * math.inf
        # Only costs that are rounded on their way to the solver, like distances, can differ.
        return bool(result.objective == worst) or (
            not is_whole
            and len(matched) > 0
            and _adds_up(result.objective, np.array([worst]), np.ones(1), terms)
        )
    if is_whole and terms.goal.has_whole_terms:
        return result.objective == result.total + _whole_extras(terms, len(matched))
    amounts = [matched, [-(terms.goal.limit or 0)], *(side.paid for side in terms.sides)]
    empty = ((side.capacity - side.pairs)[side.pays] for side in terms.sides)
    times = np.concatenate([np.ones(len(matched)), [len(matched)], *empty])
    values = np.concatenate([np.asarray(x, np.float64) for x in amounts])
    return _adds_up(result.objective, values, times, terms)


def worst_of(matched: Array, terms: Terms) -> Array:
    """In the costs' own type, in which it compares with them exactly."""
    return np.asarray(matched.min() if terms.goal.maximize else matched.max())


def _whole_extras(terms: Terms, pairs: int) -> int:
    extras = -pairs * int(terms.goal.limit or 0)
    for side in terms.sides:
        lists = (x.tolist() for x in (side.capacity[side.pays], side.pairs[side.pays], side.paid))
        for places, filled, cost in zip(*lists, strict=True):
            extras += (int(places) - filled) * int(cost)
    return extras


def _adds_up(reported: float, values: Array, times: Floats, terms: Terms) -> bool:
    values = values.astype(np.float64)
    scale = 1.0 if np.abs(times * values).sum() < sys.float_info.max / 4 else _ROOM
    parts = times * (values / scale)
    size = float(np.maximum(np.abs(parts), terms.goal.unit).sum())
    if size == math.inf:
        return not math.isfinite(reported)
    total = math.fsum(parts.tolist()) * scale
    return total == reported or abs(total - reported) <= TOLERANCE * size * scale
