"""Each clause of `Assignment.verify` rejects an answer that is wrong in that way alone."""

import itertools
import pickle
import sys
import tracemalloc
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.sparse import coo_array

import sparsekm
from benchmarks.problems import structured

from .support import families
from .support.claims import claiming, loss_of
from .support.oracles import exact_arithmetic
from .support.problem import GOALS, KINDS, Problem

pytestmark = pytest.mark.filterwarnings("error")
may_not_tell = pytest.mark.filterwarnings("ignore:verify cannot tell")

INF, LARGEST = np.inf, sys.float_info.max
ZEROS = [[0, 0], [0, 0]]
WIDE = [[1, 5, 9], [5, 2, 9]]
PARTIAL = {"partial": True}
LIMIT = {"cost_limit": 5}
CHAIN = [[0, 0, 0], [0, INF, INF]]
TWO = {"row_capacity": 2}
ROOMY = {"row_capacity": 2, "col_capacity": 2}
SECOND_NEEDED = {"col_minimum": [0, 1]}
MISSES = {"unmatched_row_cost": 3, "unmatched_col_cost": 4}
MUST = {"unmatched_row_cost": INF}

# The costs, the goal, and a claim: its pairs, total, row duals and column duals.
RIGHT = {
    "ties": (ZEROS, {}, [(0, 1), (1, 0)], 0, [0, 0], [0, 0]),
    "wide": (WIDE, {}, [(0, 0), (1, 1)], 3, [1, 2], [0, 0, 0]),
    "other duals": (WIDE, {}, [(0, 0), (1, 1)], 3, [3, 2], [-2, 0, 0]),
    "square duals of any sign": ([[1]], {}, [(0, 0)], 1, [-6], [7]),
    "partial": ([[5, INF], [1, INF]], PARTIAL, [(1, 0)], 1, [1, 1], [0, 0]),
    "within the limit": ([[1]], LIMIT, [(0, 0)], 1, [-4], [0]),
    "beyond the limit": ([[9]], LIMIT, [], 0, [0], [0]),
    "a pair below its duals": ([[1, 2, 9]], TWO, [(0, 0), (0, 1)], 3, [5], [0, 0, 0]),
    "a minimum with a price": ([[1, 5]], SECOND_NEEDED, [(0, 1)], 5, [1], [0, 4]),
    "no places": ([[1, 5]], {"col_capacity": [0, 1]}, [(0, 1)], 5, [5], [-4, 0]),
    "a pair is used once": ([[1]], ROOMY | PARTIAL, [(0, 0)], 1, [7], [7]),
    "cheaper to pay": ([[9]], MISSES, [], 0, [3], [4]),
    "cheaper to match": ([[6]], MISSES, [(0, 0)], 6, [3], [3]),
    "a place that must be filled": ([[9]], MUST, [(0, 0)], 9, [9], [0]),
}
WRONG = {
    "a column twice": (ZEROS, {}, [(0, 0), (1, 0)], 0, [0, 0], [0, 0]),
    "a row twice": (ZEROS, {}, [(0, 0), (0, 1)], 0, [0, 0], [0, 0]),
    "a negative index": (ZEROS, {}, [(0, 0), (1, -1)], 0, [0, 0], [0, 0]),
    "an index past the end": (ZEROS, {}, [(0, 0), (1, 2)], 0, [0, 0], [0, 0]),
    "too many duals": (ZEROS, {}, [(0, 0), (1, 1)], 0, [0, 0], [0, 0, 0]),
    "a forbidden pair": ([[INF, 0], [0, 0]], {}, [(0, 0), (1, 1)], 0, [0, 0], [0, 0]),
    "a row left out": (ZEROS, {}, [(0, 0)], 0, [0, 0], [0, 0]),
    "an augmenting path": ([[0, 0], [0, INF]], PARTIAL, [(0, 0)], 0, [0, 0], [0, 0]),
    "a wrong total": (WIDE, {}, [(0, 0), (1, 1)], 4, [1, 2], [0, 0, 0]),
    "a pair with slack": (WIDE, {}, [(0, 1), (1, 0)], 10, [1, 2], [0, 0, 0]),
    "duals above a cost": (WIDE, {}, [(0, 1), (1, 0)], 10, [5, 5], [0, 0, 0]),
    "a positive dual on the longer side": ([[5, 1]], {}, [(0, 0)], 5, [1], [4, 0]),
    "a price on an unmatched member": ([[5, 1]], {}, [(0, 0)], 5, [5], [0, -4]),
    "the worse row matched": ([[5, INF], [1, INF]], PARTIAL, [(0, 0)], 5, [5, 1], [0, 0]),
    "a gain left out": ([[1]], LIMIT, [], 0, [-4], [0]),
    "a pair beyond the limit": ([[9]], LIMIT, [(0, 0)], 9, [4], [0]),
    "a pair twice": (ZEROS, ROOMY, [(0, 0), (0, 0), (1, 0), (1, 1)], 0, [0, 0], [0, 0]),
    "beyond a capacity": ([[0, 0, 0]], TWO, [(0, 0), (0, 1), (0, 2)], 0, [0], [0, 0, 0]),
    "a place left empty": ([[0, 0, 0]], TWO, [(0, 0)], 0, [0], [0, 0, 0]),
    "a minimum not met": ([[1, 5]], SECOND_NEEDED, [(0, 0)], 1, [1], [0, 0]),
    "a pair above its duals": ([[1, 2, 9]], TWO, [(0, 0), (0, 2)], 10, [2], [0, 0, 0]),
    "an entry below its duals": ([[1, 2, 9]], TWO, [(0, 0), (0, 2)], 10, [9], [0, 0, 0]),
    "a longer augmenting path": (CHAIN, TWO | PARTIAL, [(0, 0), (0, 1)], 0, [0, 0], [0, 0, 0]),
    "the worse member has two": (
        WIDE,
        TWO | PARTIAL,
        [(0, 0), (0, 1), (1, 2)],
        15,
        [9, 9],
        [0] * 3,
    ),
    "a miss that costs more": ([[6]], MISSES, [], 0, [3], [3]),
    "a pair that costs more": ([[9]], MISSES, [(0, 0)], 9, [5], [4]),
    "an empty place that must be filled": ([[9]], MUST, [], 0, [0], [0]),
}


