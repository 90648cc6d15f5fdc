"""What a pass does with each chunk, on the worker that has computed it.

Each line has a few slots. Its entries are dealt to them in turn, and each slot keeps its best, so
the line's very best is always kept. Unlike a sort that takes one sweep, however many entries tie.

An entry competes by a key: its score, with a hash of its place in the low 32 bits. The hash breaks
ties differently in each line, and can be undone, so that a minimum alone tells who won. No two keys
of a line are equal, which makes the winners independent of the chunks and of their order.
"""

import math
import sys
from typing import NamedTuple

import numpy as np

from .._inputs.lazy import Pairs, among
from .._types import Array, Floats, Indices
from .rankings import Ranking

KEY_ERROR = 2.0**-19  # the most that the hash moves a score, as a share of it, underflow apart

_TILE = 1 << 17  # entries at a time: enough to hide NumPy's overhead, few enough to stay in cache
_LOW_WORD = 0 if sys.byteorder == "little" else 1


class Question(NamedTuple):
    """The part of a pass that is the same for every chunk."""

    rankings: list[Ranking]  # without their terms
    slots: tuple[int, int]  # of a row, and of a column
    salt: int  # odd
    forbidden: float
    surveys: bool


class Lines(NamedTuple):
    """The part that belongs to a chunk's rows, or to its columns."""

    first: int
    terms: list[Floats]  # of each ranking
    marks: Array | None  # the lines whose allowed entries are counted
    skipped: Pairs | None = None  # with the rows: entries that may not win


class Winners(NamedTuple):
    """For some lines of one side. Keys and costs have the axes ranking, line and slot."""

    keys: Floats
    costs: Array
    counts: Indices  # of allowed entries whose other line is marked

    def followed_by(self, other: "Winners") -> "Winners":
        keys, costs = (
            np.concatenate(pair, axis=1) for pair in zip(self[:2], other[:2], strict=True)
        )
        return Winners(keys, costs, np.concatenate([self.counts, other.counts]))

    def against(self, other: "Winners") -> "Winners":
        costs = np.where(self.keys <= other.keys, self.costs, other.costs)
        return Winners(np.minimum(self.keys, other.keys), costs, self.counts + other.counts)


class Survey(NamedTuple):
    invalid: tuple[int, int, float] | None = None  # the first NaN or infinity of the wrong sign
    least_size: float = math.inf  # of the costs that are not 0


class Findings(NamedTuple):
    rows: Winners
    cols: Winners
    checksum: int
    survey: Survey


def scan(question: Question, chunk: Array, rows: Lines, cols: Lines) -> Findings:
    survey = (
        _survey(chunk, rows.first, cols.first, question.forbidden) if question.surveys else Survey()
    )
    rankings = [
        ranking._replace(rows=of_rows, cols=of_cols)
        for ranking, of_rows, of_cols in zip(question.rankings, rows.terms, cols.terms, strict=True)
    ]
    with np.errstate(invalid="ignore"):  # the survey reports a NaN
        least = [_least_keys(question, ranking, chunk, rows, cols) for ranking in rankings]
    of_rows, of_cols = (np.stack(keys) for keys in zip(*least, strict=True))
    return Findings(
        _winners(of_rows, chunk, rows, cols, question.salt),
        _winners(of_cols, chunk.T, cols, rows, question.salt),
        int(chunk.view(f"u{chunk.itemsize}").sum(dtype=f"u{chunk.itemsize}")),
        survey,
    )


def merge(a: Findings, b: Findings, axis: int) -> Findings:
    if axis == 0:
        rows, cols = a.rows.followed_by(b.rows), a.cols.against(b.cols)
    else:
        rows, cols = a.rows.against(b.rows), a.cols.followed_by(b.cols)
    invalid = min((each.survey.invalid for each in (a, b) if each.survey.invalid), default=None)
    survey = Survey(invalid, min(a.survey.least_size, b.survey.least_size))
    return Findings(rows, cols, a.checksum + b.checksum, survey)


