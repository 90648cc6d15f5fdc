"""The options of `solve`, `solve_batch` and `solve_points`: declared and checked here alone."""

import inspect
from collections.abc import Callable, Mapping
from typing import Annotated, Any, Generic, TypedDict, TypeVar, get_args

from .._types import PerMember, Reporter, Request
from . import values
from .goal import settle_limit
from .members import SIDES
from .values import BLOCK_METHODS, Method

Start = TypeVar("Start")
Function = TypeVar("Function", bound=Callable[..., object])


class Options(TypedDict, Generic[Start], total=False):
    """Each option's type, default and check. cpp/bindings/request.cpp reads it by the same name."""

    maximize: Annotated[bool, False, values.flag]
    method: Annotated[Method, "auto", values.method]
    partial: Annotated[bool, False, values.flag]
    cost_limit: Annotated[float | None, None, values.number]
    # These six are checked against each problem, in members.py.
    row_capacity: Annotated[PerMember, 1, values.as_given]
    col_capacity: Annotated[PerMember, 1, values.as_given]
    row_minimum: Annotated[PerMember, 0, values.as_given]
    col_minimum: Annotated[PerMember, 0, values.as_given]
    unmatched_row_cost: Annotated[PerMember | None, None, values.as_given]
    unmatched_col_cost: Annotated[PerMember | None, None, values.as_given]
    start: Annotated[Start | None, None, values.as_given]  # checked against each problem
    blocks: Annotated[int | None, None, values.count]
    exact: Annotated[bool, True, values.flag]
    threads: Annotated[int | None, None, values.count]
    time_limit: Annotated[float | None, None, values.seconds]
    progress: Annotated[bool | Reporter, False, values.reporter]


_DECLARED = {name: get_args(hint) for name, hint in Options.__annotations__.items()}


def check_options(options: Mapping[str, Any]) -> Request:
    """The options that differ from their defaults, each checked, and then checked together."""
    request = {}
    for name, value in options.items():
        if name not in _DECLARED:
            choices = ", ".join(_DECLARED)
            raise TypeError(f"unexpected keyword argument {name!r}; the options are {choices}")
        _, default, check = _DECLARED[name]
        if value is not default and (checked := check(name, value)) is not default:
            request[name] = checked
    _refuse_contradictions(request)
    if "cost_limit" in request:
        settle_limit(request)
    return request


def _refuse_contradictions(request: Request) -> None:
    method = request.get("method", "auto")
    if method not in BLOCK_METHODS and ("blocks" in request or "exact" in request):
        option = "exact=False" if "exact" in request else "blocks"
        raise ValueError(f"{option} applies only to method='pkm' or 'spkm', not to {method!r}")
    if "partial" in request and "cost_limit" in request:
        raise ValueError(
            "partial=True and cost_limit contradict each other: the first asks for as many pairs "
            "as possible, the second for only those that pay; pass one of them"
        )
    for unmatched in (side.unmatched for side in SIDES if side.unmatched in request):
        if "partial" in request or "cost_limit" in request:
            other = "partial=True" if "partial" in request else "cost_limit"
            raise ValueError(
                f"{unmatched} and {other} contradict each other: each says in its own way when "
                "to leave a member out; pass one of them"
            )


def takes_options(function: Function) -> Function:
    """Spell out a function's ``**options`` for `help` and `inspect.signature`."""
    signature = inspect.signature(function)
    *own, options = signature.parameters.values()
    (start,) = get_args(get_args(options.annotation)[0])
    spelt = [
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=default,
            annotation=start | None if name == "start" else kind,
        )
        for name, (kind, default, _) in _DECLARED.items()
    ]
    vars(function)["__signature__"] = signature.replace(parameters=own + spelt)
    return function
