"""One problem as a Dask array, solved in passes over its chunks."""

import itertools
import pickle
import tracemalloc
from dataclasses import replace
from types import SimpleNamespace

import dask
import dask.array as da
import numpy as np
import pytest

import sparsekm
from sparsekm._chunked import generation
from sparsekm._inputs import lazy

from .support import families
from .support.checks import assert_bounded, assert_optimal, assert_same_pairs, assert_witness
from .support.oracles import best_pairs
from .support.problem import GOALS, Problem
from .support.processes import run_python

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def _one_task_at_a_time():
    with dask.config.set(scheduler="synchronous"):
        yield


def in_chunks(matrix, parts=2):
    """In uneven chunks, `parts` to a side."""
    ends = [np.linspace(0, 1, parts + 1) ** 2 * side for side in matrix.shape]
    return da.from_array(matrix, [tuple(np.diff(each.astype(int)).tolist()) for each in ends])


def solved_in_passes(problem, **options):
    cost = in_chunks(problem.matrix())
    result = sparsekm.solve(cost, **problem.options, **options)
    assert result.stats["passes"] >= 1
    assert_optimal(problem, result)
    assert result.verify(cost)
    return result


@pytest.mark.parametrize(
    "family", [*families.ORDINARY, *families.CONTESTED, *families.AWKWARD], ids=lambda f: f.__name__
)
def test_every_family_is_solved_exactly(rng, family):
    for goal, shape in zip(rng.permutation(GOALS), [(40, 40), (23, 37), (37, 23)], strict=True):
        solved_in_passes(family(rng, shape).asking(goal, maximize=rng.random() < 0.5))


@pytest.mark.parametrize("constants", [[1e17], [1e6, 1e17, 1e32], [1e300, -1e17], [1.7e308]])
@pytest.mark.parametrize("goal", ["full", "partial"])
def test_big_constants_hide_no_small_cost(rng, constants, goal):
    problem = families.gated(rng, (50, 50), np.array(constants))
    if goal == "partial":
        problem = families.starved(rng, problem)
    solved_in_passes(problem.asking(goal))


@pytest.mark.parametrize("limit", [2**62 + 30, 2**100, 1e300])
def test_a_limit_hides_no_digit_of_a_wide_integer(rng, limit):
    solved_in_passes(Problem.of(2**62 + rng.integers(0, 999, (30, 40)), cost_limit=limit))


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int16, np.float16, ">f8", ">i8"])
def test_narrow_and_swapped_types_go_by_passes_too(rng, dtype):
    matrix = rng.integers(0, 100, (20, 25)).astype(dtype)
    result = sparsekm.solve(in_chunks(matrix))
    assert "passes" in result.stats
    assert result.total == sparsekm.solve(matrix).total


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("maximize", [False, True])
def test_infinities_forbid_pairs(rng, goal, maximize):
    problem = families.thinned(rng, families.uniform(rng, (45, 50)), 0.1)
    if goal != "full":
        problem = families.starved(rng, problem)
    solved_in_passes(problem.asking(goal, maximize=maximize))


def triangular(rng, n):
    """It has one full matching, of which a first pass picks few entries."""
    matrix = np.where(np.tri(n, dtype=bool), rng.random((n, n)), np.inf)
    return rng.permutation(rng.permutation(matrix), axis=1)


def test_a_union_without_a_full_matching_is_widened(rng):
    assert solved_in_passes(Problem.of(triangular(rng, 150))).stats["passes"] <= 20


