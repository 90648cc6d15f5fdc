"""Duals of the union that are fine enough to judge the entries outside it.

The core's duals are exact for integers, and otherwise rounded to doubles. Beside a big constant
their errors exceed the small costs. They are then corrected in rounds: the errors, as the arcs of
the residual graph, are small again, and the core finds potentials for them some 24 bits at a time.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from .. import _core
from .._assignment import Assignment
from .._engine import run
from .._inputs.formats import Triplets, from_triplets
from .._inputs.lazy import NeedsWhole
from .._types import Array, Floats
from .duals import LAST_LIMB_BITS, Duals, duals_of, to_floats, to_units
from .rankings import WORST
from .terms import Members, Terms
from .union import Union

# docs/guarantees.md allows for eight constants. More only errs towards finer duals, as it must
# here, where an unmatched cost counts among them whether or not it is paid.
_MOST_CONSTANTS = 15
_SAME_CONSTANT = 1 - 2.0**-20  # a constant with a small cost added is still that constant
_INTEGER_SIZE = 2.0**18  # the most that integers count as, so that a fraction beside them shows

_SPARE_BITS = 10  # duals this far above the ordinary size still fit one limb, which prices faster
_ENOUGH = 16  # units of error that need no correction
_ROUND_BITS = 24  # more would leave the sums of a long path inexact in doubles
_LEAST_GAIN = 16  # a round that cuts the error by less has met the core's own rounding
_FINEST_SCORE = -1040  # an exponent; below it, the hash in a key would outweigh the score


class Prices(NamedTuple):
    duals: Duals
    tolerance: float  # as a score: no entry of the union lies this far below 0
    are_corrected: bool = False


def prices_of(answer: Assignment, union: Union, terms: Terms, least_size: float) -> Prices:
    """For an optimal answer on the union. `least_size` is that of the whole matrix."""
    rows, cols = (
        terms.sign * (np.nan_to_num(each) if each.dtype.kind == "f" else each.astype(object))
        for each in (answer.row_duals, answer.col_duals)
    )
    if answer.row_duals.dtype.kind != "f":
        duals = duals_of(rows, cols, terms.limit, 0)
        return Prices(duals, math.ldexp(0.5, duals.scaled_exponent))
    residual = _Residual(answer, union, terms)
    paid = residual.paid()
    ordinary = _ordinary_size(paid, least_size)
    if union.costs.dtype.kind != "f":
        ordinary = min(ordinary, _INTEGER_SIZE)
    peak = max(float(np.abs(each).max(initial=0)) for each in (rows, cols, paid))
    exponent = math.frexp(peak)[1] + 1
    if not 0 < peak <= ordinary * 2.0**_SPARE_BITS:
        exponent = math.frexp(ordinary)[1]
    duals = duals_of(rows, cols, terms.limit, exponent - LAST_LIMB_BITS, peak)
    if duals.scaled_exponent < _FINEST_SCORE:
        raise NeedsWhole("its costs span nearly the whole range of doubles")
    return _corrected(duals, residual)


def _ordinary_size(paid: Floats, least_size: float) -> float:
    """At most what docs/guarantees.md calls so."""
    sizes, size = np.abs(paid), math.inf
    for _ in range(_MOST_CONSTANTS + 1):
        if not (top := float(sizes.max(initial=0))):
            break
        sizes, size = sizes[sizes < _SAME_CONSTANT * top], top
    else:
        return size
    has_one_sign = len(paid) > 0 and (paid.min() > 0 or paid.max() < 0)
    return min(size if has_one_sign else min(size, least_size), sys.float_info.max)


def _corrected(duals: Duals, residual: "_Residual") -> Prices:
    unit, last_error = math.ldexp(1, duals.scaled_exponent), math.inf
    tops = residual.tops(duals)
    while True:
        arcs = residual.arcs(duals, tops)
        error = -min(float(lengths.min(initial=0)) for _, _, lengths in arcs)
        if error <= _ENOUGH * unit or error > last_error / _LEAST_GAIN:
            return Prices(duals, 1.001 * error + 2 * unit, last_error < math.inf)
        step = max(math.frexp(error)[1] - _ROUND_BITS, duals.scaled_exponent)
        moves = _potentials(arcs, residual.nodes, step).astype(object)
        moves = (moves - moves[residual.hubs[1]]) << step - duals.scaled_exponent
        m = len(duals.rows)
        duals = duals._replace(rows=duals.rows - moves[:m], cols=duals.cols + moves[m:-2])
        tops, last_error = (tops[0] - moves[residual.hubs[0]], tops[1]), error


def _potentials(arcs: list[Triplets], nodes: int, step: int) -> Array:
    """In steps of 2 ** step, such that no arc is much shorter than its head's less its tail's.

    They are the duals of assigning tails to heads, where each node may also take itself for
    nothing. That is best once the arcs have been lengthened enough to leave no negative cycle.
    """
    tails, heads, lengths = map(np.concatenate, zip(*arcs, strict=True))
    longest = float(2 * nodes << _ROUND_BITS)  # no path of negative arcs makes up for it
    with np.errstate(over="ignore", under="ignore"):
        steps = np.rint(np.minimum(np.ldexp(lengths, -step), longest)).astype(np.int64)
    own, zeros = np.arange(nodes), np.zeros(nodes)
    tails, heads, slack = np.append(tails, own), np.append(heads, own), 0
    while True:
        costs = np.append(steps + slack, zeros.astype(np.int64))
        request = {"start": (own, own, zeros, zeros)}
        solutions = run(_core.solve, from_triplets(tails, heads, costs, (nodes, nodes)), request)
        found = solutions.results(Assignment, {})[0]
        if found.total == 0:
            return found.col_duals
        slack = 16 * slack or 1


class _Residual:
    """The residual graph. Its nodes are the rows, the columns, and a hub for empty places.

    Under `partial` the number of pairs is fixed, so each side has its own hub and top dual.
    """

    def __init__(self, answer: Assignment, union: Union, terms: Terms) -> None:
        self._terms, self._entries = terms, union.triplets()
        self._held = union.places_of(answer.rows, answer.cols)
        self._pairs = terms.sides[0].pairs_of(answer.rows), terms.sides[1].pairs_of(answer.cols)
        self.nodes = sum(union.shape) + 2
        self.hubs = self.nodes - 1 - terms.partial, self.nodes - 1

    def paid(self) -> Floats:
        """For the pairs, and for the empty places that cost anything."""
        amounts = [self._terms.sign * self._entries[2][self._held].astype(np.float64)]
        for side, pairs in zip(self._terms.sides, self._pairs, strict=True):
            costs = side.unmatched[pairs < side.capacity].astype(np.float64)
            amounts.append(costs[costs != 0])
            if self._terms.limit and len(costs):
                amounts.append(np.array([self._terms.limit], np.float64))
        return np.concatenate(amounts)

    def tops(self, duals: Duals) -> tuple[int, int]:
        """What each side adds to the unmatched costs of its members."""
        if not self._terms.partial:
            return to_units([self._terms.limit], duals.exponent)[0], 0
        sides = zip(self._terms.sides, self._pairs, duals[:2], strict=True)
        of_rows, of_cols = (_top_dual(*side) for side in sides)
        return of_rows, of_cols

    def arcs(self, duals: Duals, tops: tuple[int, int]) -> list[Triplets]:
        """Tails, heads and lengths. The lengths are scores, and exact duals leave none negative."""
        rows, cols, _ = self._entries
        reduced = duals.ranking(self._terms.sign).of(*self._entries)
        cols, held = cols + len(duals.rows), self._held
        arcs = [(cols[held], rows[held], -reduced[held]), (rows, cols, reduced)]
        if self._terms.has_places:  # a pair may then lie any way below 0
            reduced[held] = WORST
        for k, (side, pairs) in enumerate(zip(self._terms.sides, self._pairs, strict=True)):
            slack = to_units(side.unmatched, duals.exponent) + tops[k] - duals[k]
            scores = np.clip(to_floats(slack, duals.scaled_exponent), -WORST, WORST)
            for members, sign in (pairs > side.need, 1), (pairs < side.capacity, -1):
                nodes = np.flatnonzero(members) + k * len(duals.rows)
                ends = nodes, np.full(len(nodes), self.hubs[k])
                tails, heads = ends if (sign > 0) == (k == 0) else ends[::-1]
                arcs.append((tails, heads, sign * scores[members]))
        return arcs


def _top_dual(side: Members, pairs: Array, duals: Array) -> int:
    """It lies above the members that could give up a pair, and below those with room for one."""
    with_room = duals[pairs < side.capacity]
    return int(with_room.min() if len(with_room) else duals.max())
