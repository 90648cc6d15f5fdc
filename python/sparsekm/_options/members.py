"""The options that take a value for each row or each column, or one for them all."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._inputs.exact import EXACT_IN_FLOAT
from .._inputs.foreign import is_instance, unwrap
from .._inputs.scalars import as_real
from .._types import Array, Floats, Request, Shape

# The core takes a number as two floats, which hold an integer exactly up to here.
WIDEST_INTEGER = 2**100


class SideOptions(NamedTuple):
    capacity: str
    minimum: str
    unmatched: str
    noun: str


SIDES = (
    SideOptions("row_capacity", "row_minimum", "unmatched_row_cost", "row"),
    SideOptions("col_capacity", "col_minimum", "unmatched_col_cost", "column"),
)
PER_MEMBER = frozenset(name for side in SIDES for name in side[:3])

Labels = tuple[Any, Any]  # a pandas Index or None, for each side


def labels_of(cost: object) -> Labels:
    return (cost.index, cost.columns) if is_instance(cost, "pandas", "DataFrame") else (None, None)  # type: ignore[attr-defined]


def fit_members(request: Request, shape: Shape, labels: Labels = (None, None)) -> Request:
    """The request with those options checked against a matrix, and as the core reads them.

    Capacities and minimums become floats, and are left out if they are all at their default. An
    unmatched cost becomes two floats whose sum it is. Each array has one row if its rows are equal.
    """
    fitted = {name: value for name, value in request.items() if name not in PER_MEMBER}
    for names, count, own_labels in zip(SIDES, shape, labels, strict=True):
        given = {
            name: _as_array(name, request[name], count, names.noun, own_labels)
            for name in names[:3]
            if name in request
        }
        fitted |= _fit_side(names, given, "maximize" in request)
    method = request.get("method", "auto")
    if method not in ("auto", "skm") and (names_given := sorted(PER_MEMBER & fitted.keys())):
        raise ValueError(
            f"{names_given[0]} applies only to method='auto' or 'skm', not to {method!r}"
        )
    return fitted


def _fit_side(names: SideOptions, given: dict[str, Array], maximize: bool) -> Request:
    fitted: Request = {}
    capacity: Floats = np.ones(1)
    if names.capacity in given:
        capacity = _places(
            names.capacity, given[names.capacity], "a whole number from 0 up, or inf"
        )
        if (capacity != 1).any():
            fitted[names.capacity] = capacity
    if names.minimum in given:
        minimum = _places(names.minimum, given[names.minimum], "a whole number from 0 up")
        _require(minimum < math.inf, names.minimum, "finite", minimum)
        _require(minimum <= capacity, names.minimum, f"at most {names.capacity}", minimum)
        if minimum.any():
            fitted[names.minimum] = minimum
    if names.unmatched in given:
        parts = fitted[names.unmatched] = _in_two_parts(given[names.unmatched])
        costs, must = parts[:, 0], -math.inf if maximize else math.inf
        rule = f"finite, or {must} for a place that must be filled"
        _require((costs == costs) & (costs != -must), names.unmatched, rule, costs)
        if names.capacity in fitted:
            is_payable = (capacity < math.inf) | (costs == 0) | (costs == must)
            rule = f"0 where {names.capacity} is inf, since it is paid for every empty place"
            _require(is_payable, names.unmatched, rule, costs)
    return fitted


def _as_array(name: str, value: Any, count: int, noun: str, labels: Any) -> Array:  # noqa: ANN401
    """Real numbers, as objects where an array's type would round them."""
    if (real := as_real(value)) is not None:
        return np.array([real], float if abs(real) < EXACT_IN_FLOAT else object)
    if labels is not None and is_instance(value, "pandas", "Series"):
        value = _by_labels(name, value, noun, labels)
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked values; fill them first")
    wanted = f"{name} must be a number, or one for each {noun} ({count} in all)"
    try:
        array = np.asarray(unwrap(value), object if isinstance(value, list | tuple) else None)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{wanted}: {error}") from None
    if array.shape != (count,):
        got = f"shape {array.shape}" if array.ndim else repr(value)
        raise ValueError(f"{wanted}; got {got}")
    if array.dtype == object:
        array = np.array([_real(name, each) for each in array], object)
    elif array.dtype.kind not in "biuf":
        raise ValueError(f"{wanted}; got values of type {array.dtype}")
    return array[:1] if (array == array[:1]).all() else array


def _real(name: str, value: object) -> float:
    if (real := as_real(value)) is None:
        raise ValueError(f"{name} must hold real numbers; got {value!r}")
    return real


def _by_labels(name: str, series: Any, noun: str, labels: Any) -> Any:  # noqa: ANN401
    if series.index.equals(labels):
        return series
    if not series.index.is_unique:
        repeated = series.index[series.index.duplicated()][0]
        raise ValueError(f"{name} has the label {repeated!r} more than once")
    places = series.index.get_indexer(labels)
    if (places < 0).any():
        raise ValueError(
            f"{name} has no value for the {noun} {labels[places < 0].tolist()[0]!r}; a Series goes "
            "by its labels, and series.to_numpy() by position"
        )
    return series.iloc[places]


def _floats(values: Array) -> Floats:
    if values.dtype == object:  # an int may lie beyond the range of floats
        largest = float(np.finfo(float).max)
        values = np.array(
            [max(-largest, min(x, largest)) if type(x) is int else x for x in values], object
        )
    return values.astype(np.float64)


def _places(name: str, values: Array, rule: str) -> Floats:
    places = _floats(values)
    _require((places >= 0) & (places == np.floor(places)), name, rule, values)
    return places


def _in_two_parts(values: Array) -> Floats:
    parts = np.zeros((max(len(values), 1), 2))  # a side with no members has still been given one
    heads = parts[: len(values), 0] = _floats(values)
    if values.dtype.kind != "f":
        sizes = np.abs(heads)
        for k in np.flatnonzero((sizes >= EXACT_IN_FLOAT) & (sizes <= float(WIDEST_INTEGER))):
            parts[k, 1] = int(values[k]) - int(heads[k])
    return parts


def _require(holds: Array, name: str, rule: str, values: Array) -> None:
    if holds.all():
        return
    k = int(np.argmin(holds))
    where = f" at position {k}" if len(holds) > 1 else ""
    raise ValueError(f"{name} must be {rule}; got {values[k % len(values)]}{where}")
