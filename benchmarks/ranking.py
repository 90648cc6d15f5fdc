"""The k best matchings and the bottleneck, each beside the usual recipe on SciPy.

python -m benchmarks.ranking
"""

import heapq
import itertools
from functools import partial

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import maximum_bipartite_matching, maximum_flow

import sparsekm

from .harness import sections, timing
from .harness.sections import Options, require, require_equal
from .output.tables import Table, ms, times
from .problems import places

K = 200


def _plain_murty(cost: np.ndarray, k: int) -> list[float]:
    """Each child is solved afresh, without the rows and columns that it keeps from its parent."""
    queue, order, totals = [], itertools.count(), []

    def offer(rest: np.ndarray, kept: float) -> None:
        try:
            rows, cols = linear_sum_assignment(rest)
        except ValueError:
            return
        heapq.heappush(queue, (kept + rest[rows, cols].sum(), next(order), rest, kept, cols))

    offer(cost, 0)
    while queue and len(totals) < k:
        total, _, rest, kept, cols = heapq.heappop(queue)
        totals.append(total)
        while len(rest):
            child = rest.copy()
            child[0, cols[0]] = np.inf
            offer(child, kept)
            kept += rest[0, cols[0]]
            rest, cols = np.delete(rest[1:], cols[0], axis=1), cols[1:] - (cols[1:] > cols[0])
    return totals


def k_best(options: Options) -> None:
    """The 200 best matchings, against a plain Murty on SciPy."""
    table = Table(f"The {K} best", "costs", "shape", "sparsekm, ms", "plain Murty, ms", "lead")
    for build, shape in itertools.product(
        (places.uniform, places.plane, places.preferences), ((100, 100), (30, 40))
    ):
        cost = build(options.rng(), *shape).astype(float)
        (ours, results), (theirs, totals) = timing.in_turns(
            partial(sparsekm.solve_k_best, cost, K), partial(_plain_murty, cost, K)
        )
        for result, total in zip(results, totals, strict=True):
            require_equal(result.total, total, "solve_k_best")
        cells = ms(ours), ms(theirs), times(theirs / ours)
        table.row(build.__name__, "{} x {}".format(*shape), *cells)


def _matches_all(graph: sparse.csr_array) -> bool:
    return bool((maximum_bipartite_matching(graph) >= 0).all())


def _flows_through_all(graph: sparse.csr_array) -> bool:
    n = graph.shape[0]
    heads = np.r_[graph.indices + n, np.full(n, 2 * n + 1), np.arange(n)].astype(np.int32)
    starts = np.r_[graph.indptr, graph.nnz + np.r_[1 : n + 1, 2 * n, 2 * n]].astype(np.int32)
    network = sparse.csr_array((np.ones(len(heads), np.int32), heads, starts), (2 * n + 2,) * 2)
    return maximum_flow(network, 2 * n, 2 * n + 1).flow_value == n


def _threshold_search(cost: np.ndarray, geometric: bool) -> float:
    """Doubles the largest line minimum until it is enough, and bisects. It minimises no total."""
    is_enough = _flows_through_all if geometric else _matches_all  # the second stalls on geometry

    def graph_of(rows: np.ndarray, cols: np.ndarray) -> sparse.csr_array:
        return sparse.csr_array((np.ones(len(rows), bool), (rows, cols)), cost.shape)

    low = high = max(cost.min(axis=0).max(), cost.min(axis=1).max())
    while not is_enough(graph_of(*(near := np.divmod(np.flatnonzero(cost <= high), len(cost))))):
        low, high = high, 2 * high
    (rows, cols), values = near, cost[near]
    candidates = np.unique(values[values >= low])
    while len(candidates) > 1:
        middle = (len(candidates) - 1) // 2
        kept = values <= candidates[middle]
        enough = is_enough(graph_of(rows[kept], cols[kept]))
        candidates = candidates[: middle + 1] if enough else candidates[middle + 1 :]
    return candidates[0]


def bottleneck(options: Options) -> None:
    """The least worst cost and then the least total, against a threshold search on SciPy."""
    n = options.size(2000)
    table = Table(f"Bottleneck, {n:,} x {n:,}", "costs", "sparsekm, ms", "SciPy, ms", "lead")
    for build in places.uniform, places.plane:
        cost = build(options.rng(), n, n)
        (ours, result), (theirs, worst) = timing.in_turns(
            partial(sparsekm.solve_bottleneck, cost),
            partial(_threshold_search, cost, build is places.plane),
        )
        require(result.objective == worst, f"the worst cost is {result.objective}, not {worst}")
        table.row(build.__name__, ms(ours), ms(theirs), times(theirs / ours))


if __name__ == "__main__":
    sections.run(__doc__, [k_best, bottleneck])