def verdicts(costs, goal, pairs, total, row_duals, col_duals):
    """What `verify` says of one claim, in each direction, orientation, type and kind of input."""
    found, objective = set(), total - len(pairs) * goal.get("cost_limit", 0)
    if goal is MISSES and not pairs:
        objective += sum(MISSES.values())
    units = [np.int64(1), np.int64(2**58), np.float64(1e-300), np.float64(1), np.float64(1e300)]
    for flipped, sign, unit in itertools.product([False, True], [1, -1], units):
        scale = (sign * unit).item()
        options = {name: value * scale if "cost" in name else value for name, value in goal.items()}
        problem = Problem.asked(costs, maximize=sign < 0, **options)
        problem = replace(problem, costs=problem.costs.astype(int) * scale)
        claimed, duals = pairs, (row_duals, col_duals)
        if flipped:
            problem, duals = problem.transposed(), duals[::-1]
            claimed = sorted((col, row) for row, col in pairs)
        rows, cols = np.array(claimed, np.int64).reshape(-1, 2).T
        claim = replace(
            problem.solve(),
            rows=rows,
            cols=cols,
            total=total * scale,
            objective=objective * scale,
            row_duals=np.array(duals[0]) * scale,
            col_duals=np.array(duals[1]) * scale,
        )
        found |= {claim.verify(problem.matrix(kind)) for kind in KINDS}
    return found


@pytest.mark.parametrize("claim", RIGHT)
def test_a_right_claim_is_accepted(claim):
    assert verdicts(*RIGHT[claim]) == {True}


@pytest.mark.parametrize("claim", WRONG)
def test_a_wrong_claim_is_rejected(claim):
    assert verdicts(*WRONG[claim]) == {False}


@pytest.mark.parametrize("unit", [1, 2**60, 0.1])
@pytest.mark.parametrize("goal", [{}, LIMIT, MISSES, MISSES | ROOMY], ids=str)
def test_a_wrong_objective_is_rejected(goal, unit):
    cost = np.array([[1, 5], [5, 2], [7, 7]]) * unit
    result = sparsekm.solve(cost, **{k: x * unit if "cost" in k else x for k, x in goal.items()})
    assert result.verify(cost)
    for wrong in result.objective + (1e-6 if unit < 1 else 1), INF, np.nan:
        assert not replace(result, objective=wrong).verify(cost)


