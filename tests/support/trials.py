"""One trial of the soak: a problem, a way to hand it over and options, all drawn from a seed."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.spatial.distance import cdist

import sparsekm
from sparsekm import _core

from . import families
from .checks import assert_as_good_as, assert_bounded, assert_optimal, assert_witness
from .oracles import best_pairs
from .problem import BLOCK_METHODS, GOALS, KINDS, METHODS, Problem, untidy

FAMILIES = (*families.ORDINARY, *families.CONTESTED, *families.AWKWARD, families.gated)
FAMILIES += 4 * families.STRUCTURED  # each has many forms
METRICS = ("euclidean", "sqeuclidean", "cityblock", "cosine")

# Shares of the trials by the range of their sides. Medium problems get shortlists as sparse input,
# and large ones as dense input too; those are also large enough for price scaling.
SIZES = {"tiny": (0.9, 0, 9), "medium": (0.096, 9, 50), "large": (0.004, 162, 300)}


def _pick(rng, choices):
    return choices[rng.integers(len(choices))]


def _draw_shape(rng):
    size = rng.choice(list(SIZES), p=[share for share, _, _ in SIZES.values()])
    rows, cols = rng.integers(*SIZES[size][1:], 2).tolist()
    return size, (rows, _pick(rng, [rows, cols, rows + 2]))


def _draw_costs(rng, family, shape):
    problem = family(rng, shape)
    shape = problem.shape
    if rng.random() < (0.1 if family in families.STRUCTURED else 0.5):
        density = _pick(rng, [rng.random(), 3 / max(*shape, 4), 9 / max(*shape, 10)])
        problem = families.thinned(rng, problem, density, feasible=rng.random() < 0.7)
    if rng.random() < 0.05:
        problem = families.starved(rng, problem, rng.integers(1, 2 + min(shape) // 2))
    return problem


def _draw_goal(rng, problem, terms):
    goal = _pick(rng, ["full", *GOALS])
    problem = problem.asking(goal, maximize=rng.random() < 0.4, quantile=rng.random())
    if goal == "limit" and rng.random() < 0.1:
        problem = replace(problem, cost_limit=problem.sign * _pick(rng, [0, 10**17, 2**100, 1e300]))
    return families.with_terms(rng, problem) if rng.random() < terms else problem


def _draw_start(rng, problem):
    if rng.random() < 0.7:
        earlier = families.redrawn(rng, problem, 1 + problem.costs.size // 20)
    else:
        earlier = _pick(rng, FAMILIES)(rng, tuple(rng.integers(0, 12, 2)))
    terms = {name: value for name, value in earlier.terms.items() if "capacity" in name}
    return replace(earlier, partial=earlier.cost_limit is None, terms=terms).solve()


def _draw_options(rng, problem):
    options = {"method": _pick(rng, ["auto", "auto", *(["skm"] if problem.terms else METHODS)])}
    if options["method"] in BLOCK_METHODS:
        options["blocks"] = _pick(rng, [None, 1, 2, 3, 7, 1000])
        if rng.random() < 0.2:
            options["exact"] = False
    if rng.random() < 0.15:
        options["threads"] = _pick(rng, [1, 2, 3])
    if rng.random() < 0.15 and "exact" not in options:
        options["start"] = _draw_start(rng, problem)
    if rng.random() < 0.03:
        options["time_limit"] = 0  # any other limit would stop somewhere else on a second run
    if rng.random() < 0.03:
        options["progress"] = lambda *_: None
    return options


def _judge(problem, matrix, options, call):
    """Hold a call's result to the oracle, and list what it reached."""
    best = best_pairs(problem)
    reached = [
        f"method {value}" if name == "method" else f"option {name}"
        for name, value in (options | problem.terms).items()
    ]
    if "exact" in options or "time_limit" in options:
        try:
            assert_bounded(problem, call(**problem.options, **options), lambda _: best)
        except sparsekm.InfeasibleError as error:
            assert_witness(problem, error)
        return reached
    if best is None:
        with pytest.raises(sparsekm.InfeasibleError) as caught:
            call(**problem.options, **options)
        assert_witness(problem, caught.value)
        return [*reached, "reached infeasibility"]
    result = call(**problem.options, **options)
    assert_optimal(problem, result, lambda _: best)
    assert result.verify(matrix), "verify rejects an optimal result"
    reached.append(f"reached {result.stats['arithmetic']} arithmetic")
    return reached + ["reached price scaling"] * (result.stats["scaling_rounds"] > 0)


def _points_trial(rng, shape, terms):
    dimensions, metric = _pick(rng, [2, 3, 9]), _pick(rng, METRICS)
    a, b = (rng.normal(size=(side, dimensions)) for side in shape)
    b += _pick(rng, [0, 2])
    matrix = cdist(a, b, metric)
    problem = _draw_goal(rng, Problem.of(matrix), terms)

    def call(**options):
        result = sparsekm.solve_points(a, b, metric=metric, **options)
        assert result.verify_points(a, b, metric=metric) is result.optimal
        return result

    return ["call solve_points", *_judge(problem, matrix, _draw_options(rng, problem), call)]


def _drop_in_trial(problem, matrix):
    best = best_pairs(problem)
    if best is None:
        with pytest.raises(ValueError, match="cost matrix is infeasible"):
            sparsekm.linear_sum_assignment(matrix, problem.maximize)
    else:
        assert_as_good_as(problem, sparsekm.linear_sum_assignment(matrix, problem.maximize), best)
    return ["call linear_sum_assignment"]


def _solve_in_a_batch(matrix, **options):
    return sparsekm.solve_batch([matrix, matrix], **options)[1]


def _matrix_trial(rng, shape, terms):
    family, kind = _pick(rng, FAMILIES), _pick(rng, ["dense", "dense", "untidy", *KINDS])
    problem = _draw_goal(rng, _draw_costs(rng, family, shape), terms)
    matrix = untidy(rng, problem.matrix("csr")) if kind == "untidy" else problem.matrix(kind)
    drawn = [f"costs {family.__name__}", f"input {kind}"]
    is_plain = problem.is_full and not problem.terms
    if is_plain and not np.ma.isMaskedArray(matrix) and rng.random() < 0.2:
        return drawn + _drop_in_trial(problem, matrix)
    options = _draw_options(rng, problem)
    batched = "start" not in options and rng.random() < 0.1
    call = partial(_solve_in_a_batch if batched else sparsekm.solve, matrix)
    drawn.append("call solve_batch" if batched else "call solve")
    return drawn + _judge(problem, matrix, options, call)


def run_trial(seed, terms):
    """Raise if the solver is wrong. Otherwise list the features that the trial covered.

    `terms` is the share of trials with capacities, minimums or unmatched costs.
    """
    rng = np.random.default_rng(seed)
    _core.use_instruction_set(_pick(rng, _core.instruction_sets()))
    size, shape = _draw_shape(rng)
    trial = _points_trial if rng.random() < 0.05 else _matrix_trial
    return [f"size {size}", *trial(rng, shape, terms)]
