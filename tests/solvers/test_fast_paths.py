"""Shortlists, price scaling, vector kernels and threads change the time and never the pairs."""

import numpy as np
import pytest
from scipy import sparse

import sparsekm
from benchmarks.problems import structured

from ..support import families
from ..support.checks import assert_certified, assert_same_pairs, assert_solves
from ..support.problem import GOALS, SPARSE_METHODS, Problem


@pytest.fixture
def assert_same_everywhere(on_every_instruction_set):
    def check(problem, kind, expected, **options):
        matrix = problem.matrix(kind)

        def solve(threads):
            return sparsekm.solve(matrix, threads=threads, **problem.options, **options)

        assert_same_pairs(expected, solve(2), solve(8), *on_every_instruction_set(lambda: solve(1)))

    return check


@pytest.mark.parametrize("kind", ["dense", "fortran", "strided", "csr"])
@pytest.mark.parametrize("shape", [(403, 403), (261, 517), (517, 261)])
@pytest.mark.parametrize(
    "family", [families.plane, families.single_precision, families.integers, families.ties]
)
def test_shortlists_are_exact(rng, family, shape, kind, assert_same_everywhere):
    problem = families.thinned(rng, family(rng, shape), rng.choice([0.5, 1]))
    problem = problem.asking(rng.choice(GOALS), maximize=rng.random() < 0.5, quantile=0.6)
    result = assert_solves(problem, kind)
    assert result.stats["row_scans"] > 0
    assert_same_everywhere(problem, kind, result)


@pytest.mark.parametrize("family", families.CONTESTED)
@pytest.mark.parametrize(
    ("shape", "kind", "goal"),
    [
        ((400, 400), "dense", "full"),
        ((400, 400), "csr", "partial"),
        ((390, 410), "fortran", "full"),
        ((410, 390), "dense", "full"),
        ((400, 400), "dense", "limit"),
    ],
)
def test_dense_price_scaling_is_exact(rng, family, shape, kind, goal, assert_same_everywhere):
    problem = family(rng, shape).asking(goal, quantile=0.9)
    if rng.random() < 0.5:
        problem = problem.mirrored()
    result = assert_solves(problem, kind)
    assert result.stats["scaling_rounds"] > 0
    assert result.stats["bids"] > 0
    assert_same_everywhere(problem, kind, result)


@pytest.mark.parametrize(
    ("shape", "kind", "goal"),
    [
        ((8000, 8000), "csr", "full"),
        ((8000, 8000), "crosslinker", "full"),
        ((8000, 8010), "csc", "full"),
        ((8010, 8000), "csr64", "partial"),
        ((8000, 8000), "csr", "limit"),
    ],
)
def test_sparse_price_scaling_is_exact(rng, shape, kind, goal, assert_same_everywhere):
    problem = families.random_sparse(rng, shape).asking(goal, quantile=0.99)
    result = problem.solve(kind)
    assert result.stats["scaling_rounds"] > 0
    assert_certified(problem, result)
    assert_same_everywhere(problem, kind, result)


@pytest.mark.parametrize("goal", GOALS)
@pytest.mark.parametrize("family", [families.integers, families.heavy_tails, *families.AWKWARD])
def test_short_rows_are_exact_though_their_auction_rounds(rng, family, goal):
    for shape in (250, 250), (250, 253):
        problem = families.recosted(rng, families.random_sparse(rng, shape), family)
        assert_solves(problem.asking(goal, maximize=rng.random() < 0.5, quantile=0.95), "csr")


def test_an_auction_over_more_prices_than_a_cache_holds_leaves_little_to_search(rng):
    """The searches would repair any prices, so only their work shows that these were good."""
    problem = families.random_sparse(rng, (66_000, 66_000), degree=4)
    result = problem.solve("csr")
    assert result.stats["bids"] > 66_000
    assert result.stats["search_steps"] < 20 * 66_000
    assert_certified(problem, result)


def test_ties_through_a_few_long_rows_are_exact(rng):
    problem = families.with_hubs(rng, families.random_sparse(rng, (3000, 3000), 3), 20, 1000)
    problem = families.recosted(rng, problem, families.ties)
    assert_certified(problem, problem.solve("csr"))


@pytest.mark.parametrize("family", families.AWKWARD)
@pytest.mark.parametrize("size", [45, 190])
def test_awkward_numbers_give_the_same_pairs_everywhere(rng, family, size, assert_same_everywhere):
    problem = family(rng, (size, size + 3))
    for kind in "dense", "fortran":
        assert_same_everywhere(problem, kind, problem.solve(kind))


@pytest.mark.parametrize("family", [families.single_precision, families.uniform, families.ties])
def test_every_remainder_of_a_vector_is_read(rng, family, assert_same_everywhere):
    for shape in [(5, cols) for cols in range(1, 36)] + [(170, cols) for cols in range(177, 193)]:
        problem, kind = family(rng, shape), rng.choice(["dense", "fortran"])
        assert_same_everywhere(problem, kind, assert_solves(problem, kind))