@pytest.mark.parametrize("family", [families.ties, families.uniform, families.extremes])
def test_pairs_that_suit_other_costs_pass_only_if_they_tie(rng, family):
    """Under any terms and after pickling, with the duals of either answer."""
    verdicts = []
    while len(verdicts) < 60:
        costs = families.thinned(rng, family(rng, tuple(rng.integers(1, 7, 2))), 0.8)
        goal = costs.asking(rng.choice(GOALS), maximize=rng.random() < 0.5)
        problem, kind = families.with_terms(rng, goal), rng.choice(KINDS)
        with suppress(sparsekm.InfeasibleError):
            result, other = problem.solve(kind), families.redrawn(rng, problem, 6).solve(kind)
            claims = (claiming(problem, x, other.rows, other.cols) for x in (result, other))
            ours, theirs = (
                pickle.loads(pickle.dumps(x)).verify(problem.matrix(kind)) for x in claims
            )
            assert ours is (loss_of(problem, other, (result.rows, result.cols)) == 0)
            assert ours or not theirs
            verdicts.append(ours)
    assert 5 < sum(verdicts) < 55


def as_bottleneck(problem, worst):
    """The best answer with no cost beyond `worst`, claiming that none has a better worst cost."""
    within = problem.costs >= worst if problem.maximize else problem.costs <= worst
    result = problem.keeping(within).solve()
    costs = problem.costs_of(result.rows, result.cols).tolist()
    objective = (min if problem.maximize else max)(costs, default=-problem.sign * INF)
    return replace(result, objective=objective, _goal=result._goal._replace(bottleneck=True))


@pytest.mark.parametrize("goal", ["full", "partial"])
@pytest.mark.parametrize("family", [families.ties, families.uniform, families.extremes])
def test_a_bottleneck_is_accepted_at_the_best_threshold_alone(rng, family, goal):
    verdicts = Counter()
    while verdicts[True] < 15 or verdicts[False] < 3:
        costs = families.thinned(rng, family(rng, tuple(rng.integers(1, 6, 2))), 0.8)
        problem = costs.asking(goal, maximize=rng.random() < 0.5)
        problem = families.with_places(rng, problem) if rng.random() < 0.7 else problem
        claims = []
        for worst in np.unique(problem.costs)[:: problem.sign]:
            with suppress(sparsekm.InfeasibleError):
                claims.append(as_bottleneck(problem, worst))
        ranks = [(-len(claim.rows), problem.sign * claim.objective) for claim in claims]
        for claim, rank in zip(claims, ranks, strict=True):
            verdict = pickle.loads(pickle.dumps(claim)).verify(problem.matrix(rng.choice(KINDS)))
            assert verdict is (rank == min(ranks))
            verdicts[verdict] += 1


def test_a_bottleneck_must_have_its_own_worst_cost_and_the_least_total_within_it():
    problem = Problem.of([[1, 2, 9], [2, 4, 9], [9, 9, 5]])
    cost, best = problem.matrix(), as_bottleneck(problem, 5)
    assert best.verify(cost)
    assert not replace(best, objective=4).verify(cost)
    assert not replace(best, cols=np.arange(3), total=10).verify(cost)
    assert not best.verify(np.where(cost == 9, np.nan, cost))


def test_rows_out_of_order_are_rejected():
    result = sparsekm.solve(WIDE)
    assert not replace(result, rows=result.rows[::-1], cols=result.cols[::-1]).verify(WIDE)


def test_a_result_that_does_not_claim_to_be_optimal_is_rejected():
    assert not replace(sparsekm.solve(WIDE), optimal=False).verify(WIDE)


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
def test_duals_that_are_not_finite_prove_nothing(value):
    cost = np.array(WIDE, float)
    assert not replace(sparsekm.solve(cost), row_duals=np.full(2, value)).verify(cost)


def test_duals_that_overflow_do_not_excuse_a_worse_answer():
    cost = np.array([[-1e308, 1e308], [1e308, -1e308]])
    overflowed = replace(sparsekm.solve(cost), row_duals=np.full(2, np.inf))
    assert overflowed.verify(cost)
    assert not replace(overflowed, cols=np.array([1, 0]), total=INF, objective=INF).verify(cost)


def test_costs_of_another_shape_or_with_nan_are_rejected():
    result = sparsekm.solve(WIDE)
    assert not result.verify(np.array(WIDE)[:, :2])
    assert not result.verify([[1, 5, np.nan], [5, 2, 9]])


def test_integers_are_checked_to_the_last_unit():
    cost = np.full((2, 2), 2**63 - 1)
    result = sparsekm.solve(cost)
    assert result.verify(cost)
    assert not replace(result, total=result.total - 1).verify(cost)
    cost[0, result.cols[1]] -= 1
    assert not result.verify(cost)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("kind", ["dense", "csc"])
