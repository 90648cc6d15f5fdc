"""Every matching of a small problem, by brute force and in exact arithmetic."""

import itertools
import math
from fractions import Fraction

import numpy as np
from scipy import sparse


def small_problem(rng, most_side=5):
    """Costs, which of them are allowed, and whether to maximise."""
    shape = rng.integers(0 if rng.random() < 0.1 else 1, most_side + 1, 2)
    small = rng.integers(-3, 9, shape)
    cost = [
        small,
        small % 2,
        rng.random(shape),
        (small / 4).astype(np.float32),
        small + 2**62,
        small + 2**60 * rng.integers(-1, 2, shape),
        np.where(rng.random(shape) < 0.3, 2.0**70, small),
        np.where(rng.random(shape) < 0.3, 1e9, rng.random(shape)),
    ][rng.integers(8)]
    return cost, rng.random(shape) < rng.choice([0.5, 0.8, 1]), bool(rng.integers(2))


def stored(rng, cost, allowed):
    if rng.integers(2):
        return np.ma.array(np.asarray(cost, order=rng.choice(["C", "F"])), mask=~allowed)
    matrix = sparse.coo_array((cost[allowed], np.nonzero(allowed)), shape=cost.shape)
    return matrix.asformat(rng.choice(["csr", "csc"]))


def pair_sets(allowed, row_capacity=1, col_capacity=1):
    """Each as a tuple of pairs, in ascending order."""
    (m, n), found = allowed.shape, [((), np.zeros(allowed.shape[1], int))]
    for row, places in enumerate(np.broadcast_to(row_capacity, m)):
        choices = [
            cols
            for count in range(min(places, n) + 1)
            for cols in itertools.combinations(np.flatnonzero(allowed[row]).tolist(), count)
        ]
        found = [
            (pairs + tuple((row, col) for col in cols), more)
            for pairs, held in found
            for cols in choices
            if (
                (more := held + np.bincount(np.array(cols, int), minlength=n)) <= col_capacity
            ).all()
        ]
    return [pairs for pairs, _ in found]


def pairs_of(result):
    return tuple(zip(result.rows.tolist(), result.cols.tolist(), strict=True))


def exact(number):
    number = number.item() if isinstance(number, np.generic) else number
    return number if math.isinf(number) else Fraction(number)