@pytest.mark.parametrize("method", SPARSE_METHODS)
def test_rows_of_very_different_lengths_mix(rng, method, assert_same_everywhere):
    density = rng.choice([0.003, 0.02, 0.06, 1], (450, 1))
    problem = families.thinned(rng, families.plane(rng, (450, 460)), density)
    result = assert_solves(problem, "csr", method=method)
    assert_same_everywhere(problem, "csr", result, method=method)


def test_a_problem_large_enough_for_every_thread_is_exact(rng, assert_same_everywhere):
    problem = families.plane(rng, (1200, 1200))
    assert_same_everywhere(problem, "dense", assert_solves(problem))


def test_easy_problems_do_not_pay_for_scaling(rng):
    for problem in families.ties(rng, (500, 500)), families.uniform(rng, (200, 2000)):
        stats = problem.solve().stats
        assert stats["scaling_rounds"] == 0
        assert stats["row_scans"] <= 3 * problem.shape[0]


def test_bids_shared_among_threads_are_exact(rng, assert_same_everywhere):
    problem = families.random_sparse(rng, (33_000, 33_000), degree=4)
    problem = families.with_hubs(rng, problem, 4, 9000)  # which rule out a packed auction
    result = problem.solve("csr")
    assert result.stats["bids"] > 0
    assert_certified(problem, result)
    assert_same_everywhere(problem, "csr", result)


@pytest.mark.parametrize("goal", GOALS)
def test_a_problem_of_many_components_is_solved_in_pieces(rng, goal, assert_same_everywhere):
    pieces = [families.random_sparse(rng, (700, 700)).matrix("csr") for _ in range(25)]
    problem = Problem.of(sparse.block_diag(pieces)).asking(goal, quantile=0.99)
    stages = set()
    result = problem.solve("csr", progress=lambda stage, *_: stages.add(stage))
    assert "blocks" in stages
    assert_certified(problem, result)
    assert_same_everywhere(problem, "csr", result)


@pytest.mark.parametrize("cols", [600, 610])
def test_rows_that_stay_tied_end_price_scaling_early(rng, cols, assert_same_everywhere):
    # A fee for each row keeps the ties, and leaves no copies to merge.
    problem = Problem.of(rng.random((4, cols))[rng.integers(4, size=600)] + rng.random((600, 1)))
    result = assert_solves(problem)
    assert 0 < result.stats["scaling_rounds"] < 24
    assert_same_everywhere(problem, "dense", result)


def test_columns_that_no_row_wants_are_exact(rng, assert_same_everywhere):
    problem = Problem.of(rng.random((400, 400)) * rng.lognormal(sigma=3, size=400))
    result = assert_solves(problem)
    assert result.stats["scaling_rounds"] > 0
    assert_same_everywhere(problem, "dense", result)


def test_a_hard_problem_that_looks_tied_is_left_to_price_scaling():
    problem = Problem.of(np.outer(np.arange(400.0), np.arange(400.0)))
    assert assert_solves(problem).stats["scaling_rounds"] > 0


@pytest.mark.parametrize("size", [20, 32])
@pytest.mark.parametrize("maximize", [False, True])
def test_the_twin_for_tiny_problems_picks_the_same_pairs(rng, size, maximize):
    for name, build in (structured.DENSE | structured.MORE_DENSE).items():
        cost = build(rng, size)
        if maximize and np.isinf(cost).any():
            cost = -cost
        result = sparsekm.solve(cost, maximize=maximize)
        rows, cols = sparsekm.linear_sum_assignment(cost, maximize)
        assert (rows.tolist(), cols.tolist()) == (result.rows.tolist(), result.cols.tolist()), name


@pytest.mark.parametrize("family", ["costly_diagonal", "wide_range"])
def test_a_global_update_takes_a_sparse_auction_over_a_big_penalty(rng, family):
    cost = structured.SPARSE[family](rng, 5000)
    result = sparsekm.solve(cost)
    assert result.verify(cost)
    assert result.stats["search_steps"] < 12 * 5000


@pytest.mark.parametrize("options", [{}, {"cost_limit": 0.9}], ids=str)
def test_an_auction_that_threads_share_gives_the_pairs_of_one_thread(rng, options):
    n, degree = 2**18, 4
    cols = np.c_[np.arange(n), rng.integers(n, size=(n, degree - 1))].ravel()
    cost = sparse.csr_array((rng.random(len(cols)), cols, np.arange(n + 1) * degree), (n, n))
    one, two = (sparsekm.solve(cost, threads=count, **options) for count in (1, 2))
    assert one.stats["bids"] > n
    assert one.stats == two.stats
    assert (one.cols == two.cols).all()
    assert two.verify(cost)
