"""A real client: NetworkX looks SciPy's solver up at each call."""

import networkx as nx
import pytest

SCIPYS = "scipy.optimize.linear_sum_assignment"


@pytest.mark.parametrize("seed", range(3))
def test_the_edit_distance_is_the_one_that_scipy_gives(swap, seed):
    graphs = nx.gnm_random_graph(5, 6, seed), nx.gnm_random_graph(6, 8, seed + 10)
    expected = nx.graph_edit_distance(*graphs)
    calls = swap(SCIPYS)
    assert nx.graph_edit_distance(*graphs) == expected >= 3
    assert len(calls) > 10


def test_a_full_matching_is_the_one_that_scipy_gives(swap, rng):
    graph = nx.bipartite.random_graph(60, 80, 0.2, seed=0)
    nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "weight")
    expected = nx.bipartite.minimum_weight_full_matching(graph)
    calls = swap(SCIPYS)
    assert nx.bipartite.minimum_weight_full_matching(graph) == expected
    assert len(calls) == 1