@pytest.mark.parametrize(
    "terms",
    [
        {"col_capacity": 3},
        {"row_capacity": 7, "col_capacity": 12, "col_minimum": 9},
        {"row_capacity": np.inf, "col_capacity": np.inf, "cost_limit": 300},
        {"row_capacity": np.arange(40) % 4, "col_capacity": 2, "partial": True},
        {"unmatched_row_cost": np.arange(40) * 3, "unmatched_col_cost": 20},
        {"unmatched_row_cost": -np.inf, "col_capacity": 2, "maximize": True},
    ],
    ids=" ".join,
)
@pytest.mark.parametrize("dtype", [int, float])
def test_capacities_minimums_and_unmatched_costs_go_by_passes(rng, terms, dtype):
    matrix = rng.integers(0, 1000, (40, 25)).astype(dtype)
    result = sparsekm.solve(in_chunks(matrix), **terms)
    assert "passes" in result.stats
    assert result.objective == sparsekm.solve(matrix, **terms).objective
    assert result.verify(in_chunks(matrix))


@pytest.mark.parametrize(
    "make",
    [
        lambda rng, shape: Problem.of(np.zeros(shape)),
        lambda rng, shape: families.gated(rng, shape, np.array([1e17])),
        families.ties,
        families.tenths,
        families.low_rank,
        lambda rng, shape: families.low_rank(rng, shape).asking("limit"),
    ],
    ids=["zeros", "gated", "ties", "tenths", "low rank", "low rank with a limit"],
)
def test_ties_and_contested_costs_take_few_passes_and_few_entries(rng, make):
    problem = make(rng, (400, 400))
    matrix = problem.matrix()
    result = sparsekm.solve(in_chunks(matrix), **problem.options)
    assert result.verify(matrix)
    assert result.stats["passes"] <= 8
    assert result.stats["entries"] <= matrix.size / 3


def test_the_answer_depends_on_neither_the_chunks_nor_the_scheduler(rng):
    matrix = families.ties(rng, (90, 110)).matrix()
    results = [sparsekm.solve(in_chunks(matrix, parts)) for parts in (1, 3)]
    results.append(sparsekm.solve(da.from_array(matrix.T.copy(), ((110,), (1, 0, 2, 87))).T))
    with dask.config.set(scheduler="threads", num_workers=3):
        results.append(sparsekm.solve(da.from_array(matrix, (50, 33))))
    assert_same_pairs(*results)
    assert all(result.stats == results[0].stats for result in results)


def test_neither_solve_nor_verify_holds_the_matrix(monkeypatch):
    monkeypatch.setattr(lazy, "_BATCH_BYTES", 1)
    # With the usual number, the picks would rival so small a matrix.
    monkeypatch.setattr("sparsekm._chunked.passes._MOST_SLOTS", 8)
    cost = da.random.default_rng(0).random((1600, 1600), chunks=(400, 320))
    tracemalloc.start()
    try:
        assert sparsekm.solve(cost).verify(cost)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 0.6 * cost.nbytes


def counting(matrix):
    """A Dask array, and a list that gains an item whenever its first chunk is computed."""
    passes = []

    def note(chunk, block_id):
        passes.extend([None] * (block_id == (0, 0)))
        return chunk

    return in_chunks(matrix).map_blocks(note, meta=matrix[:0, :0]), passes


def test_passes_show_in_the_stats_and_in_progress(rng):
    (cost, computed), calls = counting(rng.random((60, 60))), []
    result = sparsekm.solve(cost, progress=lambda *call: calls.append(call))
    assert result.stats["passes"] == len(computed) >= 2
    expected = [(f"pass {k + 1}", done, 4) for k in range(len(computed)) for done in (0, 4)]
    assert [call for call in calls if call[0].startswith("pass")] == expected
    copy = pickle.loads(pickle.dumps(result))
    assert copy.stats == result.stats
    computed.clear()
    assert copy.verify(cost)
    assert len(computed) == 2


def test_an_exception_from_progress_ends_the_solve(rng):
    with pytest.raises(ZeroDivisionError):
        sparsekm.solve(in_chunks(rng.random((9, 9))), progress=lambda *_: 1 / 0)


def test_a_start_is_a_hint_that_saves_passes(rng):
    problem = families.low_rank(rng, (100, 100))
    cold = solved_in_passes(problem)
    assert solved_in_passes(problem, start=cold).stats["passes"] < cold.stats["passes"]
    solved_in_passes(families.uniform(rng, (30, 20)), start=cold)
    with pytest.raises(TypeError, match="start must be the Assignment"):
        sparsekm.solve(in_chunks(problem.matrix()), start=cold.cols)


