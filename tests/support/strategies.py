"""Hypothesis strategies for problems small enough for brute force."""

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from .problem import GOALS, Problem

_COSTS = (
    (np.int32, st.integers(-3, 3)),
    (np.int64, st.integers(-(2**63), 2**63 - 1)),
    (np.uint64, st.integers(0, 2**64 - 1)),
    (np.float32, st.integers(-400, 400).map(lambda eighths: eighths / 8)),
    (np.float64, st.integers(-(10**6), 10**6).map(lambda thousandths: thousandths / 1000)),
)


@st.composite
def tiny_problems(draw, goals=GOALS):
    shape = draw(st.tuples(st.integers(0, 5), st.integers(0, 5)))
    dtype, costs = draw(st.sampled_from(_COSTS))
    values = draw(arrays(dtype, shape, elements=costs))
    forbidden = draw(arrays(bool, shape))
    goal = draw(st.sampled_from(goals))
    return Problem.of(
        np.ma.masked_array(values, forbidden),
        maximize=draw(st.booleans()),
        partial=goal == "partial",
        cost_limit=draw(costs) if goal == "limit" else None,
    )
