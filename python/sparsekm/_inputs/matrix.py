"""Any costs that a user passes, as one of the matrices that the core reads."""

from typing import TypeAlias

import numpy as np

from .. import _core
from .._types import Array, Costs, Shape
from .dense import PLAIN_TYPES, read_dense, readable_dtype, require_matrix
from .foreign import unwrap
from .formats import compress, is_sparse
from .linked import Linked
from .masks import NO_MASK
from .sparse import Compressed

Listed: TypeAlias = Array | Compressed | _core.Links
Matrix: TypeAlias = Listed | _core.Points


def as_matrix(cost: Costs, maximize: bool) -> Listed:
    """A dense array keeps its dtype and layout, for the bindings to widen if they must."""
    if type(cost) is np.ndarray and cost.dtype.char in PLAIN_TYPES:
        require_matrix(cost.shape)
        return cost
    cost = unwrap(cost)
    if is_sparse(cost):
        return compress(cost)
    if isinstance(cost, Linked):
        return cost._links
    forbidden = -np.inf if maximize else np.inf
    array, mask, _ = read_dense(cost, forbidden)
    require_matrix(array.shape)
    if mask is NO_MASK or not mask.any():
        return array
    if array.dtype.kind == "f":
        return np.where(mask, array.dtype.type(forbidden), array)
    return _unmasked_entries(array, np.asarray(~mask))


def shape_of(matrix: Listed) -> Shape:
    return matrix.shape[0], matrix.shape[1]


def _unmasked_entries(array: Array, allowed: Array) -> Compressed:
    """Integers have no infinity, and floats would round them."""
    starts = np.concatenate([[0], np.cumsum(allowed.sum(axis=1))]).astype(np.int64)
    cols = np.broadcast_to(np.arange(array.shape[1], dtype=np.int64), array.shape)[allowed]
    costs = array[allowed].astype(readable_dtype(array.dtype), copy=False)
    return Compressed(costs, cols, starts, (array.shape[0], array.shape[1]))