def test_verify_rejects_what_is_not_optimal(rng):
    matrix = rng.random((30, 40))
    result = sparsekm.solve(matrix)
    assert result.verify(in_chunks(matrix))
    matrix[29, result.unmatched_cols[-1]] = -1
    assert not result.verify(in_chunks(matrix))


@pytest.mark.parametrize("capacity", [1, 2])
def test_verify_finds_a_long_augmenting_path_in_few_passes(rng, capacity):
    n = 80
    matrix = np.where(np.tri(n, dtype=bool), 1.0, np.inf)
    np.fill_diagonal(matrix, 9)
    without_corner = matrix.copy()
    without_corner[0, 0] = np.inf
    terms = {"partial": True, "row_capacity": [1] * (n - 1) + [capacity]}
    terms["col_capacity"] = [capacity] + [1] * (n - 1)
    result = sparsekm.solve(without_corner, **terms)
    assert result.verify(in_chunks(without_corner))
    cost, computed = counting(matrix)
    assert not result.verify(cost)
    assert len(computed) <= 6


def stopped_after(passes, monkeypatch, cost, **options):
    """A solve whose time runs out during that pass."""
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr(generation, "time", clock)

    def progress(stage, *_):
        if stage == f"pass {passes}":
            clock.monotonic = lambda: 2000

    return sparsekm.solve(cost, time_limit=1000, progress=progress, **options)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("family", [families.low_rank, families.whole_range])
def test_a_time_limit_leaves_a_matching_and_a_true_bound(rng, monkeypatch, family, goal):
    problem = family(rng, (40, 48)).asking(goal, maximize=rng.random() < 0.5)
    cost, bounds = in_chunks(problem.matrix()), []
    for passes in itertools.count(1):
        result = stopped_after(passes, monkeypatch, cost, **problem.options)
        assert_bounded(problem, result)
        assert result.stats["passes"] == passes
        bounds.append(problem.sign * result.bound)
        if result.optimal:
            break
    assert -np.inf < bounds[0] < bounds[-1]
    assert bounds == sorted(bounds)


@pytest.mark.parametrize("case", range(12))
def test_random_terms_agree_with_the_oracle_at_every_pass(rng, monkeypatch, case):
    problem = families.thinned(rng, families.signed(rng, (14, 18)), 0.5)
    problem = families.with_terms(rng, problem.asking(GOALS[case % 3], maximize=case % 2 == 1))
    cost, best = in_chunks(problem.matrix()), best_pairs(problem)
    if best is None:
        with pytest.raises(sparsekm.InfeasibleError) as caught:
            sparsekm.solve(cost, **problem.options)
        assert_witness(problem, caught.value)
        return
    for passes in itertools.count(1):
        result = stopped_after(passes, monkeypatch, cost, **problem.options)
        assert_bounded(problem, result, lambda _: best)
        assert np.isfinite(result.bound)
        if result.optimal:
            break


def test_a_time_limit_may_come_before_a_full_matching(rng):
    problem = Problem.of(triangular(rng, 60))
    result = sparsekm.solve(in_chunks(problem.matrix()), time_limit=0)
    assert not result.optimal
    assert_bounded(problem, result)


def raised_by(matrix, **options):
    with pytest.raises(ValueError, match="matrix") as caught:
        sparsekm.solve(matrix, **options)
    return type(caught.value), str(caught.value), caught.value.__notes__


@pytest.mark.parametrize(("value", "maximize"), [(np.nan, False), (-np.inf, False), (np.inf, True)])
def test_an_invalid_entry_gives_the_usual_error(rng, value, maximize):
    matrix = rng.random((30, 30), dtype=np.float32)
    matrix[[12, 20], [25, 3]] = value
    assert raised_by(in_chunks(matrix), maximize=maximize) == raised_by(matrix, maximize=maximize)


