"""The result of a solve."""

import math
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._inputs.clouds import make_clouds, unit_of
from ._inputs.entries import entries_of
from ._inputs.lazy import NeedsWhole, as_lazy
from ._inputs.lazy_entries import LazyEntries
from ._inputs.matrix import as_matrix
from ._options.goal import Goal, goal_of
from ._options.values import BLOCK_METHODS
from ._types import Array, Costs, Floats, Indices, Request
from ._verify import Distances, verify

Hint: TypeAlias = tuple[Indices, Indices, Floats, Floats]

_PICKLE_FORMAT = 2  # 1 has no objective, and no capacities or unmatched costs in its goal


class _Fetching:
    """The fields that a result starts with, and where the rest come from.

    The bindings fill these slots, which spare each result a dict until one of the rest is read.
    """

    __slots__ = ("_asked", "_problem", "_source", "cols", "optimal", "rows", "total")

    rows: Indices
    cols: Indices
    total: float
    optimal: bool


@dataclass(frozen=True, eq=False, repr=False)
class Assignment(_Fetching):
    """A matching, with the duals that prove it optimal. It is frozen and its arrays are read-only.

    Attributes
    ----------
    rows, cols : ndarray of int64
        Row ``rows[k]`` is matched to column ``cols[k]``. The rows ascend, and with capacities
        an index may repeat.
    total : int or float
        The sum of the matched costs: an exact int for integer costs.
    objective : int or float
        What was optimised: the total, plus any unmatched costs, or less ``cost_limit`` for each
        pair. For `solve_bottleneck`, the worst matched cost.
    optimal : bool
        False only if ``time_limit`` or ``exact=False`` stopped the solve short of a proof.
    bound : int or float
        A proven bound on the best objective, which meets this result's if it is optimal.
    row_duals, col_duals : ndarray
        When minimising, ``row_duals[i] + col_duals[j] <= cost[i, j] - cost_limit``, with equality
        on matched pairs; maximising flips the sign. With capacities or minimums, a matched pair's
        may add up to more. If the costs, the limit and the unmatched costs are all whole numbers,
        they are int64, or Python ints if they do not fit. Otherwise they are float64.
    unmatched_rows, unmatched_cols : ndarray of int64
        The members that are in no pair, ascending.
    stats : dict
        The method, its arithmetic and counts of its work. For ``"pkm"`` and ``"spkm"``, also how
        the problem was divided and the seconds in each stage.

    Examples
    --------
    >>> import sparsekm
    >>> result = sparsekm.solve([[4, 1, 3], [2, 0, 5]])
    >>> result.cols, result.unmatched_cols, result.total
    (array([1, 0]), array([2]), 3)
    """

    rows: Indices
    cols: Indices
    total: float
    optimal: bool
    bound: float
    row_duals: Array
    col_duals: Array
    stats: dict[str, Any]
    objective: float = field(kw_only=True)
    _goal: Goal = field(kw_only=True)

    @cached_property
    def unmatched_rows(self) -> Indices:
        return _others(self.rows, len(self.row_duals))

    @cached_property
    def unmatched_cols(self) -> Indices:
        return _others(self.cols, len(self.col_duals))

    def verify(self, cost: Costs) -> bool:
        """Check, in NumPy and apart from the solver, that this is an optimal answer for `cost`.

        Parameters
        ----------
        cost : array_like, sparse matrix or Crosslinker
            The costs that were solved. For `solve_points`, use `verify_points`.

        Returns
        -------
        bool
            True if the pairs are allowed and meet what was asked, `total` and `objective` are
            theirs, and no matching is better. Integers are checked exactly. Floats are checked to
            within rounding at the scale of the ordinary matched costs, whatever big constants
            stand beside them.

        Warns
        -----
        RuntimeWarning
            If a matching is better in its small costs, but by no more than the solver may lose to
            rounding in the big ones. The result is then True.

        Notes
        -----
        The duals are the proof. Where they are too coarse to show the small costs, or overflowed,
        a slower search in exact arithmetic looks for an exchange of pairs that gains.

        Examples
        --------
        >>> import sparsekm
        >>> result = sparsekm.solve([[1, 2], [2, 1]])
        >>> result.verify([[1, 2], [2, 1]]), result.verify([[1, 0], [0, 1]])
        (True, False)
        """
        if (lazy := as_lazy(cost)) is not None:
            try:
                return verify(self, self._goal, LazyEntries(lazy))
            except NeedsWhole as reason:
                reason.warn()
        return verify(self, self._goal, entries_of(as_matrix(cost, self._goal.maximize)))

    def verify_points(
        self,
        a: ArrayLike,
        b: ArrayLike,
        *,
        metric: Literal["euclidean", "sqeuclidean", "cityblock", "cosine"] = "euclidean",
    ) -> bool:
        """Check this as `verify` would for the distances from `a` to `b`, without their matrix.

        Parameters
        ----------
        a, b, metric
            As they were given to `solve_points`.

        Returns
        -------
        bool

        Notes
        -----
        In up to 4 dimensions, a tree over `b` and its duals rules out most pairs unread. In more,
        all the distances are estimated, a block at a time. Memory grows with the number of points.

        Examples
        --------
        >>> import sparsekm
        >>> a, b = [[0, 0], [10, 0]], [[10, 1], [3, 4]]
        >>> result = sparsekm.solve_points(a, b)
        >>> result.verify_points(a, b), result.verify_points(a, b, metric="cityblock")
        (True, False)
        """
        goal = self._goal._replace(unit=unit_of(metric))
        return verify(self, goal, Distances(make_clouds(a, b, metric)))

    def __repr__(self) -> str:
        shape = len(self.row_duals), len(self.col_duals)
        return (
            f"Assignment(pairs={len(self.rows)}, shape={shape}, total={self.total!r}, "
            f"optimal={self.optimal})"
        )

    def __getstate__(self) -> tuple[int, dict[str, Any]]:
        values = {name: getattr(self, name) for name in _FIELDS}
        return _PICKLE_FORMAT, values | {"_goal": self._goal.as_tuple()}

    def __setstate__(self, state: tuple[int, dict[str, Any]]) -> None:
        version, values = state
        if version not in range(1, _PICKLE_FORMAT + 1):
            raise ValueError(
                f"this Assignment was pickled in format {version}, and this version of sparsekm "
                f"reads up to format {_PICKLE_FORMAT}; use the version that wrote it"
            )
        for name, value in (values | {"_goal": Goal.from_tuple(values["_goal"])}).items():
            object.__setattr__(self, name, value)
        if version == 1:
            object.__setattr__(self, "objective", _objective_of_old(self))
        for array in (self.rows, self.cols, self.row_duals, self.col_duals):
            _read_only(array)

    def __dir__(self) -> set[str]:
        return {*super().__dir__(), *_FIELDS}

    if not TYPE_CHECKING:  # or a misspelt attribute would pass

        def __getattr__(self, name: str) -> object:
            """Fetch a field from the core when it is first read."""
            if name not in _FETCHERS:
                raise AttributeError(f"'Assignment' object has no attribute {name!r}")
            known = self.__dict__
            known.update(_FETCHERS[name](self, self._source, self._problem, self._asked))
            return known[name]


