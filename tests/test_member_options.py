"""The six options that take a value for each row or column: their forms, labels and errors."""

from math import inf, nan

import numpy as np
import pandas as pd
import pytest

import sparsekm

from .support.calls import calls_on

COST = np.array([[1.0, 2.0], [4.0, 6.0]])
CALLS = calls_on(COST)
each_call = pytest.mark.parametrize("call", CALLS)
each_side = pytest.mark.parametrize("side", ["row", "col"])

NO_NUMBERS = [nan, [1, nan], [1], [1, 1, 1], [], "1", ["1", "1"], [1, None], 1j, np.ones((2, 2, 2))]
NO_COUNTS = [*NO_NUMBERS, -1, [1, -1], 0.5, [1, 1.5], -inf, np.ma.masked_array([1, 1], [0, 1])]
BAD = {
    "{}_capacity": NO_COUNTS,
    "{}_minimum": [*NO_COUNTS, inf, 2, [0, 2]],
    "unmatched_{}_cost": [*NO_NUMBERS, -inf, [0, -inf]],
}


@each_call
@each_side
@pytest.mark.parametrize("option", BAD)
def test_a_bad_value_is_a_value_error_that_names_the_option(call, side, option):
    name = option.format(side)
    for value in BAD[option]:
        with pytest.raises(ValueError, match=name):
            CALLS[call](**{name: value})


@each_call
@each_side
@pytest.mark.parametrize(
    "other",
    [{"partial": True}, {"cost_limit": 1}, {"cost_limit": inf}, {"maximize": True}],
    ids=str,
)
def test_an_unmatched_cost_is_refused_beside_what_contradicts_it(call, side, other):
    with pytest.raises(ValueError, match=f"unmatched_{side}_cost"):
        CALLS[call](**{f"unmatched_{side}_cost": inf}, **other)


@each_side
def test_endless_places_cannot_each_have_a_cost(side):
    with pytest.raises(ValueError, match=f"unmatched_{side}_cost must be 0 where {side}_capacity"):
        sparsekm.solve(COST, **{f"{side}_capacity": [1, inf], f"unmatched_{side}_cost": 1})


@each_call
@each_side
@pytest.mark.parametrize("method", ["km", "pkm", "spkm"])
def test_a_method_that_cannot_serve_an_option_refuses_it(call, side, method):
    for option, value in zip(BAD, [2, 1, 0], strict=True):
        with pytest.raises(ValueError, match=f"{option.format(side)}.*{method}"):
            CALLS[call](method=method, **{option.format(side): value})


def test_defaults_that_are_spelt_out_suit_every_method():
    assert (
        sparsekm.solve(COST, method="km", row_capacity=[1, 1], col_minimum=np.zeros(2)).total == 6
    )


@pytest.mark.parametrize(
    "seats",
    [2, 2.0, np.int8(2), np.array(2), 10**400, inf, [2, 2], (2, 9), range(2, 4), np.uint8([2, 0])],
    ids=lambda seats: repr(seats)[:30],
)
def test_a_capacity_may_be_any_kind_of_whole_number(seats):
    assert sparsekm.solve(COST, col_capacity=seats).cols.tolist() == [0, 0]


def test_a_result_neither_changes_its_options_nor_follows_them():
    given = {"col_capacity": [2.0, 1], "col_minimum": [0.0, 1], "unmatched_row_cost": [9.0, 8]}
    arrays = {name: np.array(values) for name, values in given.items()}
    result = sparsekm.solve(COST, **arrays)
    assert {name: array.tolist() for name, array in arrays.items()} == given
    for array in arrays.values():
        array[:] = 0
    assert result.verify(COST)


FRAME = pd.DataFrame([[1, 5], [2, 9], [3, 4]], index=["x", "y", "z"], columns=["art", "law"])


def test_a_series_beside_a_frame_goes_by_its_labels():
    options = {
        "col_capacity": pd.Series({"law": 1, "maths": 7, "art": 2}),
        "unmatched_row_cost": pd.Series({"z": 9, "y": 9, "x": 0}),
    }
    for result in sparsekm.solve(FRAME, **options), *sparsekm.solve_batch([FRAME], **options):
        assert (result.rows.tolist(), result.cols.tolist()) == ([1, 2], [0, 0])


def test_a_series_beside_frames_of_points_goes_by_their_labels():
    centres = pd.DataFrame([[0, 0], [9, 9]], index=["near", "far"])
    result = sparsekm.solve_points(FRAME, centres, col_capacity=pd.Series({"far": 3, "near": 0}))
    assert result.cols.tolist() == [1, 1, 1]


def test_a_series_beside_an_array_goes_by_position():
    seats = pd.Series({"law": 3, "art": 0})
    assert sparsekm.solve(FRAME.to_numpy(), col_capacity=seats).cols.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("seats", "message"),
    [
        (pd.Series({"art": 2}), "no value for the column 'law'"),
        (pd.Series([2, 2]), "no value for the column 'art'"),
        (pd.Series([2, 2, 2], ["art", "law", "art"]), "'art' more than once"),
        (pd.Series({"art": 2, "law": None}, dtype="Int64"), ""),
    ],
)
def test_a_series_that_does_not_fit_the_labels_is_refused(seats, message):
    with pytest.raises(ValueError, match=f"col_capacity.*{message}"):
        sparsekm.solve(FRAME, col_capacity=seats)
