"""The loop of passes and solves."""

import dataclasses
import math
import time
from collections import Counter

import numpy as np

from .. import _core
from .._assignment import Assignment, hint_of
from .._inputs.lazy import Lazy
from .._options.goal import goal_of
from .._options.members import SIDES
from .._options.progress import reporting
from .._types import Array, Reporter, Request
from .bound import as_asked, bound_from
from .cardinality import Widening
from .duals import LAST_LIMB_BITS, Duals, duals_of, to_floats, to_units
from .passes import Passes, Picks
from .precision import Prices, prices_of
from .rankings import Allowed, Ranking, ReducedCosts
from .terms import terms_of
from .union import Union

_PASSES_KEPT = 2  # a union is pruned to so many passes' picks: more save passes, and slow solves


class _OutOfTime(Exception):
    pass


def solve_in_passes(matrix: Lazy, request: Request) -> Assignment:
    """May raise NeedsWhole."""
    request = dict(request)
    start, progress = request.pop("start", None), request.pop("progress", False)
    hint_of(start, request)  # refuses a bad one before any chunk is computed
    with reporting(progress) as report:
        return _Generation(matrix, request, report).solve(start)


class _Generation:
    def __init__(self, matrix: Lazy, request: Request, report: Reporter | None) -> None:
        self._deadline = time.monotonic() + request.pop("time_limit", math.inf)
        self._request, self._report, self._goal = request, report, goal_of(request)
        self._terms = terms_of(self._goal, matrix.shape)
        self._passes = Passes(matrix, self._goal.maximize, report)
        self._union = Union(matrix.shape, matrix.dtype)
        self._room = _PASSES_KEPT * self._passes.picks_per_pass
        self._work: Counter[str] = Counter()
        self._best: Assignment | None = None  # the last answer that was optimal on its union
        self._bound = -math.inf  # as if minimising

    def solve(self, start: Assignment | None) -> Assignment:
        widening, by_cost = self._first_pass(start)
        try:
            pairs = self._most_pairs(widening) if self._terms.partial else 0
            self._raise_bound(self._no_duals(), by_cost, None, pairs)
            answer = self._first_answer(widening, start)
            while True:
                prices = prices_of(answer, self._union, self._terms, self._passes.least_size)
                if not self._price(answer, prices):
                    return self._proven(answer, prices)
                answer = self._solve_union(answer)
        except _OutOfTime:
            return self._unproven()

    def _first_pass(self, start: Assignment | None) -> tuple[Widening, Picks]:
        """Where all want the same partners, the cheapest entries are few, so others go by lot."""
        m, n = self._union.shape
        rankings: list[Ranking] = [
            self._no_duals().ranking(self._terms.sign),
            Allowed(np.zeros((1, m)), np.zeros((1, n))),
        ]
        if start is not None and (len(start.row_duals), len(start.col_duals)) == (m, n):
            rankings.append(self._ranking_of(start))
        outcome = self._passes.run(rankings, marks=(np.ones(m, bool), np.ones(n, bool)))
        self._union.add(outcome.picks)
        return Widening(self._union, self._passes, self._terms, outcome.counts), outcome.picks[0]

    def _most_pairs(self, widening: Widening) -> int:
        """Like the core's own maximum matching this ignores the time, since the bound needs it."""
        (rows, cols), (m, n) = self._terms.sides, self._union.shape
        places = min(rows.usable(n).sum(), cols.usable(m).sum())
        while True:
            cover = widening.cover((rows.capacity, cols.capacity), self._request)
            if len(cover.pairs[0]) == places or not widening.widen(cover):
                return len(cover.pairs[0])

    def _first_answer(self, widening: Widening, start: Assignment | None) -> Assignment:
        while True:
            try:
                return self._solve_union(start)
            except _core.Infeasible as failure:
                proof = failure
            self._check_time()
            widening.relieve(proof, self._request)

    def _price(self, answer: Assignment, prices: Prices) -> bool:
        """One pass. False if it finds no entry that could improve the answer."""
        self._check_time()
        ranking = prices.duals.ranking(self._terms.sign)
        held = self._union.places_of(answer.rows, answer.cols)
        skipped = (answer.rows, answer.cols) if self._terms.has_places else None
        (picks,) = self._passes.run([ranking], skipped).picks
        violated = ranking.of(*picks.by_rows) < -prices.tolerance
        if not violated.any():
            return False
        if self._union.holds(picks.by_rows[0][violated], picks.by_rows[1][violated]).all():
            raise RuntimeError("the duals break the entries that they were solved for")
        costs = self._union.costs[held]
        self._raise_bound(prices.duals, picks, skipped and (*skipped, costs), len(held))
        self._prune(ranking, held)
        self._union.add([picks])
        return True

    def _prune(self, ranking: ReducedCosts, held: Array) -> None:
        """Drop the dearest entries. The room grows each time, so that the passes must end."""
        room = self._room + _PASSES_KEPT * len(held)
        if len(self._union) > room:
            scores = ranking.of(*self._union.triplets())
            scores[held] = -np.inf
            self._union.keep(np.sort(np.argsort(scores, kind="stable")[:room]))
            self._room += sum(self._union.shape)

    def _solve_union(self, start: Assignment | None) -> Assignment:
        request = self._request | {"start": hint_of(start, {}), "progress": self._report}
        answer = self._run(request)
        if not answer.optimal:
            self._best = self._best or answer
            raise _OutOfTime
        self._best = answer
        return answer

    def _run(self, request: Request) -> Assignment:
        if self._deadline < math.inf:
            request = request | {"time_limit": max(0.0, self._deadline - time.monotonic())}
        asked = {name: request[name] for name in request.keys() - {"start", "progress"}}
        answer = _core.solve(self._union.matrix(), request).results(Assignment, asked)[0]
        self._work.update({name: n for name, n in answer.stats.items() if isinstance(n, int)})
        return answer

    def _check_time(self) -> None:
        if time.monotonic() >= self._deadline:
            raise _OutOfTime

    def _raise_bound(
        self, duals: Duals, picks: Picks, skipped: tuple[Array, Array, Array] | None, pairs: int
    ) -> None:
        if self._deadline < math.inf:
            self._bound = max(self._bound, bound_from(duals, picks, self._terms, skipped, pairs))

    def _no_duals(self) -> Duals:
        """Zeros, in a unit whose scale has room for any cost."""
        m, n = self._union.shape
        return Duals(np.zeros(m, object), np.zeros(n, object), 1024, 0)

    def _ranking_of(self, start: Assignment) -> Ranking:
        rows, cols = (
            self._terms.sign * np.nan_to_num(each.astype(np.float64))
            for each in (start.row_duals, start.col_duals)
        )
        peak = max(np.abs(rows).max(), np.abs(cols).max())
        exponent = math.frexp(peak)[1] + 1 - LAST_LIMB_BITS
        return duals_of(rows, cols, 0, exponent).ranking(self._terms.sign)

    def _proven(self, answer: Assignment, prices: Prices) -> Assignment:
        stats = self._stats(answer)
        if not prices.are_corrected:
            return dataclasses.replace(answer, stats=stats)
        duals, sign = prices.duals, self._terms.sign
        (limit,) = to_units([self._terms.limit], duals.exponent)
        rows, cols = (
            to_floats(sign * each, duals.exponent) for each in (duals.rows - limit, duals.cols)
        )
        rows.flags.writeable = cols.flags.writeable = False
        return dataclasses.replace(answer, row_duals=rows, col_duals=cols, stats=stats)

    def _unproven(self) -> Assignment:
        answer = self._best or self._any_pairs()
        bound = as_asked(self._bound, self._terms.sign, isinstance(answer.objective, int))
        return dataclasses.replace(answer, optimal=False, bound=bound, stats=self._stats(answer))

    def _any_pairs(self) -> Assignment:
        """For a union that cannot fill all the places that must be."""
        kept = {"maximize", "threads", *(side.capacity for side in SIDES)}
        request = {name: self._request[name] for name in self._request.keys() & kept}
        answer = self._run(request | {"partial": True})
        objective = answer.total
        if math.isfinite(objective):
            objective = self._goal.exact_objective(
                objective, answer.rows, answer.cols, self._union.shape
            )
        return dataclasses.replace(answer, objective=objective, _goal=self._goal)

    def _stats(self, answer: Assignment) -> dict[str, object]:
        own = {"passes": self._passes.count, "entries": self._union.largest}
        return answer.stats | dict(self._work) | own