def partners_of(keys: Floats, first: int, salt: int) -> Indices:
    """Whom the keys of consecutive lines stand for. Nonsense where a slot has no entry."""
    factors = _tags(first, keys.shape[-2], salt)
    inverses = factors.copy()
    for _ in range(4):  # Newton's step doubles the bits that are right, from 3
        inverses *= np.uint32(2) - factors * inverses
    tags = _hashes_in(np.ascontiguousarray(keys)) * inverses[:, None]
    return np.asarray(tags // 2, np.int64)


def _tags(first: int, count: int, salt: int) -> Array:
    """An entry's hash is the product of its two tags, one of them salted. Odd ones divide it."""
    return (2 * np.arange(first, first + count) + 1).astype(np.uint32) * np.uint32(salt)


def _hashes_in(keys: Floats) -> Array:
    return keys.view(np.uint32)[..., _LOW_WORD::2]


def _least_keys(
    question: Question, ranking: Ranking, chunk: Array, rows: Lines, cols: Lines
) -> tuple[Floats, Floats]:
    """Of each slot of each row, and the same for the columns."""
    (m, n), (row_slots, col_slots) = chunk.shape, question.slots
    width = _multiple(row_slots, min(n, _TILE // min(m, col_slots)))
    height = _multiple(col_slots, min(m, _TILE // width))
    of_rows, of_cols = np.full((m, row_slots), np.inf), np.full((col_slots, n), np.inf)
    row_tags, col_tags = _tags(rows.first, m, question.salt), _tags(cols.first, n, 1)
    for top in range(0, m, height):
        band = slice(top, top + height)
        skipped = None if rows.skipped is None else among(rows.skipped, band)
        for left in range(0, n, width):
            strip = slice(left, left + width)
            keys = np.ascontiguousarray(ranking.of(band, strip, chunk[band, strip]))
            np.multiply(row_tags[band, None], col_tags[strip], out=_hashes_in(keys))
            if skipped is not None:
                across = skipped[1] - (cols.first + left)
                inside = (across >= 0) & (across < keys.shape[1])
                keys[skipped[0][inside], across[inside]] = np.inf
            _deal(keys.T, of_rows[band].T)
            _deal(keys, of_cols[:, strip])
    # So far the slots have been counted from the chunk's corner, and not from the matrix's.
    return np.roll(of_rows, cols.first, axis=1), np.roll(of_cols.T, rows.first, axis=1)


def _deal(keys: Floats, least: Floats) -> None:
    """Lower row k of `least` to every row of the keys that is congruent to k."""
    slots = len(least)
    rounds, rest = divmod(len(keys), slots)
    if rounds:
        dealt = keys[: rounds * slots].reshape(rounds, slots, -1)
        np.minimum(least, dealt[0] if rounds == 1 else dealt.min(axis=0), out=least)
    if rest:
        np.minimum(least[:rest], keys[-rest:], out=least[:rest])


def _multiple(step: int, about: int) -> int:
    return step * max(1, -(-about // step))


def _winners(keys: Floats, chunk: Array, lines: Lines, others: Lines, salt: int) -> Winners:
    places = np.where(keys < np.inf, partners_of(keys, lines.first, salt) - others.first, 0)
    costs = chunk[np.arange(len(chunk))[:, None], places]
    counts = np.zeros(len(chunk), np.int64)
    if others.marks is not None:
        marked = chunk if others.marks.all() else chunk[:, others.marks]
        is_finite = np.isfinite(marked)
        counts += marked.shape[1] if is_finite.all() else is_finite.sum(axis=1)
    return Winners(keys, costs, counts)


def _survey(chunk: Array, first_row: int, first_col: int, forbidden: float) -> Survey:
    if chunk.dtype.kind != "f":
        return Survey(least_size=1)
    least, height = math.inf, _multiple(1, _TILE // chunk.shape[1])
    for top in range(0, len(chunk), height):
        band = chunk[top : top + height]
        if not (valid := band > -np.inf if forbidden > 0 else band < np.inf).all():
            row, col = divmod(int(valid.argmin()), band.shape[1])
            return Survey((first_row + top + row, first_col + col, float(band[row, col])))
        sizes = np.abs(band)
        least = min(least, float(sizes.min() or np.where(sizes > 0, sizes, np.inf).min()))
    return Survey(None, least)
