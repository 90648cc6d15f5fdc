"""A check for each type of option. It returns the value as the core reads it, or raises."""

import operator
import sys
from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _core
from .._inputs.scalars import as_real

# Written as a union because stubtest takes an alias of a single Literal for a mistake.
Method: TypeAlias = Literal["auto", "km", "skm"] | Literal["pkm", "spkm"]

BLOCK_METHODS = ("pkm", "spkm")
_METHODS = ("auto", "km", "skm", *BLOCK_METHODS)


def as_given(_: str, value: object) -> object:
    return value


def flag(_: str, value: object) -> bool:
    return bool(value)


def method(name: str, value: object) -> str:
    if value not in _METHODS:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, _METHODS))}; got {value!r}")
    return str(_METHODS[_METHODS.index(value)])


def count(name: str, value: Any) -> int:  # noqa: ANN401
    try:
        whole = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer or None, got {value!r}") from None
    if whole < 1:
        raise ValueError(f"{name} must be at least 1, or None for the default; got {whole}")
    return min(whole, _core.MAX_SIDE)


def at_least_one(name: str, value: Any) -> int:  # noqa: ANN401
    real = as_real(value)
    if real is None or not real >= 1 or real % 1 != 0:
        raise ValueError(f"{name} must be a whole number from 1 up; got {value!r}")
    return int(real)


def number(name: str, value: object) -> float:
    real = as_real(value)
    if real is None:
        raise TypeError(f"{name} must be a real number, got {type(value).__name__}")
    if real != real:
        raise ValueError(f"{name} is NaN; pass a number, or leave it out for no limit")
    return real


def seconds(name: str, value: object) -> float:
    limit = number(name, value)
    if limit < 0:
        raise ValueError(f"{name} must be at least 0 seconds, or None; got {limit}")
    return float(min(limit, sys.float_info.max))


def reporter(name: str, value: Any) -> object:  # noqa: ANN401
    if callable(value):
        return value
    if not (value is None or isinstance(value, bool | np.bool_)):
        raise TypeError(f"{name} must be True, False, or a function of (stage, done, total)")
    return bool(value)
