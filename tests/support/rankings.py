"""Seeded trials of `solve_k_best` and `solve_bottleneck` against brute force."""

import math

import numpy as np
import pytest

import sparsekm

from .enumeration import exact, pair_sets, pairs_of, small_problem, stored


def _unmatched_costs(rng, count, sign):
    if rng.integers(2):
        return int(rng.integers(-1, 5))
    return np.where(rng.random(count) < 0.15, sign * math.inf, rng.integers(-1, 5, count))


def _objective(pairs, cost, options, sign):
    """As if minimising. It is infinite if a member that must be matched is not."""
    limit = exact(options.get("cost_limit", 0))
    objective = sum(sign * (exact(cost[pair]) - limit) for pair in pairs)
    if not options:
        return objective if len(pairs) == min(cost.shape) else math.inf
    for axis, name in enumerate(["unmatched_row_cost", "unmatched_col_cost"]):
        each = np.broadcast_to(options.get(name, 0), cost.shape[axis])
        left_out = np.delete(each, [pair[axis] for pair in pairs])
        objective += sum(sign * exact(value) for value in left_out)
    return objective


def try_k_best(seed):
    rng = np.random.default_rng(seed)
    cost, allowed, maximize = small_problem(rng)
    sign, (m, n) = -1 if maximize else 1, cost.shape
    options = [
        {},
        {},
        {"cost_limit": rng.choice([0.5, 3]).item()},
        {"unmatched_row_cost": _unmatched_costs(rng, m, sign)},
        {
            "unmatched_row_cost": _unmatched_costs(rng, m, sign),
            "unmatched_col_cost": _unmatched_costs(rng, n, sign),
        },
    ][rng.integers(5)]
    objectives = {pairs: _objective(pairs, cost, options, sign) for pairs in pair_sets(allowed)}
    expected = sorted(value for value in objectives.values() if value < math.inf)
    matrix, k = stored(rng, cost, allowed), rng.choice([1, 2, 7, 40, 2000])
    if not expected:
        with pytest.raises(sparsekm.InfeasibleError):
            sparsekm.solve_k_best(matrix, k, maximize=maximize, **options)
        return
    results = sparsekm.solve_k_best(matrix, k, maximize=maximize, **options)
    found = [objectives[pairs_of(result)] for result in results]
    assert found == expected[:k]
    assert len(set(map(pairs_of, results))) == len(results)
    for result, objective in list(zip(results, found, strict=True))[:8]:
        is_exact = isinstance(result.objective, int)
        assert sign * result.objective == (objective if is_exact else pytest.approx(objective))
        assert result.optimal == (objective == expected[0])
        assert result.bound == results[0].objective
        assert result.verify(matrix) == result.optimal


def _meets_needs(pairs, shape, options):
    places = [
        np.broadcast_to(options.get(f"{side}_capacity", 1), count).sum()
        for side, count in zip(["row", "col"], shape, strict=True)
    ]
    for axis, side in enumerate(["row", "col"]):
        held = np.bincount(np.array([pair[axis] for pair in pairs], int), minlength=shape[axis])
        if (held < options.get(f"{side}_minimum", 0)).any():
            return False
    return options["partial"] or len(pairs) == min(places)


def try_bottleneck(seed):
    rng = np.random.default_rng(seed)
    has_places = rng.integers(2)
    cost, allowed, maximize = small_problem(rng, 4 if has_places else 5)
    sign, options = -1 if maximize else 1, {"partial": rng.random() < 0.4}
    for side, count in zip(["row", "col"], cost.shape, strict=True):
        if has_places and rng.random() < 0.7:
            places = options[f"{side}_capacity"] = rng.integers(3, size=count)
            options[f"{side}_minimum"] = np.minimum(places, rng.random(count) < 0.2)

    def rank(pairs):
        costs = [sign * exact(cost[pair]) for pair in pairs]
        return -len(pairs), max(costs, default=-math.inf), sum(costs)

    every = pair_sets(allowed, options.get("row_capacity", 1), options.get("col_capacity", 1))
    feasible = [pairs for pairs in every if _meets_needs(pairs, cost.shape, options)]
    matrix = stored(rng, cost, allowed)
    if not feasible:
        with pytest.raises(sparsekm.InfeasibleError):
            sparsekm.solve_bottleneck(matrix, maximize=maximize, **options)
        return
    result = sparsekm.solve_bottleneck(matrix, maximize=maximize, **options)
    best = min(map(rank, feasible))
    assert pairs_of(result) in feasible
    assert rank(pairs_of(result)) == best
    assert sign * result.objective == sign * result.bound == best[1]
    assert result.verify(matrix)
