"""Calls into the core, and its failures as errors that help."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from . import _core
from ._errors import infeasible, noted
from ._inputs.entries import entries_of
from ._inputs.matrix import Listed, Matrix
from ._inputs.sparse import Compressed, canonical
from ._types import Request

_Answer = TypeVar("_Answer")


def run(call: Callable[[Matrix, Request], _Answer], matrix: Matrix, request: Request) -> _Answer:
    """Make a call into the core. Duplicates are added up on a copy if it finds any."""
    try:
        return call(matrix, request)
    except _core.NotCanonical:
        assert isinstance(matrix, Compressed)
    except (_core.Infeasible, _core.InvalidEntry) as failure:
        raise explain(failure, matrix, "maximize" in request) from None
    return run(call, canonical(matrix), request)


def explain(failure: Exception, matrix: Matrix, maximize: bool) -> Exception:
    """The error to raise in place of one from the core."""
    if isinstance(failure, _core.Infeasible):
        return infeasible(failure.rows, failure.cols, failure.shortage)
    if isinstance(failure, _core.InvalidEntry) and not isinstance(matrix, _core.Points):
        return _invalid_entry(ValueError(*failure.args), matrix, maximize)
    return failure


def _invalid_entry(error: ValueError, matrix: Listed, maximize: bool) -> ValueError:
    forbidden = -np.inf if maximize else np.inf
    for chunk in entries_of(matrix).chunks():
        rows, cols, costs = np.broadcast_arrays(*chunk)
        invalid = np.isnan(costs) | (costs == -forbidden)
        if invalid.any():
            error.add_note(
                f"Entry ({rows[invalid][0]}, {cols[invalid][0]}) is {costs[invalid][0]}."
            )
            break
    direction = "maximising" if maximize else "minimising"
    return noted(
        error,
        f"When {direction}, each cost must be finite, or {forbidden} to forbid its pair.",
        "None, NaT and pd.NA count as NaN. To forbid the pairs that a DataFrame lacks, pass "
        f"frame.astype(object).fillna({'-' * maximize}np.inf).",
    )
