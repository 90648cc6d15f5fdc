"""What every answer must satisfy, checked without the solver's help."""

import math
import sys
from fractions import Fraction

import numpy as np
import pytest

import sparsekm

from .oracles import best_pairs, exact_arithmetic
from .problem import METHODS, exact_sum

# The rounding allowed in an answer for float costs, relative to the costs that it is made of.
TOLERANCE = Fraction(1, 10**11)


def assert_matching(problem, rows, cols):
    assert rows.dtype == cols.dtype == np.int64
    assert rows.shape == cols.shape == (rows.size,)
    assert ((cols >= 0) & (cols < problem.shape[1])).all()
    assert (np.diff(rows * problem.shape[1] + cols) > 0).all(), "the pairs do not ascend"
    for side, members in zip(problem.sides, (rows, cols), strict=True):
        assert (side.pairs(members) <= side.capacity).all(), "a member has too many pairs"
    problem.costs_of(rows, cols)


def _magnitude(problem, rows, cols, *, leaving_out=()):
    sizes = np.abs(problem.costs_of(rows, cols).astype(float))
    for constant in leaving_out:
        sizes = sizes[sizes != constant]
    return exact_sum(sizes)


def _paid_magnitude(problem, rows, cols, *, leaving_out=()):
    paid = problem.paid(rows, cols)
    return sum(places * abs(Fraction(x)) for places, x in paid if abs(x) not in leaving_out)


def _assert_needs_met(problem, rows, cols):
    for side, members in zip(problem.sides, (rows, cols), strict=True):
        assert (side.pairs(members) >= side.need).all(), "a member has too few pairs"


def assert_as_good_as(problem, pairs, best):
    """The pairs are a matching that ties with an oracle's."""
    assert best is not None, "an infeasible problem was solved"
    assert_matching(problem, *pairs)
    _assert_needs_met(problem, *pairs)
    if not problem.has_free_size:
        assert len(pairs[0]) == len(best[0]), "the matching is not of the largest size"
    loss = problem.sign * (problem.objective(*pairs) - problem.objective(*best))
    if loss == 0:
        return
    assert not problem.is_exact, f"the answer is {loss} from the optimum"
    scale = sum(
        magnitude(problem, *some, leaving_out=problem.constants)
        for some in (pairs, best)
        for magnitude in (_magnitude, _paid_magnitude)
    )
    held = [*problem.costs_of(*pairs).tolist(), *(cost for _, cost in problem.paid(*pairs))]
    if problem.terms and set(map(abs, held)) <= set(problem.constants):
        scale += Fraction(min(map(abs, held), default=0))  # the least is then its ordinary size
    assert abs(loss) <= TOLERANCE * scale, f"the answer is {_show(loss)} from the optimum"


def _show(number):
    return f"{float(number):.3g}" if abs(number) <= sys.float_info.max else "over 1e308"


def _assert_near(reported, exact, scale):
    if isinstance(reported, float) and math.isinf(reported):
        assert scale >= sys.float_info.max, "a figure overflowed without need"
    else:
        assert abs(Fraction(reported) - exact) <= TOLERANCE * scale


def _objective_scale(problem, rows, cols):
    limits = len(rows) * abs(Fraction(problem.cost_limit or 0))
    return _magnitude(problem, rows, cols) + limits + _paid_magnitude(problem, rows, cols)


def assert_consistent(problem, result):
    """The fields of a result describe one valid matching, optimal or not."""
    assert_matching(problem, result.rows, result.cols)
    sides = (result.rows, result.unmatched_rows), (result.cols, result.unmatched_cols)
    for (matched, unmatched), size in zip(sides, problem.shape, strict=True):
        free = np.ones(size, bool)
        free[matched] = False
        assert np.array_equal(unmatched, np.flatnonzero(free))
    assert (result.row_duals.size, result.col_duals.size) == problem.shape
    total = exact_sum(problem.costs_of(result.rows, result.cols))
    if problem.has_integer_costs:
        assert type(result.total) is int
        assert result.total == total
    else:
        assert type(result.total) is float
        _assert_near(result.total, total, _magnitude(problem, result.rows, result.cols))
    assert type(result.objective) is (int if problem.is_exact else float)
    scale = 0 if problem.is_exact else _objective_scale(problem, result.rows, result.cols)
    _assert_near(result.objective, problem.objective(result.rows, result.cols), scale)


def _dual_terms(problem, result):
    """Row duals, column duals, all weights and matched weights as if minimising; a tolerance."""
    matched = problem.costs_of(result.rows, result.cols)
    terms = result.row_duals, result.col_duals, problem.costs, matched
    if problem.is_exact:
        limit, tolerance = int(problem.cost_limit or 0), 0
        assert all(x.dtype.kind != "f" for x in terms), "integer costs got float duals"
        largest = max(abs(limit), *(np.abs(x.astype(float)).max(initial=0) for x in terms))
        u, v, costs, matched = (x.astype(np.int64 if largest < 2**60 else object) for x in terms)
    else:
        # An eighth of everything, so that sums of the largest floats stay finite.
        limit = float(problem.cost_limit or 0) / 8
        u, v, costs, matched = (x.astype(float) / 8 for x in terms)
        largest = np.abs(np.concatenate([u, v, matched, [limit]])).max()
        tolerance = float(TOLERANCE) * largest + 8 * math.ulp(0)
    return (*(problem.sign * x for x in (u, v, costs - limit, matched - limit)), tolerance)


