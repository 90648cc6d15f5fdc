"""The client's side of a pass: sending out its rankings, and reading what the chunks found."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import _core
from .._engine import run
from .._inputs.formats import Triplets, from_triplets
from .._inputs.lazy import Lazy, NeedsWhole, Pairs, among
from .._types import Array, Indices, Reporter
from .rankings import Ranking
from .scan import Lines, Question, Winners, merge, partners_of, scan

_MOST_SLOTS = 32  # of a line: more make fewer passes, and more work for the client
_ENTRIES_PER_SLOT = 16  # at least, so that a pass takes a small share of short lines too
_SALT = 0x9E3779B1  # odd; its powers give each pass other hashes


class Picks(NamedTuple):
    """The allowed entries that won by one ranking: for their rows, and for their columns."""

    by_rows: Triplets
    by_cols: Triplets


class Outcome(NamedTuple):
    picks: list[Picks]
    counts: tuple[Indices, Indices]  # each line's allowed entries in marked lines of the other side


class Passes:
    def __init__(self, matrix: Lazy, maximize: bool, report: Reporter | None) -> None:
        self._matrix, self._maximize, self._report = matrix, maximize, report
        self._checksum = 0
        self.count = 0
        self.least_size = np.inf  # of the costs that are not 0, from the first pass on

    def run(
        self,
        rankings: Sequence[Ranking],
        skipped: Pairs | None = None,
        marks: tuple[Array | None, Array | None] = (None, None),
    ) -> Outcome:
        """`skipped` are pairs that are held already, and would only take up slots."""
        self.count += 1
        question = Question(
            [each._replace(rows=np.empty(0), cols=np.empty(0)) for each in rankings],
            self._slots(0 if skipped is None else len(skipped[0])),
            pow(_SALT, self.count, 2**32),
            -np.inf if self._maximize else np.inf,
            surveys=self.count == 1,
        )
        self._tell(0)
        found = self._matrix.fold(
            partial(scan, question),
            partial(_lines, [each.rows for each in rankings], marks[0], skipped),
            partial(_lines, [each.cols for each in rankings], marks[1], None),
            merge,
        )
        checksum = found.checksum % 2 ** (8 * self._matrix.dtype.itemsize)
        if question.surveys:
            self._checksum, self.least_size = checksum, found.survey.least_size
            if found.survey.invalid is not None:
                self._refuse(*found.survey.invalid)
        elif checksum != self._checksum:
            raise NeedsWhole("its chunks are not the same each time they are computed")
        self._tell(self._matrix.chunk_count)
        picks = []
        for k in range(len(rankings)):
            cols, rows, costs = _entries(found.cols, k, question.salt)
            picks.append(Picks(_entries(found.rows, k, question.salt), (rows, cols, costs)))
        return Outcome(picks, (found.rows.counts, found.cols.counts))

    @property
    def picks_per_pass(self) -> int:
        return int(np.dot(self._matrix.shape, self._slots(0)))

    def _slots(self, pairs: int) -> tuple[int, int]:
        """Members that hold many pairs get as many slots, so that they can double in a pass.

        The number also varies, or an entry would lose its slot to the same rival in every pass.
        """
        (m, n), most = self._matrix.shape, _MOST_SLOTS - (self.count - 1) % 4
        of_row, of_col = (
            max(1, min(most, length // _ENTRIES_PER_SLOT), pairs // lines)
            for lines, length in ((m, n), (n, m))
        )
        return of_row, of_col

    def _tell(self, done: int) -> None:
        if self._report is not None:
            self._report(f"pass {self.count}", done, self._matrix.chunk_count)

    def _refuse(self, row: int, col: int, cost: float) -> None:
        """The core raises its usual error for a matrix that has only this entry."""
        entry = np.array([row]), np.array([col]), np.array([cost])
        run(
            _core.solve,
            from_triplets(*entry, self._matrix.shape),
            {"maximize": True} if self._maximize else {},
        )


def _lines(terms: list[Array], marks: Array | None, skipped: Pairs | None, span: slice) -> Lines:
    skipped = None if skipped is None else among(skipped, span)
    own_marks = None if marks is None else marks[span]
    return Lines(span.start, [each[:, span] for each in terms], own_marks, skipped)


def _entries(winners: Winners, ranking: int, salt: int) -> Triplets:
    """Lines, partners and costs."""
    keys, costs = winners.keys[ranking], winners.costs[ranking]
    is_entry = (keys < np.inf) & np.isfinite(costs)
    return np.nonzero(is_entry)[0], partners_of(keys, 0, salt)[is_entry], costs[is_entry]
