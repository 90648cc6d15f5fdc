"""Arrays of any layout are read as they are, and every entry is checked."""

import numpy as np
import pytest

import sparsekm

from ..support import families
from ..support.checks import assert_optimal
from ..support.problem import METHODS, Problem


def unaligned(values):
    return np.frombuffer(b"\0" + values.tobytes(), values.dtype, offset=1).reshape(values.shape)


def field_of_records(values):
    records = np.zeros(values.shape, [("flag", "u1"), ("cost", values.dtype)])
    records["cost"] = values
    return records["cost"]


LAYOUTS = {
    "reversed": lambda values: values[::-1, ::-1],
    "reversed columns": lambda values: np.asfortranarray(values)[:, ::-1],
    "window": lambda values: values[1:-2, 3:-1],
    "every other column": lambda values: values[:, ::2],
    "one row repeated": lambda values: np.broadcast_to(values[0], values.shape),
    "one column repeated": lambda values: np.broadcast_to(values[:, :1], values.shape),
    "swapped bytes": lambda values: values.astype(values.dtype.newbyteorder()),
    "unaligned": unaligned,
    "field of records": field_of_records,
}


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.int32, np.int64, np.uint64])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_is_solved(rng, layout, dtype):
    for shape, methods in ((11, 13), METHODS), ((175, 170), ["auto"]):
        cost = LAYOUTS[layout](rng.integers(0, 1000, shape).astype(dtype))
        for method in methods:
            assert_optimal(Problem.of(cost), sparsekm.solve(cost, method=method))


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint8, np.int16, np.uint32, np.float16])
def test_other_types_are_converted_without_loss(rng, dtype):
    cost = rng.integers(-100, 100, (12, 12)).astype(dtype)
    wide = cost.astype(float if cost.dtype.kind == "f" else np.int64)
    assert_optimal(Problem.of(wide, maximize=True), sparsekm.solve(cost, maximize=True))


@pytest.mark.parametrize("hidden", [np.nan, -np.inf, -1e9])
def test_what_lies_under_a_mask_is_not_looked_at(hidden):
    cost = np.ma.masked_array([[hidden, 1], [2, hidden]], mask=np.eye(2))
    assert sparsekm.solve(cost).total == 3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("goal", [{}, {"partial": True}, {"cost_limit": 0.5}], ids=str)
def test_an_invalid_entry_is_refused_wherever_it_is(rng, method, goal):
    cases = [(np.nan, False), (np.nan, True), (-np.inf, False), (np.inf, True)]
    for rows, cols in (7, 9), (181, 203), (203, 181):
        for place in (0, 0), (-1, -1), (rng.integers(rows), rng.integers(cols)):
            for value, maximize in cases:
                dtype, order = rng.choice(["f4", "f8"]), rng.choice(["C", "F"])
                cost = rng.random((rows, cols)).astype(dtype, order=order)
                cost[place] = value
                with pytest.raises(ValueError, match="invalid numeric entries"):
                    sparsekm.solve(cost, method=method, maximize=maximize, **goal)


def test_every_kernel_and_thread_sees_a_nan(rng, on_every_instruction_set):
    def refuse(cost):
        with pytest.raises(ValueError, match="invalid numeric entries"):
            sparsekm.solve(cost, threads=2)

    for shape in (3, 37), (601, 613):
        for col in range(1, 20):
            cost = rng.random(shape).astype(rng.choice(["f4", "f8"]), order=rng.choice(["C", "F"]))
            cost[-col % shape[0], -col] = np.nan
            on_every_instruction_set(lambda cost=cost: refuse(cost))


def test_the_error_says_which_entry_is_invalid(rng):
    cost = families.uniform(rng, (50, 40)).matrix()
    cost[47, 31] = np.nan
    with pytest.raises(ValueError, match="invalid numeric entries") as caught:
        sparsekm.solve(cost)
    assert "47, 31" in " ".join(caught.value.__notes__)


@pytest.mark.parametrize("cost", [np.eye(2, dtype=complex), np.eye(2).astype(str)])
def test_costs_that_are_not_real_numbers_are_a_type_error(cost):
    with pytest.raises(TypeError):
        sparsekm.solve(cost)


@pytest.mark.parametrize("cost", [1.0, [1, 2], np.ones((2, 2, 2))])
def test_another_rank_is_a_value_error(cost):
    with pytest.raises(ValueError, match="2-D"):
        sparsekm.solve(cost)
