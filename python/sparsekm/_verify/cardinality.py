"""How many pairs some entries allow, whatever they cost."""

import numpy as np

from .._inputs.entries import Entries, partners
from .._inputs.lazy_entries import LazyEntries
from .._types import Floats
from .answer import Answer
from .costs import Chunked, Selected
from .terms import Terms


def allows_more_pairs(result: Answer, terms: Terms, entries: Entries) -> bool:
    """Minimums do not matter, since an augmenting path takes a pair from nobody."""
    for side, other in terms.sides, terms.sides[::-1]:
        if not (side.may_gain & (side.pairs < np.count_nonzero(other.capacity))).any():
            return False
    if terms.is_one_to_one:
        row_of_col = partners(entries.shape[1], result.cols, result.rows)
        reached = entries.reachable_cols(result.unmatched_rows, row_of_col)
        return bool(reached[result.unmatched_cols].any())
    if isinstance(entries, LazyEntries):  # which are too many for a network
        entries = entries.on_paths(np.flatnonzero(terms.rows.may_gain), (result.rows, result.cols))
    network = _Network(Selected(entries, np.isfinite))
    return network.most_pairs(terms.rows.capacity, terms.cols.capacity) > len(result.rows)


def allows_an_answer(terms: Terms, entries: Chunked, pairs: int) -> bool:
    """Whether these entries can meet every need, with so many pairs or more.

    If the needs of each side can be met, then those of both can be at once (Mendelsohn and
    Dulmage), and augmenting paths take such a matching to the largest size.
    """
    network, (rows, cols) = _Network(entries), terms.sides
    return bool(
        network.most_pairs(rows.capacity, cols.capacity) >= pairs
        and network.most_pairs(rows.need, cols.capacity) == rows.need.sum()
        and network.most_pairs(rows.capacity, cols.need) == cols.need.sum()
    )


class _Network:
    """A source, the rows, the columns and a sink, with an arc of capacity 1 for each entry."""

    def __init__(self, entries: Chunked) -> None:
        m, n = self._shape = entries.shape
        self._source, self._sink = m + n, m + n + 1
        tails = [np.full(m, self._source, np.int32), np.arange(m, m + n, dtype=np.int32)]
        heads = [np.arange(m, dtype=np.int32), np.full(n, self._sink, np.int32)]
        for chunk in entries.chunks():
            rows, cols, _ = np.broadcast_arrays(*chunk)
            tails.append(rows.astype(np.int32).ravel())
            heads.append(cols.astype(np.int32).ravel() + m)
        self._arcs = np.concatenate(tails), np.concatenate(heads)

    def most_pairs(self, row_places: Floats, col_places: Floats) -> int:
        # SciPy's maximum_bipartite_matching knows no capacities, and stalls on geometric graphs.
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import maximum_flow

        m, n = self._shape
        capacities = np.ones(len(self._arcs[0]), np.int32)
        capacities[:m], capacities[m : m + n] = np.minimum(row_places, n), np.minimum(col_places, m)
        graph = csr_array((capacities, self._arcs), shape=(m + n + 2, m + n + 2))
        return int(maximum_flow(graph, self._source, self._sink).flow_value)