@pytest.mark.parametrize("terms", [{}, {"row_capacity": 2, "col_capacity": 2}])
def test_a_row_without_partners_gives_the_usual_error(rng, terms):
    matrix = rng.random((30, 40))
    matrix[17] = np.inf
    assert raised_by(in_chunks(matrix), **terms) == raised_by(matrix, **terms)


@pytest.mark.parametrize("shape", [(60, 60), (50, 70), (70, 50)])
@pytest.mark.parametrize("count", [3, 40])
def test_infeasibility_is_proven_on_the_whole_matrix(rng, shape, count):
    problem = families.starved(rng, families.low_rank(rng, shape), count)
    with pytest.raises(sparsekm.InfeasibleError) as caught:
        sparsekm.solve(in_chunks(problem.matrix()))
    assert_witness(problem, caught.value)


def masked(matrix):
    return np.ma.masked_array(matrix, matrix == matrix.min(axis=0))


WHOLE = {
    "unknown sizes": (lambda x: x[x[:, 0] >= 0], lambda x: x),
    "masked": (lambda x: da.ma.masked_where(x == x.min(axis=0), x), masked),
    "masked, undeclared": (lambda x: x.rechunk((-1, 4)).map_blocks(masked, meta=x._meta), masked),
    "of another type": (lambda x: x.map_blocks(np.sqrt, meta=x._meta), np.sqrt),
    "of other sizes": (
        lambda x: x.map_blocks(lambda c: c[1:], meta=x._meta),
        lambda x: x[np.r_[1:3, 4:12]],
    ),
    "objects": (lambda x: x.astype(object), lambda x: x),
    "times": (lambda x: x.astype("m8[s]"), lambda x: x),
    "empty": (lambda x: x[:0], lambda x: x[:0]),
}


@pytest.mark.parametrize("kind", WHOLE)
def test_what_passes_cannot_serve_is_computed_whole(rng, kind):
    matrix, (lazily, eagerly) = rng.integers(0, 1000, (12, 12)), WHOLE[kind]
    cost = lazily(in_chunks(matrix))
    result = sparsekm.solve(cost)
    assert "passes" not in result.stats
    assert result.total == sparsekm.solve(eagerly(matrix)).total
    assert result.verify(cost.compute() if kind == "of other sizes" else cost)


def test_chunks_that_change_are_computed_whole_with_a_warning(rng):
    cost = da.zeros((20, 20), chunks=10).map_blocks(lambda chunk: rng.random(chunk.shape))
    with pytest.warns(RuntimeWarning, match="computed whole, since its chunks are not the same"):
        assert sparsekm.solve(cost).optimal


def test_costs_that_span_all_doubles_are_computed_whole_with_a_warning(rng):
    problem = families.gated(rng, (20, 20), np.array([1e308]))
    problem = replace(problem, costs=np.where(problem.costs < 1, problem.costs * 1e-310, 1e308))
    with pytest.warns(RuntimeWarning, match="computed whole, since its costs span"):
        assert_optimal(problem, sparsekm.solve(in_chunks(problem.matrix())))


def test_other_methods_and_functions_take_a_dask_array(rng):
    matrix = rng.random((12, 12))
    cost, expected = in_chunks(matrix), sparsekm.solve(matrix).cols.tolist()
    assert sparsekm.solve(cost, method="pkm", blocks=2).cols.tolist() == expected
    assert sparsekm.linear_sum_assignment(cost)[1].tolist() == expected
    assert sparsekm.lap.lapjv(cost)[1].tolist() == expected
    for batch in [cost], cost[None]:
        assert sparsekm.solve_batch(batch)[0].cols.tolist() == expected
    with pytest.raises(ValueError, match="expected a matrix"):
        sparsekm.solve(cost[None])


def test_dask_is_not_imported():
    code = "import sys, sparsekm; sparsekm.solve([[1]], time_limit=9); print('dask' in sys.modules)"
    assert run_python(code) == "False"
