"""Sums in which big constants cancel without taking the small costs with them."""

import math
import sys
from fractions import Fraction

import numpy as np

from .._types import Array, Floats

_DIGITS = 53  # the bits of a double
_LEAST_EXPONENT = -1074
# A limb leaves room in a double for the sum of two limbs and the like part of a cost.
_LIMB_BITS = 48
# Adding a number of up to this many bits to the largest double does not overflow.
_SAFE_EXPONENT = 960


def to_units(values: Array, exponent: int) -> Array:
    """Finite values as Python integers that count units of 2 ** exponent, rounded down."""
    if values.dtype == object:
        unit = Fraction(2) ** exponent
        return np.array([Fraction(value) // unit for value in values], object)
    if values.dtype.kind == "f":
        fractions, exponents = np.frexp(values.astype(np.float64))
        values, shifts = np.ldexp(fractions, _DIGITS).astype(np.int64), exponents - _DIGITS
    else:
        shifts = np.zeros(values.shape, np.int32)
    left, right = np.maximum(shifts - exponent, 0), np.maximum(exponent - shifts, 0)
    units: Array = values.astype(object) << left.astype(object) >> right.astype(object)
    return units


class ReducedCosts:
    """Computes sign * cost + row term + column term, with an error that is relative to the sum.

    The terms are integers of any width, in units of 2 ** exponent. They are cut into limbs that
    doubles hold exactly, and each cost is cut at the same places. Limbs are added from the top, so
    the running sum rounds only once it is too large for the lower ones to cancel it.
    """

    def __init__(self, row_terms: Array, col_terms: Array, sign: int, exponent: int) -> None:
        self._terms = np.concatenate([row_terms, col_terms])
        self._first_col, self._sign, self._exponent = len(row_terms), sign, exponent
        self.bits = _width(self._terms)
        self._shrink = max(0, self.bits + exponent - _SAFE_EXPONENT)
        self._unit = exponent - self._shrink
        self._limbs = self._cut() if self._unit >= _LEAST_EXPONENT else None

    def of(self, rows: Array, cols: Array, costs: Array) -> Floats:
        """On the scale of `scaled`. A forbidden pair gets NaN or infinity."""
        cols = cols + self._first_col
        if self._limbs is None or (costs.dtype.kind != "f" and _width(costs) > _DIGITS):
            return self._in_integers(rows, cols, costs)
        rest = costs.astype(np.float64) * math.ldexp(self._sign, -self._shrink)
        reduced = np.zeros(costs.shape)
        for rounder, limb in self._limbs:
            part = (rest + rounder) - rounder
            rest -= part
            reduced += part + (limb[rows] + limb[cols])
        return reduced + rest

    def scaled(self, units: Array) -> Floats:
        """Numbers of units as doubles. Those too large for that keep only their sign."""
        unit = max(self._unit, _LEAST_EXPONENT)
        ceiling = 1 << (_SAFE_EXPONENT - unit)
        clipped = np.maximum(np.minimum(units, ceiling), -ceiling)
        values: Array = (clipped << max(unit, 0)) / (1 << max(-unit, 0))
        return values.astype(np.float64)

    def bars(self, units: int) -> tuple[Floats, Floats]:
        """Doubles whose sum sign * cost is below, wherever the reduced cost is below `units`."""
        terms = -self._terms
        terms[: self._first_col] += units
        unit = Fraction(2) ** self._exponent
        ceiling = Fraction(sys.float_info.max) // unit
        clipped = np.maximum(np.minimum(terms + 1, ceiling), -ceiling)
        nearest = (clipped * unit.numerator / unit.denominator).astype(np.float64)
        bars = np.nextafter(nearest, math.inf)
        return bars[: self._first_col], bars[self._first_col :]

    def _in_integers(self, rows: Array, cols: Array, costs: Array) -> Floats:
        """The slow way, for costs that doubles cannot hold or that span their whole range."""
        allowed = np.isfinite(costs)
        units = self._sign * to_units(np.where(allowed, costs, 0), self._exponent)
        return np.where(allowed, self.scaled(units + self._terms[rows] + self._terms[cols]), np.inf)

    def _cut(self) -> list[tuple[float, Floats]]:
        """Each limb, with a number whose addition rounds a cost to the limb's last place.

        Limbs are signed, so the bits between a big constant and the small costs need none.
        """
        limbs, rest = [], self._terms
        while bits := _width(rest):
            place = max(0, bits - _LIMB_BITS)
            limb = (rest + (1 << place >> 1)) >> place
            rest = rest - (limb << place)
            rounder = math.ldexp(1.5, place + self._unit + _DIGITS - 1)
            limbs.append((rounder, np.ldexp(limb.astype(np.float64), place + self._unit)))
        return limbs


def _width(integers: Array) -> int:
    return max(int(integers.max(initial=0)), -int(integers.min(initial=0))).bit_length()
