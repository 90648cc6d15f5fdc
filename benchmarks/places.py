"""Capacities beside POT and LEMON, and what a cost for each unmatched member adds.

python -m benchmarks.places
python -m benchmarks.places peers --scale 0.1
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import sparse

import sparsekm

from .harness import isolation, sections, timing
from .harness.sections import Options, require
from .output.tables import Table, ms, times
from .problems import places
from .problems.families import Rng
from .problems.places import WithPlaces

Build = Callable[[Rng, int], WithPlaces]
Solver = Callable[[WithPlaces], Callable[[], float] | None]

PEER_SECONDS = 30
LEMON_STEPS = 1e9  # it takes integers, so costs are rounded to this many steps


def _ours(problem: WithPlaces) -> Callable[[], float]:
    options = problem._asdict()
    return lambda: sparsekm.solve(**options).total


def _pot(problem: WithPlaces) -> Callable[[], float] | None:
    """It fills every place, and may use a pair more than once."""
    import ot

    cost, (rows, cols) = problem.cost, problem.cost.shape
    if sparse.issparse(cost) or problem.row_capacity > 1 or rows != cols * problem.col_capacity:
        return None
    arguments = np.ones(rows), np.full(cols, float(problem.col_capacity)), cost.astype(float)
    return lambda: float(ot.emd2(*arguments, numItermax=10**9))


def _lemon(problem: WithPlaces) -> Callable[[], float]:
    """Only the solve is timed. The columns' places above their minimums lead to one more node."""
    import pylmcf

    rows, cols = problem.cost.shape
    if sparse.issparse(problem.cost):
        (tails, heads), costs = problem.cost.tocoo().coords, problem.cost.data
    else:
        (tails, heads), costs = np.divmod(np.arange(rows * cols), cols), problem.cost.ravel()
    graph = pylmcf.Graph(
        rows + cols + 1,
        np.r_[tails, rows + np.arange(cols)].astype(np.int64),
        np.r_[rows + heads, np.full(cols, rows + cols)].astype(np.int64),
    )
    supply = np.r_[np.full(rows, problem.row_capacity), np.full(cols, -problem.col_minimum)]
    graph.set_node_supply(np.r_[supply, -supply.sum()])
    spare = np.full(cols, problem.col_capacity - problem.col_minimum)
    graph.set_edge_capacities(np.r_[np.ones(len(costs), np.int64), spare])
    steps = np.rint(costs * (LEMON_STEPS / costs.max())).astype(np.int64)
    graph.set_edge_costs(np.r_[steps, np.zeros(cols, np.int64)])

    def solve() -> float:
        graph.solve()
        return float(graph.result()[: len(costs)] @ costs)

    return solve


def _time(solver: Solver, build: Build, rows: int, seed: int) -> tuple[float, float] | None:
    call = solver(build(np.random.default_rng(seed), rows))
    isolation.limit_time(PEER_SECONDS)
    if call is None:
        return None
    # A second solve of LEMON's graph would start from the first.
    return timing.once(call) if solver is _lemon else timing.best(call)


def _measure(solver: Solver, build: Build, rows: int, seed: int) -> tuple[float, float] | None:
    try:
        return isolation.run(partial(_time, solver, build, rows, seed))
    except isolation.ChildTimeoutError:
        require(solver is not _ours, "sparsekm ran out of time")
        return None


def _compare(title: str, cases: dict[str, tuple[Build, int]], options: Options) -> None:
    table = Table(title, "case", "rows", "sparsekm, ms", "POT, ms", "LEMON, ms", "lead")
    for name, (build, full) in cases.items():
        rows = max(200, round(options.size(full), -2))
        ours, *others = (
            _measure(each, build, rows, options.seed) for each in (_ours, _pot, _lemon)
        )
        for _, total in filter(None, others):
            require(math.isclose(ours[1], total, rel_tol=1e-6), f"{name}: {ours[1]}, not {total}")
        fastest = min((seconds for seconds, _ in filter(None, others)), default=None)
        cells = (ms(each and each[0]) for each in (ours, *others))
        table.row(name, f"{rows:,}", *cells, times(fastest and fastest / ours[0]))


def peers(options: Options) -> None:
    """Seats in 100 columns, sizes within a quarter of their share, and reviewers."""
    _compare("Capacities", places.CASES, options)


def more(options: Options) -> None:
    """Ties, contested columns, small capacities and capacities on both sides."""
    _compare("Further capacities", places.MORE_CASES, options)


def growth(options: Options) -> None:
    """Ten times the rows, in the same 100 columns."""
    table = Table("Ten times the rows", "case", "rows", "at n, ms", "at 10n, ms", "growth")
    for name, (build, full) in places.CASES.items():
        if name.startswith("reviewers"):
            continue
        rows = options.size(full)
        small, large = (_measure(_ours, build, n, options.seed)[0] for n in (rows, 10 * rows))
        table.row(name, f"{rows:,}", ms(small), ms(large), times(large / small))


def unmatched(options: Options) -> None:
    """Unmatched costs drawn evenly from 0 to L, beside a cost_limit of L."""
    columns = ("L", "cost_limit, ms", "unmatched costs, ms", "ratio")
    table = Table("A cost for each unmatched member", "costs", *columns)
    rng, n = options.rng(), options.size(3000)
    for build, limits in (places.uniform, (1 / n, 0.01, 1)), (places.plane, (0.01, 0.1, 1)):
        cost = build(rng, n, n)
        for limit in limits:
            rows, cols = limit * rng.random((2, n))
            (plain, _), (each, _) = timing.in_turns(
                partial(sparsekm.solve, cost, cost_limit=limit),
                partial(sparsekm.solve, cost, unmatched_row_cost=rows, unmatched_col_cost=cols),
            )
            table.row(build.__name__, f"{limit:.2g}", ms(plain), ms(each), times(each / plain))


if __name__ == "__main__":
    sections.run(__doc__, [peers, more, growth, unmatched])
