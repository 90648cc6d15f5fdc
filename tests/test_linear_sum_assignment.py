"""`linear_sum_assignment` keeps SciPy's contract to the letter."""

import numpy as np
import pandas as pd
import pytest
import scipy.optimize
from hypothesis import given
from numpy.testing import assert_array_equal
from scipy import sparse

from sparsekm import linear_sum_assignment

from .support.checks import assert_as_good_as
from .support.oracles import brute_force, dense_scipy
from .support.problem import Problem
from .support.strategies import tiny_problems

INVALID = "matrix contains invalid numeric entries"
INFEASIBLE = "cost matrix is infeasible"

both_directions = pytest.mark.parametrize("maximize", [False, True])


class HasArray:
    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return np.array(self.values, dtype)


def assert_same_as_scipy(cost, maximize=False):
    found = linear_sum_assignment(cost, maximize)
    assert type(found) is tuple
    expected = scipy.optimize.linear_sum_assignment(cost, maximize)
    for ours, theirs in zip(found, expected, strict=True):
        assert type(ours) is np.ndarray
        assert ours.dtype == np.int64
        assert ours.flags.writeable
        assert_array_equal(ours, theirs)


def assert_refused(cost, text, maximize=False):
    with pytest.raises(ValueError, match=r".") as caught:
        linear_sum_assignment(cost, maximize)
    assert str(caught.value) == text


@given(tiny_problems(goals=["full"]))
def test_sparse_input_agrees_with_brute_force(problem):
    best = brute_force(problem)
    if best is None:
        assert_refused(problem.matrix("csr"), INFEASIBLE, problem.maximize)
    else:
        pairs = linear_sum_assignment(problem.matrix("csr"), problem.maximize)
        assert_as_good_as(problem, pairs, best)


@both_directions
@pytest.mark.parametrize("shape", [(6, 6), (5, 9), (9, 5), (230, 230), (210, 330), (330, 210)])
def test_a_unique_optimum_gives_scipys_arrays(rng, shape, maximize):
    assert_same_as_scipy(rng.normal(size=shape), maximize)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    "code", ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]
)
def test_every_real_dtype_is_accepted(rng, code, order):
    cost = rng.integers(-100 if code[0] in "if" else 0, 100, (7, 9)).astype(order + code)
    for maximize in False, True:
        problem = Problem.of(cost.astype(np.int64), maximize=maximize)
        assert_as_good_as(problem, linear_sum_assignment(cost, maximize), dense_scipy(problem))


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "wrap",
    [np.matrix, pd.DataFrame, np.ndarray.tolist, tuple, list, HasArray, memoryview],
    ids=lambda wrap: wrap.__name__,
)
def test_array_likes_are_accepted(rng, wrap):
    assert_same_as_scipy(wrap(rng.random((5, 7))))


def test_lists_of_integers_too_wide_for_numpy_are_accepted():
    assert_same_as_scipy([[2**70, 1], [1, 2**70]])


def test_the_arguments_have_scipys_names():
    _, cols = linear_sum_assignment(cost_matrix=[[1, 2], [3, 9]], maximize=True)
    assert cols.tolist() == [0, 1]


@pytest.mark.parametrize("maximize", [0, 1, np.True_, np.False_, None])
def test_maximize_is_taken_by_its_truth(maximize):
    assert_same_as_scipy(np.array([[1.0, 2.0], [3.0, 9.0]]), maximize)


@pytest.mark.parametrize("cost", [np.empty((0, 0)), np.empty((0, 3)), np.empty((3, 0)), [[]]])
def test_an_empty_shape_gives_empty_arrays(cost):
    assert_same_as_scipy(cost)


@both_directions
@pytest.mark.parametrize("value", [0.0, 7, -2.5, 1e300])
@pytest.mark.parametrize("shape", [(8, 8), (5, 9), (9, 5), (300, 300), (200, 330), (330, 200)])
def test_a_constant_matrix_gives_the_identity(shape, value, maximize):
    for order in "CF":
        for indices in linear_sum_assignment(np.full(shape, value, order=order), maximize):
            assert_array_equal(indices, np.arange(min(shape)))


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("shape", [(8, 8), (5, 9), (9, 5), (300, 300), (200, 330), (330, 200)])
def test_a_zero_diagonal_gives_the_identity_among_other_zeros(rng, shape, order):
    cost = rng.integers(0, 3, shape).astype(float, order=order)
    np.fill_diagonal(cost, 0)
    for indices in linear_sum_assignment(cost):
        assert_array_equal(indices, np.arange(min(shape)))


@both_directions
@pytest.mark.parametrize("length", [5, 37, 3000])
def test_a_single_line_gives_the_lowest_best_index(rng, length, maximize):
    for _ in range(10):
        line = rng.integers(0, 1 + length // 3, length).astype(float)
        best = line.argmax() if maximize else line.argmin()
        assert linear_sum_assignment(line[None, :], maximize)[1].tolist() == [best]
        assert linear_sum_assignment(line[:, None], maximize)[0].tolist() == [best]


def test_a_mask_is_ignored_with_a_warning_that_points_to_solve():
    cost = np.ma.masked_array([[0, 5], [5, 0]], mask=np.eye(2))
    with pytest.warns(UserWarning, match="solve") as warnings:
        assert linear_sum_assignment(cost)[1].tolist() == [0, 1]
    assert warnings[0].filename == __file__


@pytest.mark.parametrize("cost", [3.0, [], [1, 2, 3], np.ones(4), np.ones((2, 2, 2))])
def test_another_rank_gets_scipys_message(cost):
    assert_refused(cost, f"expected a matrix (2-D array), got a {np.ndim(cost)} array")


@pytest.mark.parametrize("dtype", [np.longdouble, np.complex64, complex, object, str, bytes])
def test_an_unsafe_cast_is_a_type_error(dtype):
    if np.can_cast(dtype, float):
        pytest.skip("longdouble is a plain double here")
    with pytest.raises(TypeError, match=r"Cannot cast array data .* according to the rule 'safe'"):
        linear_sum_assignment(np.eye(3).astype(dtype))


def test_ragged_lists_are_a_value_error():
    with pytest.raises(ValueError, match="sequence"):
        linear_sum_assignment([[1, 2], [3]])


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
@pytest.mark.parametrize(
    ("value", "maximize"), [(np.nan, False), (np.nan, True), (-np.inf, False), (np.inf, True)]
)
def test_invalid_entries_get_scipys_message(dtype, value, maximize):
    assert_refused(np.array([[1, 2], [value, 3]], dtype), INVALID, maximize)


@pytest.mark.parametrize("size", [3, 300])
def test_an_invalid_entry_is_reported_ahead_of_infeasibility(size):
    cost = np.ones((size, size))
    cost[0], cost[-1, -1] = np.inf, np.nan
    assert_refused(cost, INVALID)


@both_directions
@pytest.mark.parametrize("shape", [(3, 3), (2, 4), (4, 2), (300, 300)])
def test_no_full_matching_gets_scipys_message(shape, maximize):
    cost = np.full(shape, -np.inf if maximize else np.inf)
    cost[0, 0] = 1
    assert_refused(cost, INFEASIBLE, maximize)


def test_a_stored_zero_is_an_allowed_pair():
    cost = sparse.csr_array(([0.0, 1.0, 1.0, 0.0], [0, 1, 0, 1], [0, 2, 4]))
    assert linear_sum_assignment(cost)[1].tolist() == [0, 1]
