"""A real client: SciPy's `quadratic_assignment`, a heuristic that has imported the solver."""

import pytest
from scipy.optimize import quadratic_assignment

ITS_SOLVER = "scipy.optimize._qap.linear_sum_assignment"


@pytest.mark.parametrize("maximize", [False, True])
def test_without_ties_the_answer_is_the_one_that_scipy_gives(swap, rng, maximize):
    flows, distances = rng.random((2, 40, 40))
    expected = quadratic_assignment(flows, distances, options={"maximize": maximize})
    calls = swap(ITS_SOLVER)
    result = quadratic_assignment(flows, distances, options={"maximize": maximize})
    assert result.col_ind.tolist() == expected.col_ind.tolist()
    assert len(calls) == result.nit + 1


def test_with_ties_each_step_is_optimal_and_a_shuffled_graph_is_recovered(swap, rng):
    graph = (rng.random((60, 60)) < 0.3).astype(float)
    order = rng.permutation(60)
    calls = swap(ITS_SOLVER)
    result = quadratic_assignment(graph[order][:, order], graph, options={"maximize": True})
    assert result.col_ind.tolist() == order.tolist()
    assert len(calls) == result.nit + 1
