"""SciPy's two assignment functions."""

import copy
import warnings
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from .. import _core
from .._engine import run
from .._errors import InfeasibleError, noted
from .._inputs.dense import require_real
from .._inputs.foreign import unwrap
from .._inputs.formats import Sparse, compress, is_sparse
from .._inputs.masks import is_masked
from .._inputs.matrix import Listed, as_matrix
from .._inputs.sparse import Compressed, canonical
from .._options.request import check_options
from .._types import Costs, Indices
from .shortcuts import with_shortcut

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")

_WITH_DUPLICATES = ("csr", "csc", "coo", "bsr")


@with_shortcut
def linear_sum_assignment(cost_matrix: Costs, maximize: bool = False) -> tuple[Indices, Indices]:
    """Solve the linear sum assignment problem, as ``scipy.optimize.linear_sum_assignment`` does.

    Parameters
    ----------
    cost_matrix : array_like, sparse matrix or Crosslinker
        A pair is forbidden if it is ``+inf`` (``-inf`` when maximising) or absent from a sparse
        matrix. A stored zero is an allowed pair. As in SciPy, a mask is ignored.
    maximize : bool
        Seek the greatest total instead of the least.

    Returns
    -------
    row_ind, col_ind : ndarray of int64
        The pairs, one for each member of the shorter side. The rows ascend. Where several matchings
        are optimal, this one may differ from SciPy's.

    Raises
    ------
    InfeasibleError
        A `ValueError`, if the shorter side cannot all be matched.
    ValueError
        If the input is not 2-D, or holds NaN or an infinity of the other sign.

    See Also
    --------
    solve : Unmatched rows, cost limits, duals and more.

    Examples
    --------
    >>> import sparsekm
    >>> sparsekm.linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    (array([0, 1, 2]), array([1, 0, 2]))
    """
    if isinstance(cost_matrix, np.ndarray):
        require_real(cost_matrix)
    cost_matrix = unwrap(cost_matrix)
    if is_masked(cost_matrix):
        warnings.warn(
            "linear_sum_assignment ignores the mask, as SciPy's does; "
            "sparsekm.solve treats masked pairs as forbidden",
            stacklevel=2,
        )
        cost_matrix = np.asarray(cost_matrix)
    maximize = bool(maximize)
    return _pairs(as_matrix(cost_matrix, maximize), maximize)


def _with_older_keyword(function: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Older versions of SciPy call the graph `biadjacency_matrix`."""

    @wraps(function)
    def call(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Result:
        if "biadjacency_matrix" in keywords and "biadjacency" not in keywords:
            keywords["biadjacency"] = keywords.pop("biadjacency_matrix")
        return function(*arguments, **keywords)

    return call


@_with_older_keyword
def min_weight_full_bipartite_matching(
    biadjacency: Sparse, maximize: bool = False
) -> tuple[Indices, Indices]:
    """Match the shorter side of a sparse graph, as the function in ``scipy.sparse.csgraph`` does.

    Parameters
    ----------
    biadjacency : sparse matrix
        The weights of the edges, in any SciPy format. As in SciPy, and unlike everywhere else in
        this package, stored zeros are dropped with a warning, and duplicates are added up in a type
        that is wide enough. The older keyword ``biadjacency_matrix`` works too.
    maximize : bool
        Seek the greatest total instead of the least.

    Returns
    -------
    row_ind, col_ind : ndarray of int64
        The pairs, one for each member of the shorter side. The rows ascend.

    Raises
    ------
    InfeasibleError
        A `ValueError`, if no full matching exists.
    TypeError
        If the graph is not sparse.

    Examples
    --------
    >>> from scipy.sparse import csr_array
    >>> import sparsekm
    >>> sparsekm.min_weight_full_bipartite_matching(csr_array([[0, 1, 1], [0, 2, 3]]))
    (array([0, 1]), array([2, 1]))
    """
    biadjacency = unwrap(biadjacency)
    if not is_sparse(biadjacency):
        raise noted(TypeError("graph must be sparse"), "linear_sum_assignment takes dense costs.")
    graph = _summed(biadjacency)
    if not graph.costs.all():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=3)
        graph = graph.without(graph.costs == 0)
    try:
        return _pairs(graph, bool(maximize))
    except InfeasibleError as error:
        error.args = ("no full matching exists",)
        raise


def _pairs(matrix: Listed, maximize: bool) -> tuple[Indices, Indices]:
    return run(_core.find_pairs, matrix, check_options({"maximize": maximize}))


def _summed(graph: Sparse) -> Compressed:
    """SciPy adds up duplicates in float64. Integers stay exact here, unless a sum overflows."""
    if graph.dtype.kind not in "biu":
        return _compressed_as(graph, np.float64)
    exact = _compressed_as(graph, np.uint64 if graph.dtype.kind == "u" else np.int64)
    if graph.format in _WITH_DUPLICATES and len(exact.costs) < graph.data.size:
        rounded = _compressed_as(graph, np.float64)
        if (np.abs(rounded.costs - exact.costs) > 2.0**63).any():
            return rounded
    return exact


def _compressed_as(graph: Sparse, dtype: type[np.number[Any]]) -> Compressed:
    if graph.format in _WITH_DUPLICATES and graph.dtype != dtype:
        graph = copy.copy(graph)  # its own astype would trust the indices
        graph.data = graph.data.astype(dtype)
    return canonical(compress(graph))
