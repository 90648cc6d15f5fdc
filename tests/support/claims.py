"""Results that claim what the solver did not find, for `verify` to judge."""

from dataclasses import replace
from math import inf

import numpy as np

from .problem import exact_sum

ROUNDS_TO_INF = 2**1024 - 2**970


def claiming(problem, result, rows, cols):
    """The result with other pairs and their true figures, so only optimality is in question."""
    total, objective = exact_sum(problem.costs_of(rows, cols)), problem.objective(rows, cols)
    total = total if problem.has_integer_costs else _rounded(total)
    objective = int(objective) if problem.is_exact else _rounded(objective)
    return replace(
        result, rows=np.array(rows), cols=np.array(cols), total=total, objective=objective
    )


def _rounded(number):
    return float(number) if abs(number) < ROUNDS_TO_INF else (inf if number > 0 else -inf)


def loss_of(problem, result, best):
    return problem.sign * (problem.objective(result.rows, result.cols) - problem.objective(*best))