def test_one_bargain_at_the_far_end_of_a_large_matrix_is_noticed(rng, goal, kind):
    problem = families.uniform(rng, (700, 900)).asking(goal)
    result = problem.solve(kind)
    assert result.verify(problem.matrix(kind))
    problem.costs[-1 if result.cols[-1] != 899 else -2] = -1
    assert not result.verify(problem.matrix(kind))


# B is a big constant. Then come the goal, the best pairs, and pairs that are worse by a little.
B = 1e9
HIDDEN = {
    "a cycle": ([[B, B, B], [B, 1, 2], [B, 2, 4]], {}, [0, 2, 1], [0, 1, 2]),
    "the wrong row pays": ([[3, B], [2, B]], {}, [1, 0], [0, 1]),
    "a better column is free": ([[B, B, B], [B, 2, 1]], {}, [0, 2], [0, 1]),
    "a reward": ([[-B, 3], [-B, 2]], {}, [0, 1], [1, 0]),
    "only zeros beside it": ([[B, B], [0, -1]], {}, [0, 1], [1, 0]),
    "constants that cancel": ([[-B, -1], [-1, B]], {}, [1, 0], [0, 1]),
    "partial": ([[B, INF, INF], [INF, 2, INF], [INF, 1, INF]], PARTIAL, [0, -1, 1], [0, 1, -1]),
    "a huge limit": ([[2, INF], [1, INF]], {"cost_limit": B}, [-1, 0], [0, -1]),
    "a huge limit that nobody pays": ([[1, 2], [2, 4]], {"cost_limit": B}, [1, 0], [0, 1]),
    "a gain left out": ([[-B, -B], [4, 4]], LIMIT, [0, 1], [0, -1]),
    "a pair beyond the limit": ([[-B, -B], [6, 6]], LIMIT, [0, -1], [0, 1]),
    "a spare place": ([[B, INF], [1, 2], [1, 3]], {"col_capacity": 2}, [0, 1, 0], [0, 0, 1]),
    "a minimum": ([[1, B], [2, B]], {"col_capacity": 2, "col_minimum": 1}, [0, 1], [1, 0]),
    "a cheaper miss": ([[-B, -B], [8, 8]], MISSES, [0, -1], [0, 1]),
    "a dearer miss": ([[-B, -B], [6, 6]], MISSES, [0, 1], [0, -1]),
    "a huge unmatched cost": ([[2, INF], [1, INF]], {"unmatched_row_cost": B}, [-1, 0], [0, -1]),
}


@pytest.mark.parametrize("big", [1e13, 1e17, 1e300, LARGEST])
@pytest.mark.parametrize("case", HIDDEN)
def test_a_big_constant_does_not_hide_a_worse_answer(case, big):
    costs, goal, *answers = HIDDEN[case]
    costs = np.array(costs, float)
    costs = np.where(np.abs(costs) == B, np.sign(costs) * big, costs)
    straight = Problem.asked(costs, **{key: big if x == B else x for key, x in goal.items()})
    for problem in straight, straight.mirrored():
        for cols, is_best in zip(map(np.array, answers), [True, False], strict=True):
            claim = claiming(problem, problem.solve(), np.flatnonzero(cols >= 0), cols[cols >= 0])
            assert {claim.verify(problem.matrix(kind)) for kind in KINDS} == {is_best}
            assert pickle.loads(pickle.dumps(claim)).verify(problem.matrix()) is is_best


def with_constants(*constants, added=False, unit=1.0):
    """A family in which some rows must take a constant. Small costs are below `unit`."""

    def draw(rng, shape):
        big = np.where(rng.random(shape) < 4 / max(shape), 0, rng.choice(constants, shape))
        big[rng.integers(shape[0])] = big[:, rng.integers(shape[1])] = constants[0]
        # Multiples of 1/64 are held exactly beside 1e9, and often tie.
        small = (rng.integers(1, 64, shape) / 64 if added else rng.random(shape)) * unit
        return big, small * (added | (big == 0))

    return draw


BESIDE_CONSTANTS = {
    "1e9": with_constants(1e9),
    "1e9 + small": with_constants(1e9, added=True),
    "1e17": with_constants(1e17),
    "1e300": with_constants(1e300),
    "the largest double": with_constants(LARGEST),
    "tiers": with_constants(1e17, 1e32, 1e300),
    "constants of one size": with_constants(1e17, 1.1e17, 2.3e17, 7e17),
    "rewards": with_constants(-1e17, *[1e32] * 30),
    "tiny costs": with_constants(1.0, unit=1e-300),
    "both ends of the doubles": with_constants(LARGEST, unit=1e-310),
}


