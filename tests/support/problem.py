"""An assignment problem, apart from the form in which it is handed to the solver."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

import sparsekm

METHODS = ("auto", "km", "skm", "pkm", "spkm")
SPARSE_METHODS = ("auto", "skm", "spkm")
BLOCK_METHODS = ("pkm", "spkm")
GOALS = ("full", "partial", "limit")
GOAL_OPTIONS = ("maximize", "partial", "cost_limit")
KINDS = ("dense", "fortran", "strided", "masked", "csr", "csc", "csr64", "coo", "crosslinker")


def exact_sum(costs):
    values = costs.tolist()
    if costs.dtype.kind != "f":
        return sum(values)
    ratios = [value.as_integer_ratio() for value in values]
    common = max((bottom for _, bottom in ratios), default=1)
    return Fraction(sum(top * (common // bottom) for top, bottom in ratios), common)


class Side(NamedTuple):
    """The terms of each row, or each column."""

    capacity: np.ndarray
    need: np.ndarray  # the fewest pairs that it may have
    unmatched: np.ndarray  # Python numbers. 0 for a place that must be filled

    def pairs(self, members):
        return np.bincount(members, minlength=self.capacity.size)

    def paid(self, members):
        """How many places are empty and the cost of each, for the members that pay something."""
        pairs = self.pairs(members)
        paying = np.flatnonzero((pairs < self.capacity) & (self.unmatched != 0))
        return [(int(self.capacity[k]) - int(pairs[k]), self.unmatched[k]) for k in paying]


@dataclass(frozen=True)
class Problem:
    """The allowed pairs in row-major order, their costs, and what is asked."""

    shape: tuple[int, int]
    rows: np.ndarray
    cols: np.ndarray
    costs: np.ndarray
    maximize: bool = False
    partial: bool = False
    cost_limit: float | None = None
    # The sizes of the big constants among the costs. They earn an answer no tolerance.
    constants: tuple[float, ...] = ()
    # Capacities, minimums and unmatched costs, by their options' names: Python numbers or lists.
    terms: dict = field(default_factory=dict)

    @classmethod
    def of(cls, matrix, **fields):
        if isinstance(matrix, sparsekm.Crosslinker):
            matrix = matrix.tocsr()
        if sparse.issparse(matrix):
            entries = sparse.csr_array(matrix, copy=True)
            entries.sum_duplicates()
            entries = entries.tocoo()
            rows, cols = entries.row.astype(np.int64), entries.col.astype(np.int64)
            shape, costs = entries.shape, entries.data
        else:
            values = np.asarray(matrix)
            rows, cols = np.nonzero(~np.ma.getmaskarray(matrix))
            shape, costs = values.shape, values[rows, cols]
        finite = np.isfinite(costs)
        return cls(shape, rows[finite], cols[finite], costs[finite], **fields)

    @classmethod
    def asked(cls, matrix, constants=(), **options):
        """From the options of `solve` that say what is best."""
        goal = {name: options.pop(name) for name in GOAL_OPTIONS if name in options}
        return cls.of(matrix, **goal, constants=constants, terms=options)

    @property
    def options(self):
        return {name: getattr(self, name) for name in GOAL_OPTIONS} | self.terms

    @property
    def sign(self):
        return -1 if self.maximize else 1

    @property
    def is_full(self):
        return not self.partial and not self.has_free_size

    @property
    def has_free_size(self):
        """Whether any number of pairs may be made."""
        return self.cost_limit is not None or any("unmatched" in name for name in self.terms)

    @property
    def has_places(self):
        return any("unmatched" not in name for name in self.terms)

    @cached_property
    def sides(self):
        def each(option, default, dtype):
            return [
                np.broadcast_to(np.array(self.terms.get(option.format(name), default), dtype), size)
                for name, size in zip(["row", "col"], self.shape, strict=True)
            ]

        capacities, sides = each("{}_capacity", 1, float), []
        fewest = min(capacity.sum() for capacity in capacities)
        given = capacities, each("{}_minimum", 0, float), each("unmatched_{}_cost", 0, object)
        for capacity, minimum, cost in zip(*given, strict=True):
            must = (cost == self.sign * math.inf) | (self.is_full and capacity.sum() == fewest)
            sides.append(Side(capacity, np.where(must, capacity, minimum), np.where(must, 0, cost)))
        return sides

    @cached_property
    def other_costs(self):
        """The limit, and the unmatched costs that can be paid."""
        unmatched = (cost for side in self.sides for cost in side.unmatched) if self.terms else ()
        return [self.cost_limit or 0, *unmatched]

    @property
    def has_integer_costs(self):
        return self.costs.dtype.kind != "f"

    @property
    def is_exact(self):
        """Whether the solver owes this problem an answer without any rounding."""
        given = (value for name, value in self.terms.items() if "unmatched" in name)
        costs = [self.cost_limit or 0, *(x for each in given for x in np.array(each, object).flat)]
        is_whole = (abs(x) == math.inf or (x % 1 == 0 and abs(x) <= 2**100) for x in costs)
        return self.has_integer_costs and all(is_whole)

    def asking(self, goal, *, maximize=False, quantile=0.3):
        """The same costs with one of GOALS. A limit admits `quantile` of the pairs."""
        limit = None
        if goal == "limit":
            ranked = np.sort(self.costs)[:: -1 if maximize else 1]
            limit = ranked[int(quantile * ranked.size)].item() if ranked.size else 0
        return replace(self, maximize=maximize, partial=goal == "partial", cost_limit=limit)

    def mirrored(self):
        """The same problem in the other direction. The costs must have negatives."""
        limit = None if self.cost_limit is None else -self.cost_limit
        terms = {
            name: np.negative(value, dtype=object) if "unmatched" in name else value
            for name, value in self.terms.items()
        }
        maximize = not self.maximize
        return replace(self, costs=-self.costs, maximize=maximize, cost_limit=limit, terms=terms)

    def transposed(self):
        order = np.lexsort((self.rows, self.cols))
        rows, cols, costs = self.cols[order], self.rows[order], self.costs[order]
        terms = {
            name.replace(*(("row", "col") if "row" in name else ("col", "row"))): value
            for name, value in self.terms.items()
        }
        return replace(self, shape=self.shape[::-1], rows=rows, cols=cols, costs=costs, terms=terms)

    def keeping(self, kept):
        return replace(self, rows=self.rows[kept], cols=self.cols[kept], costs=self.costs[kept])

    def astype(self, dtype):
        return replace(self, costs=self.costs.astype(dtype))

    @cached_property
    def _keys(self):
        return self.rows * self.shape[1] + self.cols

    def costs_of(self, rows, cols):
        keys = np.asarray(rows, np.int64) * self.shape[1] + np.asarray(cols, np.int64)
        places = np.searchsorted(self._keys, keys)
        allowed = (places < self._keys.size).all() and (self._keys[places] == keys).all()
        assert allowed, "a forbidden pair is matched"
        return self.costs[places]

    def paid(self, rows, cols):
        """`Side.paid` for both sides."""
        return self.sides[0].paid(rows) + self.sides[1].paid(cols) if self.terms else []

    def objective(self, rows, cols):
        """The exact sum of cost less limit over some pairs, with the costs of the empty places."""
        total = exact_sum(self.costs_of(rows, cols)) - len(rows) * Fraction(self.cost_limit or 0)
        return total + sum(places * Fraction(cost) for places, cost in self.paid(rows, cols))

    def matrix(self, kind="dense"):
        """The costs as one of KINDS."""
        if kind in ("csr", "csc", "csr64", "coo", "crosslinker"):
            return self._sparse(kind)
        rows, cols = self.shape
        if kind == "strided":
            values = np.zeros((2 * rows, 3 * cols), self.costs.dtype)[::-2, ::3]
        else:
            values = np.zeros(self.shape, self.costs.dtype, order="F" if kind == "fortran" else "C")
        values[self.rows, self.cols] = self.costs
        forbidden = np.ones(self.shape, bool)
        forbidden[self.rows, self.cols] = False
        if kind == "masked" or (self.has_integer_costs and forbidden.any()):
            return np.ma.masked_array(values, forbidden)
        if not self.has_integer_costs:
            values[forbidden] = self.sign * np.inf
        return values

    def _sparse(self, kind):
        starts = np.searchsorted(self.rows, np.arange(self.shape[0] + 1))
        entries = (self.costs.copy(), self.cols.astype(np.int32), starts.astype(np.int32))
        matrix = sparse.csr_array(entries, shape=self.shape)
        if kind == "crosslinker":
            return sparsekm.Crosslinker(matrix)
        return with_index_type(matrix, np.int64) if kind == "csr64" else matrix.asformat(kind)

    def solve(self, kind="dense", **options):
        return sparsekm.solve(self.matrix(kind), **self.options, **options)


def with_index_type(matrix, dtype):
    """A CSR or CSC copy with indices of this type, which SciPy's constructors would narrow."""
    matrix = matrix.copy()
    matrix.indices = matrix.indices.astype(dtype)
    matrix.indptr = matrix.indptr.astype(dtype)
    return matrix


def shuffled_lines(rng, matrix):
    """A CSR or CSC copy with the entries of each line in a random order."""
    lines = np.repeat(np.arange(matrix.indptr.size - 1), np.diff(matrix.indptr))
    order = np.argsort(lines + rng.random(lines.size))
    shuffled = matrix.copy()
    shuffled.indices, shuffled.data = matrix.indices[order], matrix.data[order]
    return shuffled


def untidy(rng, csr):
    """An equal matrix with unsorted indices, and a stored zero as a duplicate of each entry."""
    data = np.column_stack([csr.data, np.zeros_like(csr.data)]).ravel()
    doubled = sparse.csr_array((data, csr.indices.repeat(2), 2 * csr.indptr), shape=csr.shape)
    return shuffled_lines(rng, doubled)
