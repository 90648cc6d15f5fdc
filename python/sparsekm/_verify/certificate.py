"""Whether an answer is allowed, and its duals prove it optimal.

Float duals are rounded. Beside a big constant their errors exceed the small costs, and then they
only start the search of exchanges.py.
"""

import math
import sys
import warnings
from fractions import Fraction
from functools import cache

import numpy as np

from .._inputs.entries import Entries
from .._options.goal import Goal
from .._types import Array
from .answer import Answer
from .cardinality import allows_an_answer, allows_more_pairs
from .costs import Chunked, Selected, is_finite, magnitude
from .duals import HEADROOM, Duals
from .exchanges import has_better_exchange
from .figures import figures_are_right, worst_of
from .terms import Terms, are_pairs
from .tolerance import tolerances_of


def verify(result: Answer, goal: Goal, entries: Entries) -> bool:
    shape = len(result.row_duals), len(result.col_duals)
    if not (result.optimal and shape == entries.shape and are_pairs(result, shape)):
        return False
    with np.errstate(over="ignore", under="ignore", invalid="ignore"):
        terms, matched = Terms(goal, result, shape), entries.costs_of(result.rows, result.cols)
        if not (
            len(matched) == len(result.rows)
            and is_finite(matched)
            and terms.are_met
            and figures_are_right(result, terms, matched)
            and not (goal.partial and allows_more_pairs(result, terms, entries))
        ):
            return False
        if not goal.bottleneck:
            return _is_optimal(result, terms, entries, matched)
        if len(matched) == 0:
            return True
        worst, beats = worst_of(matched, terms), np.greater if goal.maximize else np.less
        better = Selected(entries, lambda costs: beats(costs, worst))
        no_worse = Selected(entries, lambda costs: ~beats(worst, costs))  # NaN too
        if allows_an_answer(terms, better, len(matched)):
            return False
        return _is_optimal(result, terms, no_worse, matched)


def _is_optimal(result: Answer, terms: Terms, entries: Chunked, matched: Array) -> bool:
    tolerances = cache(lambda: tolerances_of(matched, terms, entries))
    doubt: Fraction | float = math.inf  # the most that the duals leave a pair to gain
    if is_finite(result.row_duals) and is_finite(result.col_duals):
        duals = Duals(result, terms, matched)
        violation: float = 0
        for amount in duals.violations(entries, lambda: tolerances().strict):
            if not amount <= duals.tolerance:  # NaN too
                return False
            violation = max(violation, amount)
        doubt = duals.doubt(violation)
    elif not _duals_may_overflow(terms, entries):
        return False
    if doubt == 0:
        return True

    def is_within(tolerance: Fraction) -> bool:
        return doubt <= tolerance or not has_better_exchange(
            result, terms, entries, matched, tolerance
        )

    allowed, strict = tolerances()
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


def _duals_may_overflow(terms: Terms, entries: Chunked) -> bool:
    """A dual is a sum of costs along a path, which visits each row and column once at most."""
    largest = max(abs(terms.goal.limit or 0), *(magnitude(s.unmatched) for s in terms.sides))
    for _, _, costs in entries.chunks():
        allowed = costs[costs != terms.sign * math.inf]
        if not is_finite(allowed):  # no solve accepts these costs
            return False
        largest = max(largest, magnitude(allowed))
    return largest > sys.float_info.max / (HEADROOM * sum(entries.shape) + 1)