def _proof(
    result: Assignment, source: _core.Solutions, problem: int, asked: Request
) -> dict[str, Any]:
    goal = goal_of(asked)
    objective, bound, row_parts, col_parts = source.proof(problem, goal.has_whole_terms)
    is_whole = isinstance(result.total, int) and goal.has_whole_terms
    join = _as_integers if is_whole else _as_floats
    row_duals, col_duals = _read_only(join(*row_parts)), _read_only(join(*col_parts))
    if is_whole and (goal.limit or goal.has_unmatched_costs):
        # A vast limit or capacity gives it more digits than the core can report.
        shape = len(row_duals), len(col_duals)
        objective = goal.exact_objective(result.total, result.rows, result.cols, shape)
        bound = objective if result.optimal else bound
    duals = {"row_duals": row_duals, "col_duals": col_duals}
    return duals | {"objective": objective, "bound": bound, "_goal": goal}


def _objective_of_old(result: Assignment) -> float:
    if result.optimal:
        return result.bound
    if isinstance(result.total, float) and not math.isfinite(result.total):
        return result.total
    shape = len(result.row_duals), len(result.col_duals)
    return result._goal.exact_objective(result.total, result.rows, result.cols, shape)


def _stats(_: Assignment, source: _core.Solutions, problem: int, asked: Request) -> dict[str, Any]:
    stats = {"method": asked.get("method", "auto")} | source.stats(problem)
    if stats["method"] in BLOCK_METHODS:
        stats |= source.block_stats(problem)
    return {"stats": stats}


_FIELDS = [field.name for field in fields(Assignment)]
# These take longer to make than a small solve does.
_FETCHERS = dict.fromkeys(["objective", "bound", "row_duals", "col_duals", "_goal"], _proof) | {
    "stats": _stats
}


def hint_of(start: Assignment | None, request: Request) -> Hint | None:
    """The `start` option as the core takes it."""
    if start is None:
        return None
    if not isinstance(start, Assignment):
        raise TypeError(
            f"start must be the Assignment from an earlier solve, got {type(start).__name__}"
        )
    if "exact" in request:
        raise ValueError("start is repaired to the optimum, so it cannot go with exact=False")
    rows, cols = _aligned(start.rows, np.int64), _aligned(start.cols, np.int64)
    return rows, cols, _aligned(start.row_duals, np.float64), _aligned(start.col_duals, np.float64)


def _aligned(values: Array, dtype: type[np.number[Any]]) -> Array:
    """Buffers that come with a pickle may lie anywhere."""
    array = np.ascontiguousarray(values, dtype)
    return array if array.flags.aligned else array.copy()


def _as_floats(heads: Floats, tails: Floats) -> Floats:
    return heads + tails if len(tails) else heads


def _as_integers(heads: Floats, tails: Floats) -> Array:
    tails = tails if len(tails) else np.zeros_like(heads)
    if (np.abs(heads) + np.abs(tails) < 2.0**62).all():
        return heads.astype(np.int64) + tails.astype(np.int64)
    exact = [int(head) + int(tail) for head, tail in zip(heads, tails, strict=True)]
    return np.array(
        exact, dtype=np.int64 if -(2**63) <= min(exact) <= max(exact) < 2**63 else object
    )


def _others(members: Indices, side: int) -> Indices:
    left_out = np.ones(side, dtype=bool)
    left_out[members] = False
    return _read_only(np.flatnonzero(left_out).astype(np.int64, copy=False))


def _read_only(array: Array) -> Array:
    array.setflags(write=False)
    return array
