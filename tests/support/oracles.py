"""Independent solvers. Each returns the best (rows, cols), or None if there is none.

Only `linear_programme` and `exact_flow` know capacities, minimums and unmatched costs.
SciPy's sparse solver and the `lap` package are not among them, since both can be wrong.
"""

import heapq
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.optimize import linear_sum_assignment, milp


def _whole_weights(problem):
    """For each row {col: weight}: cost less limit, to minimise, scaled to Python integers."""
    values = [*problem.costs.tolist(), problem.cost_limit or 0]
    ratios = [value.as_integer_ratio() for value in values]
    common = max(bottom for _, bottom in ratios)  # they are all powers of two
    *costs, limit = (top * (common // bottom) for top, bottom in ratios)
    weights = [{} for _ in range(problem.shape[0])]
    for row, col, cost in zip(problem.rows.tolist(), problem.cols.tolist(), costs, strict=True):
        weights[row][col] = problem.sign * (cost - limit)
    return weights


def _answer(problem, pairs):
    if problem.is_full and len(pairs) < min(problem.shape):
        return None
    rows, cols = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
    return rows, cols


def brute_force(problem):
    """Try every matching of every size. For about five rows."""
    weights = _whole_weights(problem)
    matchings = [((), 0)]
    for row, choices in enumerate(weights):
        matchings += [
            ((*pairs, (row, col)), total + weight)
            for pairs, total in matchings
            for col, weight in choices.items()
            if all(col != taken for _, taken in pairs)
        ]
    size_counts = problem.cost_limit is None
    pairs, _ = min(matchings, key=lambda found: (-len(found[0]) * size_counts, found[1]))
    return _answer(problem, pairs)


def _augment(source, weights, prices, row_of_col, col_of_row):
    """Match one more row along a shortest path, and raise the prices that it passed."""
    queue = [(weight + prices[col], col, source) for col, weight in weights[source].items()]
    heapq.heapify(queue)
    nearest = {col: distance for distance, col, _ in queue}
    reached_from = {}
    while True:
        distance, col, row = heapq.heappop(queue)
        if col in reached_from:
            continue
        reached_from[col] = row
        if col not in row_of_col:
            break
        row = row_of_col[col]
        offset = distance - weights[row][col] - prices[col]
        for other, weight in weights[row].items():
            onward = offset + weight + prices[other]
            if other not in nearest or onward < nearest[other]:
                nearest[other] = onward
                heapq.heappush(queue, (onward, other, row))
    for passed in reached_from:
        prices[passed] += distance - nearest[passed]
    while col is not None:
        row = row_of_col[col] = reached_from[col]
        col_of_row[row], col = col, col_of_row.get(row)


def exact_arithmetic(problem):
    """Shortest augmenting paths in Python integers, which never round. For some hundred rows."""
    rows, cols = problem.shape
    if rows > cols:
        flipped = exact_arithmetic(problem.transposed())
        return flipped and _answer(problem, list(zip(flipped[1], flipped[0], strict=True)))
    weights = _whole_weights(problem)
    # Each row gets a column of its own, which stands for staying unmatched.
    penalty = 0
    if problem.cost_limit is None:
        penalty = 1 + 2 * sum(max(map(abs, row.values()), default=0) for row in weights)
    for row, choices in enumerate(weights):
        choices[cols + row] = penalty
    prices, row_of_col, col_of_row = [0] * (cols + rows), {}, {}
    for row in range(rows):
        _augment(row, weights, prices, row_of_col, col_of_row)
    return _answer(problem, [(row, col) for row, col in col_of_row.items() if col < cols])


def dense_scipy(problem):
    """SciPy's dense solver on the padded problem. For costs that doubles add up well."""
    rows, cols = problem.shape
    weights = np.full(problem.shape, np.inf)
    limit = float(Fraction(problem.cost_limit or 0))
    weights[problem.rows, problem.cols] = problem.sign * (problem.costs.astype(float) - limit)
    if problem.cost_limit is not None:
        found = linear_sum_assignment(np.minimum(weights, 0))
        pairs = [pair for pair in zip(*found, strict=True) if weights[pair] < 0]
        return _answer(problem, pairs)
    forbidden = np.isinf(weights)
    size = min(rows, cols)
    if forbidden.any():
        size -= forbidden[linear_sum_assignment(forbidden)].sum()
    if size < min(rows, cols):
        weights = np.hstack([weights, np.zeros((rows, rows - size))])
    found = linear_sum_assignment(weights)
    return _answer(problem, [(row, col) for row, col in zip(*found, strict=True) if col < cols])


def _gains(problem):
    """What each pair adds to an objective that is minimised, exactly."""
    of_rows, of_cols = ([Fraction(cost) for cost in side.unmatched] for side in problem.sides)
    entries = zip(problem.rows, problem.cols, problem.costs.tolist(), strict=True)
    limit = Fraction(problem.cost_limit or 0)
    return [problem.sign * (Fraction(c) - limit - of_rows[i] - of_cols[j]) for i, j, c in entries]


def linear_programme(problem):
    """A variable for each pair, and a constraint for each member. For small whole numbers."""
    (m, n), size = problem.shape, problem.costs.size
    capacity, need, _ = map(np.concatenate, zip(*problem.sides, strict=True))
    if size == 0 or np.isinf(need).any():
        return None if need.any() else (problem.rows[:0], problem.cols[:0])
    places = np.r_[problem.rows, m + problem.cols], np.tile(np.arange(size), 2)
    members = sparse.csc_array((np.ones(2 * size), np.array(places, np.int32)), shape=(m + n, size))
    constraints = [(members, need, capacity)]

    def least(gains):
        exact = {"integrality": np.ones(size), "options": {"mip_rel_gap": 0}}
        found = milp(gains, constraints=constraints, bounds=(0, 1), **exact)
        assert found.status in (0, 2), found.message  # optimal or infeasible
        return found.x > 0.5 if found.success else None

    if problem.partial and (most := least(-np.ones(size))) is not None:
        constraints.append((np.ones((1, size)), most.sum(), most.sum()))
    taken = least(np.array(_gains(problem), float))
    return None if taken is None else (problem.rows[taken], problem.cols[taken])


def exact_flow(problem):
    """NetworkX's network simplex in Python integers, which never round."""
    import networkx as nx

    gains, graph = _gains(problem), nx.DiGraph()
    if any(np.isinf(side.need).any() for side in problem.sides):
        return None
    common = max((gain.denominator for gain in gains), default=1)
    weights = [int(gain * common) for gain in gains]
    reward = 1 + sum(map(abs, weights)) if problem.partial else 0  # for each pair
    # Pairs circulate through one hub. Those that a member needs are taken off its arc.
    graph.add_node("hub", demand=int(problem.sides[0].need.sum() - problem.sides[1].need.sum()))
    for side, way in zip(problem.sides, [1, -1], strict=True):
        for k, (capacity, need) in enumerate(zip(side.capacity, side.need, strict=True)):
            graph.add_node((way, k), demand=-way * int(need))
            graph.add_edge(
                *("hub", (way, k))[::way], capacity=int(min(capacity - need, len(gains)))
            )
    pairs = [((1, row), (-1, col)) for row, col in zip(problem.rows, problem.cols, strict=True)]
    for pair, weight in zip(pairs, weights, strict=True):
        graph.add_edge(*pair, capacity=1, weight=weight - reward)
    graph.add_edge("spare", "hub", capacity=1, weight=0)  # it needs an arc
    try:
        _, flow = nx.network_simplex(graph)
    except nx.NetworkXUnfeasible:
        return None
    taken = np.array([flow[row][col] == 1 for row, col in pairs], bool)
    return problem.rows[taken], problem.cols[taken]


def best_pairs(problem):
    """Ask the quickest oracle that can be trusted with these numbers."""
    if problem.terms:
        sizes = np.abs(np.append(problem.costs.astype(float), np.array(problem.other_costs, float)))
        is_small = problem.is_exact and sizes.max() < 10**5
        return linear_programme(problem) if is_small else exact_flow(problem)
    sizes = np.abs(np.append(problem.costs.astype(float), float(problem.cost_limit or 0)))
    ordinary = not problem.constants and 1e-100 < sizes.max() < 2**40
    ordinary = ordinary and sizes[sizes > 0].min() > 1e-18 * sizes.max()
    return dense_scipy(problem) if ordinary else exact_arithmetic(problem)