def assert_duals_prove(problem, result):
    """The duals show by themselves that no matching of the kind asked for is better."""
    u, v, weights, matched, tolerance = _dual_terms(problem, result)
    if tolerance == math.inf:
        largest = max(np.abs(problem.costs).max(initial=0).item(), *map(abs, problem.other_costs))
        assert largest > 1e300, "a dual overflowed without need"
        return
    width, slack = problem.shape[1], matched - u[result.rows] - v[result.cols]
    high = ~(u[problem.rows] + v[problem.cols] <= weights + tolerance)
    keys = problem.rows[high] * width + problem.cols[high], result.rows * width + result.cols
    assert np.isin(*keys).all(), "a dual is too high"
    assert ((slack if problem.has_places else abs(slack)) <= tolerance).all(), "a pair has slack"
    for duals, side, members in zip((u, v), problem.sides, (result.rows, result.cols), strict=True):
        may_gain, may_lose = side.pairs(members) < side.capacity, side.pairs(members) > side.need
        if problem.partial:
            top = duals[may_lose].max() if may_lose.any() else -math.inf
        elif problem.is_exact:
            top = problem.sign * np.array([int(cost) for cost in side.unmatched], object)
        else:
            top = problem.sign * side.unmatched.astype(float) / 8
        assert (duals <= top + tolerance)[may_lose].all(), "a member would rather lose a pair"
        assert (duals >= top - tolerance)[may_gain].all(), "an empty place has a price"


def assert_certified(problem, result):
    """The result is optimal by its own duals. This needs no oracle, so it suits any size."""
    assert_consistent(problem, result)
    assert result.optimal is True
    _assert_needs_met(problem, result.rows, result.cols)
    assert_duals_prove(problem, result)
    assert result.bound == result.objective


def assert_optimal(problem, result, oracle=best_pairs):
    assert_as_good_as(problem, (result.rows, result.cols), oracle(problem))
    assert_certified(problem, result)


def assert_bounded(problem, result, oracle=best_pairs):
    """A result that may have stopped early is valid, and claims nothing that is untrue."""
    if result.optimal:
        assert_optimal(problem, result, oracle)
        return
    assert_consistent(problem, result)
    best = oracle(problem)
    if best is None or result.bound == -problem.sign * math.inf:
        return
    scale = 0 if problem.is_exact else _objective_scale(problem, *best)
    if result.bound == problem.sign * math.inf:
        assert scale >= sys.float_info.max, "the bound is past the optimum"
        return
    excess = problem.sign * (Fraction(result.bound) - problem.objective(*best))
    assert excess <= TOLERANCE * scale, f"the bound is {_show(excess)} past the optimum"


def _is_short(problem, rows, cols):
    """Whether these rows have only these partners, who cannot give them the pairs they need."""
    offers = np.bincount(problem.cols[np.isin(problem.rows, rows)], minlength=problem.shape[1])
    offered = np.minimum(offers, problem.sides[1].capacity).sum()
    if not problem.terms:
        offered = cols.size
    return (
        np.isin(np.flatnonzero(offers), cols).all() and problem.sides[0].need[rows].sum() > offered
    )


def assert_witness(problem, error):
    """The error names members that must be matched, and their partners with too few places."""
    rows, cols = np.asarray(error.rows, np.int64), np.asarray(error.cols, np.int64)
    for members, size in zip((rows, cols), problem.shape, strict=True):
        assert len(set(members.tolist()) & set(range(size))) == members.size
    assert _is_short(problem, rows, cols) or _is_short(problem.transposed(), cols, rows)


def assert_solves(problem, kind="dense", oracle=best_pairs, **options):
    """`solve` agrees with the oracle, on infeasibility too. Returns the result, if there is one."""
    matrix, best = problem.matrix(kind), oracle(problem)
    if best is None:
        with pytest.raises(sparsekm.InfeasibleError) as caught:
            sparsekm.solve(matrix, **problem.options, **options)
        assert_witness(problem, caught.value)
        return None
    result = sparsekm.solve(matrix, **problem.options, **options)
    assert_optimal(problem, result, lambda _: best)
    assert result.verify(matrix), "verify rejects an optimal result"
    return result


def assert_every_method_solves(problem, kinds=("dense", "csr")):
    best = exact_arithmetic(problem)
    for method in METHODS:
        for kind in kinds:
            assert_solves(problem, kind, lambda _: best, method=method)


def assert_same_pairs(first, *others):
    for other in others:
        np.testing.assert_array_equal(other.rows, first.rows)
        np.testing.assert_array_equal(other.cols, first.cols)