@pytest.mark.parametrize("goal", [*GOALS, "huge limit"])
@pytest.mark.parametrize("family", BESIDE_CONSTANTS)
def test_verdicts_beside_big_constants_are_those_of_exact_arithmetic(rng, family, goal):
    """An answer is held against costs whose small parts have moved."""
    rejected = 0
    for shape in [(6, 6), (12, 17), (17, 12), (30, 30)] * 3:
        big, small = BESIDE_CONSTANTS[family](rng, shape)
        allowed = rng.random(big.size) < (1 if goal == "full" else rng.choice([0.15, 1]))
        options = {
            "partial": {"partial": True},
            "limit": {"cost_limit": 0.8 * small.max()},
            "huge limit": {"cost_limit": float(np.abs(big).max())},
        }.get(goal, {})
        solved, moved = (
            Problem.of(big + small * factor, **options).keeping(allowed)
            for factor in (1, rng.integers(2, 9, shape) / 8)
        )
        if rng.random() < 0.5:
            solved, moved = solved.mirrored(), moved.mirrored()
        kind = rng.choice(KINDS)
        result, other = solved.solve(kind), moved.solve(kind)
        assert result.verify(solved.matrix(kind))

        tampered = claiming(solved, result, other.rows, other.cols)
        outdated = claiming(moved, result, result.rows, result.cols)
        for problem, claim in (solved, tampered), (moved, outdated):
            loss = loss_of(problem, claim, exact_arithmetic(problem))
            if loss > Fraction(small.max()) / 10**6:
                assert not claim.verify(problem.matrix(kind))
                rejected += 1
    assert rejected >= 3


@pytest.mark.parametrize("big", [1e9, 1e17, 1e300])
def test_a_change_of_costs_is_rejected_only_if_it_changes_the_best_pairs(big):
    cost = np.array([[2.002, big], [2, big]])
    result = sparsekm.solve(cost)
    cost[0, 0] = 2.001
    assert result.verify(cost)
    cost[0, 0] = 1.999999
    assert not result.verify(cost)


def test_inflated_duals_earn_no_tolerance():
    cost = np.array([[1.0, 2], [2, 4]])
    inflated = replace(
        sparsekm.solve(cost), row_duals=np.full(2, 1e30), col_duals=np.full(2, -1e30)
    )
    assert inflated.verify(cost)
    assert not replace(inflated, cols=np.array([0, 1]), total=5.0, objective=5.0).verify(cost)


@pytest.mark.parametrize("value", [np.nan, -INF])
def test_duals_that_overflow_do_not_excuse_invalid_costs(value):
    cost = np.array([[-1e308, 1e308], [1e308, -1e308]])
    overflowed = replace(sparsekm.solve(cost), row_duals=np.full(2, INF))
    cost[0, 1] = value
    assert not overflowed.verify(cost)


def test_integers_beyond_doubles_are_told_apart_under_a_fractional_limit():
    reward = -(2**62)
    problem = Problem.of(
        [[reward, reward + 1, 9], [reward + 1, reward, 9], [9, 9, 1]], cost_limit=2.5
    )
    result = problem.solve()
    assert result.verify(problem.matrix())
    assert not claiming(problem, result, [0, 1, 2], [1, 0, 2]).verify(problem.matrix())


@pytest.mark.parametrize("gain", [-1e-3, 1e-3])
def test_a_long_cycle_beside_a_big_constant_is_followed_to_its_end(rng, gain):
    n = 3000
    ring = rng.permutation(n)
    places = np.r_[ring, ring, n], np.r_[ring, np.roll(ring, 1), n]
    steps = 1 + rng.random(n)

    def costs(gain):
        return coo_array((np.r_[steps, rng.permutation(steps) - gain / n, 1e300], places))

    solved = sparsekm.solve(costs(-1))
    coarse = replace(
        solved, row_duals=np.full(n + 1, 1e300), col_duals=np.r_[np.full(n, -1e300), 0]
    )
    assert coarse.verify(costs(gain)) is (gain < 0)


