"""The functions that take every option."""

from functools import partial

import sparsekm


def calls_on(cost):
    """Each by its name, with this matrix as its problem, or as both of its clouds."""
    return {
        "solve": partial(sparsekm.solve, cost),
        "solve_batch": partial(sparsekm.solve_batch, [cost]),
        "solve_points": partial(sparsekm.solve_points, cost, cost),
    }
