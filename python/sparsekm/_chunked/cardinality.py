"""Growing the union until it has room for enough pairs, or the matrix is shown to have none."""

from itertools import cycle
from typing import NamedTuple

import numpy as np

from .. import _core
from .._assignment import Assignment
from .._engine import run
from .._errors import InfeasibleError, infeasible
from .._types import Array, Floats, Indices, Request
from .passes import Outcome, Passes
from .rankings import Allowed
from .terms import Terms
from .union import Union


class Cover(NamedTuple):
    """The most pairs in the union, and members that touch every entry outside those pairs."""

    pairs: tuple[Indices, Indices]
    members: tuple[Array, Array]


class Widening:
    def __init__(
        self, union: Union, passes: Passes, terms: Terms, degrees: tuple[Indices, Indices]
    ) -> None:
        self._union, self._passes, self._terms = union, passes, terms
        # Nested lines need the partners that have fewest others, and a band needs its two edges.
        rows, cols = map(np.arange, union.shape)
        self._orders = cycle([degrees, (rows[::-1], cols), (rows, cols[::-1])])

    def cover(self, capacities: tuple[Floats, Floats], request: Request) -> Cover:
        """By König's theorem, the duals of a maximum matching."""
        matrix = self._union.matrix()._replace(costs=np.full(len(self._union), -1, np.int32))
        request = {name: request[name] for name in request.keys() & {"threads"}} | {"cost_limit": 0}
        for name, places in zip(("row_capacity", "col_capacity"), capacities, strict=True):
            if (places != 1).any():
                request[name] = np.ascontiguousarray(places)
        most = run(_core.solve, matrix, request).results(Assignment, request)[0]
        return Cover((most.rows, most.cols), (most.row_duals < 0, most.col_duals < 0))

    def widen(self, cover: Cover) -> bool:
        """One pass. False if no entry escapes the cover, so that there can be no more pairs."""
        return self._escapes(cover, self._pass(cover, (None, None)))

    def relieve(self, proof: _core.Infeasible, request: Request) -> None:
        """Add entries that help the side which is short of partners, or raise InfeasibleError."""
        k = int(not proof.shortage[0] if proof.shortage else len(proof.cols) > len(proof.rows))
        rows, cols = self._terms.sides
        capacities = (rows.need, cols.capacity) if k == 0 else (rows.capacity, cols.need)
        cover = self.cover(capacities, request)
        crowd = np.zeros(self._union.shape[k], bool)
        crowd[(proof.rows, proof.cols)[k]] = True
        # The union's Hall violator is tried first, since it is far smaller than the cover's.
        if not self._escapes(cover, self._pass_for_partners(cover, k, crowd)):
            self._pass_for_partners(cover, k, ~cover.members[k] & (capacities[k] > 0))
            raise AssertionError("the members outside a cover have too few partners")

    def _pass_for_partners(self, cover: Cover, k: int, crowd: Array) -> Outcome:
        """Raises InfeasibleError if these members of side k have too few in the whole matrix."""
        outcome = self._pass(cover, (crowd, None) if k == 0 else (None, crowd))
        entries = outcome.counts[1 - k]
        needed = float(self._terms.sides[k].need[crowd].sum())
        offered = float(np.minimum(entries, self._terms.sides[1 - k].capacity).sum())
        if offered < needed:
            raise self._error(k, np.flatnonzero(crowd), np.flatnonzero(entries), needed, offered)
        return outcome

    def _error(
        self, k: int, crowd: Indices, partners: Indices, needed: float, offered: float
    ) -> InfeasibleError:
        rows, cols = (crowd, partners) if k == 0 else (partners, crowd)
        return infeasible(rows, cols, (k == 0, needed, offered) if self._terms.has_places else None)

    def _pass(self, cover: Cover, marks: tuple[Array | None, Array | None]) -> Outcome:
        """Entries that escape come first: by lot, and in an order that suits tight constraints."""
        by_lot = [covered[None].astype(np.float64) for covered in cover.members]
        in_order = [
            covered + ranks / (4.0 * ranks.max(initial=1))
            for covered, ranks in zip(by_lot, next(self._orders), strict=True)
        ]
        skipped = cover.pairs if self._terms.has_places else None
        outcome = self._passes.run([Allowed(*by_lot), Allowed(*in_order)], skipped, marks)
        self._union.add(outcome.picks)
        return outcome

    @staticmethod
    def _escapes(cover: Cover, outcome: Outcome) -> bool:
        rows, cols, _ = outcome.picks[0].by_rows
        return not (cover.members[0][rows] | cover.members[1][cols]).all()
