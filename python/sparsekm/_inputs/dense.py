"""Array-likes as arrays of real numbers, with their masks kept and their integers exact."""

from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._errors import noted
from .._types import Array
from .exact import EXACT_IN_FLOAT, as_numbers, kinds_of_lines, to_integers
from .frames import common_array, is_frame
from .masks import NO_MASK, Mask, split_mask

PLAIN_TYPES = np.typecodes["AllInteger"] + "?efd"


class Dense(NamedTuple):
    values: Array
    mask: Mask = NO_MASK
    time_type: np.dtype[Any] | None = None  # the values count the ticks of this type


def read_dense(cost: object, forbidden: float = np.inf) -> Dense:
    """A missing value becomes NaN. Among integers, the infinity `forbidden` may become a mask."""
    if (plain := _core.plain_array(cost)) is not None and plain.dtype.kind not in "OmM":
        require_real(plain)
        return Dense(np.asarray(plain))
    cost, mask = split_mask(cost)
    array, inner_mask = split_mask(common_array(cost) if is_frame(cost) else np.asanyarray(cost))
    array, mask = np.asarray(array), mask | inner_mask
    if array.dtype.kind in "mM":
        return _from_times(array, mask)
    if array.dtype == object:
        if array.ndim == 2 and (plain := _core.plain_array(array.tolist())) is not None:
            return Dense(plain, mask)
        return _from_objects(as_numbers(array, mask), mask, forbidden)
    if isinstance(cost, np.ndarray) or array.dtype.kind == "c":
        require_real(array)
    elif not np.can_cast(array.dtype, np.float64):
        array = array.astype(np.float64)  # as SciPy does, for text and long doubles
    elif array.dtype == np.float64 and array.ndim == 2:
        return _unpromoted(cost, array, mask, forbidden)
    return Dense(array, mask)


def _from_times(times: Array, mask: Mask) -> Dense:
    ticks, missing = times.astype(np.int64), np.isnat(times) & ~mask
    return Dense(np.where(missing, np.nan, ticks) if missing.any() else ticks, mask, times.dtype)


def _from_objects(numbers: Array, mask: Mask, forbidden: float) -> Dense:
    """Integers if all are, or if floats would round one and the others are whole or forbidden."""
    floats = numbers.astype(np.float64)
    if (floats != numbers).any() or all(type(number) is int for number in numbers.flat):
        absent = floats == forbidden
        integers = to_integers(np.where(absent, 0, numbers))
        if integers is not None:
            return Dense(integers, mask | absent)
    return Dense(floats, mask)


def _unpromoted(cost: object, floats: Array, mask: Mask, forbidden: float) -> Dense:
    """Lines of different types meet in float64, even if each of them holds integers."""
    kinds = kinds_of_lines(cost)
    if kinds <= {"f"}:
        return Dense(floats, mask)
    if (np.isfinite(floats) & (np.abs(floats) >= EXACT_IN_FLOAT)).any():
        if ((floats == np.trunc(floats)) | mask).all():
            return _from_objects(as_numbers(cost, mask), mask, forbidden)
    elif kinds <= set("biu") and np.isfinite(floats).all():
        return Dense(floats.astype(np.int64), mask)
    return Dense(floats, mask)


def require_real(array: Array) -> None:
    if not np.can_cast(array.dtype, np.float64):
        message = (
            f"Cannot cast array data from {array.dtype!r} to {np.dtype(np.float64)!r} "
            "according to the rule 'safe'"
        )
        # astype(float) would make NaT the cheapest cost.
        cure = "divide by a unit of time" if array.dtype.kind in "mM" else "try cost.astype(float)"
        raise noted(TypeError(message), f"Costs must be real numbers: {cure}.")


def require_matrix(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        error = ValueError(f"expected a matrix (2-D array), got a {len(shape)} array")
        if len(shape) == 3:
            error.add_note("sparsekm.solve_batch takes a stack of matrices.")
        elif shape == (0,):
            error.add_note("An empty matrix has two sides too, as np.empty((0, n)) has.")
        raise error
    if shape[0] > _core.MAX_SIDE or shape[1] > _core.MAX_SIDE:
        raise ValueError(
            f"a matrix of shape {shape} is too large: a side can be at most {_core.MAX_SIDE:,}; "
            "leave out the rows and columns that have no allowed pair"
        )


def readable_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    if dtype.kind == "u" and dtype.itemsize == 8:
        return np.dtype(np.uint64)
    widened = np.promote_types(dtype, np.float32 if dtype.kind == "f" else np.int32)
    return np.dtype(f"{widened.kind}{widened.itemsize}")