@pytest.mark.parametrize("big", [1e9, 1e300])
def test_a_large_gate_is_checked_in_less_memory_than_its_matrix(rng, big):
    cost = families.plane(rng, (1200, 1200)).matrix()
    cost[cost > 0.03] = big
    result = sparsekm.solve(cost)
    tracemalloc.start()
    try:
        assert result.verify(cost)
        assert tracemalloc.get_traced_memory()[1] < cost.nbytes
    finally:
        tracemalloc.stop()
    # A row that pays the constant now undercuts the holder of some column.
    paid = cost[result.rows, result.cols]
    holder = np.where(paid < big, paid, 0).argmax()
    cost[paid.argmax(), result.cols[holder]] = paid[holder] - 1e-6
    assert not result.verify(cost)


@may_not_tell
@pytest.mark.parametrize("goal", GOALS)
def test_costs_that_spread_over_many_magnitudes_are_accepted(rng, goal):
    for shape in (5, 5), (12, 9), (60, 60), (200, 200):
        distance = families.plane(rng, shape).matrix()
        for costs in -np.exp(-2000 * distance**2), 10 ** rng.uniform(-200, 200, shape):
            problem = Problem.of(costs).asking(goal)
            assert problem.solve().verify(problem.matrix())


DENSE = structured.DENSE | structured.MORE_DENSE


@may_not_tell
@pytest.mark.parametrize("family", DENSE)
def test_answers_for_structured_costs_are_accepted(rng, family):
    problem = Problem.of(DENSE[family](rng, 60))
    for goal, maximize in itertools.product(GOALS, [False, True]):
        asked = problem.asking(goal, maximize=maximize)
        assert asked.solve().verify(asked.matrix())


@may_not_tell
@pytest.mark.parametrize("family", structured.SPARSE)
def test_answers_for_structured_sparse_costs_are_accepted(rng, family):
    cost = structured.SPARSE[family](rng, 500)
    assert sparsekm.solve(cost).verify(cost)


@pytest.mark.parametrize(
    "family",
    ["class_penalty", "class_reward", "two_penalties", "tiered_penalties", "gate_largest_double"],
)
def test_the_mildest_swap_beside_penalties_is_rejected(rng, family):
    problem = Problem.of(DENSE[family](rng, 100))
    cost, result = problem.matrix(), problem.solve()
    with np.errstate(over="ignore", invalid="ignore"):
        extra = cost[:, result.cols] - cost[result.rows, result.cols][:, None]
        losses = np.where(abs(extra) < 2, extra, INF)
        losses += losses.T
    first, second = divmod(np.where(losses > 1e-4, losses, INF).argmin(), 100)
    cols = result.cols.copy()
    cols[[first, second]] = cols[[second, first]]
    swapped = claiming(problem, result, result.rows, cols)
    assert 0 < loss_of(problem, swapped, (result.rows, result.cols)) < 0.01
    assert not swapped.verify(cost)


@pytest.mark.parametrize("big", [1e9, 1e17, 1e300])
def test_rounding_at_the_scale_of_the_small_costs_is_accepted(rng, big):
    cost = rng.random((80, 1)) + rng.random(80)  # every matching ties
    cost[0] = cost[:, 0] = big
    noisy = np.where(cost < big, cost * (1 + 2.0**-40 * rng.random(cost.shape)), big)
    problem, result = Problem.of(noisy), sparsekm.solve(cost)
    assert loss_of(problem, result, exact_arithmetic(problem)) > 0
    assert result.verify(noisy)


def beside(*constants):
    """The best pairs of the first two rows cross, by a gain of 1. Each other row has one choice."""
    cost = np.where(np.eye(len(constants) + 2), [0, 0, *constants], INF)
    cost[:2, :2] = [[1, 2], [2, 4]]
    return cost


UNDECIDED = {
    "too many constants": beside(*1e17 * np.arange(1, 13)),
    "a ladder of magnitudes": beside(*2.0 ** np.arange(3, 51)),
    "one constant in every cost": 1e9 + beside(7) / 1000,
}


@pytest.mark.parametrize("case", UNDECIDED)
def test_a_loss_that_the_big_costs_excuse_gives_a_warning(case):
    cost = UNDECIDED[case]
    problem, rows = Problem.of(cost), np.arange(len(cost))
    result = problem.solve()
    assert claiming(problem, result, rows, np.r_[1, 0, rows[2:]]).verify(cost) is True
    with pytest.warns(RuntimeWarning, match="cannot tell an error in the small costs") as caught:
        assert claiming(problem, result, rows, rows).verify(cost) is True
    assert [warning.filename for warning in caught] == [__file__]
