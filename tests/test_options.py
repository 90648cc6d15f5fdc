"""Every call refuses options that are wrong, contradict each other or do not apply."""

import inspect
import math

import numpy as np
import pytest

import sparsekm
from sparsekm import _core
from sparsekm._options.request import Options, check_options

from .support.calls import calls_on

COST = np.array([[1.0, 2.0], [4.0, 3.0]])
CALLS = calls_on(COST)

each_call = pytest.mark.parametrize("call", CALLS)


@each_call
@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"method": "hungarian"}, "method"),
        ({"partial": True, "cost_limit": 1}, "partial"),
        ({"cost_limit": math.nan}, "cost_limit"),
        ({"threads": 0}, "threads"),
        ({"threads": -1}, "threads"),
        ({"method": "pkm", "blocks": 0}, "blocks"),
        ({"method": "spkm", "blocks": -2}, "blocks"),
        *(({"method": method, "blocks": 2}, "blocks") for method in ("auto", "km", "skm")),
        *(({"method": method, "exact": False}, "exact") for method in ("auto", "km", "skm")),
        ({"time_limit": -1}, "time_limit"),
        ({"time_limit": math.nan}, "time_limit"),
    ],
    ids=str,
)
def test_a_bad_value_is_a_value_error_that_names_the_option(call, options, named):
    with pytest.raises(ValueError, match=named):
        CALLS[call](**options)


@each_call
def test_a_start_contradicts_an_inexact_solve(call):
    with pytest.raises(ValueError, match="exact=False"):
        CALLS[call](method="spkm", exact=False, start=sparsekm.solve(COST))


@each_call
@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("cost_limit", "1"),
        ("threads", 1.5),
        ("blocks", 2.0),
        ("time_limit", "soon"),
        ("progress", "yes"),
        ("start", np.arange(2)),
        ("maximise", True),
    ],
)
def test_a_bad_type_or_name_is_a_type_error_that_names_the_option(call, name, value):
    with pytest.raises(TypeError, match=name):
        CALLS[call](method="pkm", **{name: value})


def test_options_are_keywords_only():
    with pytest.raises(TypeError, match="positional"):
        sparsekm.solve(COST, True)


def test_numpy_scalars_and_huge_counts_are_accepted():
    options = {"maximize": np.True_, "cost_limit": np.float32(0), "time_limit": np.int64(600)}
    assert sparsekm.solve(COST, method="spkm", blocks=10**30, threads=10**30, **options).total == 6


@pytest.mark.parametrize("sign", [1, -1])
def test_an_infinite_limit_admits_every_pair_or_none(sign):
    cost, maximize = sign * np.array([[1, np.inf], [2, np.inf]]), sign < 0
    assert sparsekm.solve(cost, maximize=maximize, cost_limit=sign * np.inf).total == sign
    assert sparsekm.solve(cost, maximize=maximize, cost_limit=-sign * np.inf).rows.size == 0


@pytest.mark.parametrize("name", Options.__annotations__)
def test_the_core_knows_every_option_that_is_declared(name):
    assert _core.find_pairs(COST, {name: None})[1].tolist() == [0, 1]


@pytest.mark.parametrize(
    "options", [{"seats": 2}, {"row_capacity": 2}, {"cost_limit": "1"}], ids=str
)
def test_the_core_ignores_no_option_that_it_cannot_read(options):
    with pytest.raises(TypeError, match=next(iter(options))):
        _core.solve(COST, options)


@pytest.mark.parametrize("function", [sparsekm.solve, sparsekm.solve_batch, sparsekm.solve_points])
def test_each_signature_spells_out_the_options_with_their_defaults(function):
    parameters = inspect.signature(function).parameters
    defaults = {name: parameters[name].default for name in Options.__annotations__}
    assert check_options(defaults) == {}
    assert (defaults["method"], defaults["exact"]) == ("auto", True)
