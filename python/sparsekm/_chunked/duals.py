"""Duals as integers that count a small unit, so that a big constant hides nothing from a pass."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._types import Array, Floats
from .rankings import ReducedCosts

LAST_LIMB_BITS = 50  # a double holds the sum of two such limbs and a cost of their size

_LIMB_BITS = 48  # a rounder also needs room for the like parts of a cost
_TOP_EXPONENT = 1012  # of a scaled dual, a little under that of WORST
_MOST_GROWTH = 200  # bits; enough to lift subnormal costs clear of the hash in a key


class Duals(NamedTuple):
    """As if minimising. The rows' include any limit, so that they price the costs as they are."""

    rows: Array  # Python integers
    cols: Array
    exponent: int  # of the unit
    top_bits: int  # neither they nor a matched cost have more bits than this, in that unit

    @property
    def scaled_exponent(self) -> int:
        """Of the unit in the scores of `ranking`."""
        return min(self.exponent + _MOST_GROWTH, _TOP_EXPONENT - self.top_bits)

    def ranking(self, sign: int) -> ReducedCosts:
        unit, rest = self.scaled_exponent, np.concatenate([self.rows, self.cols])
        limbs, rounders = [], []
        while (bits := width_of(rest)) > LAST_LIMB_BITS:
            place = bits - _LIMB_BITS
            # Limbs are signed, so the bits between a big constant and the small costs need none.
            limb = (rest + (1 << place - 1)) >> place
            rest = rest - (limb << place)
            limbs.append(np.ldexp(limb.astype(np.float64), place + unit))
            rounders.append(math.ldexp(1.5, place + unit + 52))
        limbs.append(np.ldexp(rest.astype(np.float64), unit))
        rows, cols = np.split(np.stack(limbs), [len(self.rows)], axis=1)
        return ReducedCosts(rows, cols, math.ldexp(sign, unit - self.exponent), tuple(rounders))


def duals_of(rows: Array, cols: Array, limit: float, exponent: int, peak: float = 0) -> Duals:
    """`peak` is the size of the largest matched cost."""
    own, top = to_units([limit, peak], exponent)
    rows, cols = to_units(rows, exponent) + own, to_units(cols, exponent)
    return Duals(rows, cols, exponent, max(width_of(rows), width_of(cols), top.bit_length()))


def to_units(values: Array | Sequence[float], exponent: int) -> Array:
    """Finite numbers as Python integers that count units of 2 ** exponent, to the nearest."""
    up, down = max(0, -exponent) + 1, max(0, exponent)
    numbers = values.tolist() if isinstance(values, np.ndarray) else values
    ratios = (number.as_integer_ratio() for number in numbers)
    units = (((top << up) // (bottom << down) + 1) >> 1 for top, bottom in ratios)
    return np.fromiter(units, object, len(numbers))


def to_floats(units: Array, exponent: int) -> Floats:
    up, down = max(0, exponent), 1 << max(0, -exponent)

    def nearest(count: int) -> float:
        try:
            return (count << up) / down
        except OverflowError:
            return math.inf if count > 0 else -math.inf

    return np.fromiter(map(nearest, units), np.float64, len(units))


def width_of(integers: Array) -> int:
    return int(max(integers.max(initial=0), -integers.min(initial=0))).bit_length()
