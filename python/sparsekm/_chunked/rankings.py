"""The orders in which a pass ranks entries. Each gives a score, and the lowest is the best."""

from typing import NamedTuple, TypeAlias

import numpy as np

from .._types import Array, Floats

# Scores end here, and forbidden entries reach it. A double has room for sums of a few.
WORST = 2.0**1016

_LOW_HALF = 0xFFFFFFFF


class ReducedCosts(NamedTuple):
    """factor * cost - row dual - column dual, with an error that is relative to the result.

    Duals wider than a double are sums of limbs, the largest first. All but the last are multiples
    of a power of two, and adding its rounder to a cost cuts that at the same place. The limbs are
    then subtracted exactly, until the sum is too large for the lower ones to cancel it.
    """

    rows: Floats  # a row for each limb
    cols: Floats
    factor: float
    rounders: tuple[float, ...] = ()

    def of(self, rows: Array | slice, cols: Array | slice, costs: Array) -> Floats:
        """The indices give either a pair for each cost, or as slices a rectangle."""
        of_rows, of_cols = self.rows[:, rows], self.cols[:, cols]
        if costs.ndim == 2:
            of_rows = of_rows[..., None]
        parts = [self._scaled(part) for part in self._exact_in_doubles(costs)]
        if not self.rounders:
            parts[0] -= of_rows[0]
            parts[0] -= of_cols[0]
            return parts[0]
        reduced = np.zeros(costs.shape)
        for rounder, of_row, of_col in zip(self.rounders, of_rows, of_cols, strict=False):
            limb = -of_row - of_col
            for rest in parts:
                cut = (rest + rounder) - rounder
                rest -= cut
                limb += cut
            reduced += limb
        return np.asarray(reduced + (sum(parts) - (of_rows[-1] + of_cols[-1])))

    def _exact_in_doubles(self, costs: Array) -> list[Array]:
        """Beside duals of one limb, an integer that rounds is far from a reduced cost of 0."""
        if costs.dtype.kind == "f" or costs.itemsize < 8 or not self.rounders:
            return [costs]
        low = costs & costs.dtype.type(_LOW_HALF)
        return [costs - low, low]

    def _scaled(self, costs: Array) -> Floats:
        with np.errstate(over="ignore", under="ignore"):
            scaled = np.multiply(costs, self.factor, dtype=np.float64)
        return np.clip(scaled, -WORST, WORST, out=scaled)


class Allowed(NamedTuple):
    """A term for the row plus one for the column, whatever an allowed entry costs."""

    rows: Floats  # one row, so that they slice as limbs do
    cols: Floats

    def of(self, rows: Array | slice, cols: Array | slice, costs: Array) -> Floats:
        of_rows = self.rows[0, rows]
        scores = (of_rows[:, None] if costs.ndim == 2 else of_rows) + self.cols[0, cols]
        if costs.dtype.kind == "f" and (forbidden := np.isinf(costs)).any():
            scores += forbidden * WORST
        return scores


Ranking: TypeAlias = ReducedCosts | Allowed
