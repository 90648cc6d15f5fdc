"""How our time and memory grow with size and with big constants, and what infeasibility costs.

python -m benchmarks.growth
python -m benchmarks.growth memory infeasible --scale 0.1
"""

import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

import sparsekm

from .harness import isolation, machine, sections, timing
from .harness.sections import Options, require, require_equal
from .harness.trial import matched_costs
from .output.tables import MISSING, Table, megabytes, ms, number, times
from .problems import cases, families
from .problems.families import Problem, Rng
from .problems.infeasible import dead_ends, empty_row, long_chain, shuffled

Result = TypeVar("Result")

# Each family, with the smaller of its two sizes.
FAMILIES: dict[str, tuple[Callable[[Rng, int], Problem], int]] = {
    "dense-uniform": (lambda rng, n: families.uniform(rng, n, n), 800),
    "dense-plane": (partial(families.points, dim=2, metric="euclidean"), 800),
    "dense-lowrank": (partial(families.low_rank, rank=4), 800),
    "sparse-d10": (lambda rng, n: families.random_sparse(rng, n, n, 10), 100_000),
    "sparse-band": (partial(families.banded, degree=10, breadth=50), 100_000),
    "sparse-nearest": (partial(families.nearest, k=10), 100_000),
}
CONSTANTS = (1e6, 1e9, 1e12, 1e17, 1e32, 1e100, 1e300, sys.float_info.max)


def _load_and_run(task: Callable[[Problem], Result], path: Path, timeout: float) -> Result:
    cost = cases.load(path)
    isolation.limit_time(timeout)
    return task(cost)


def _in_child(task: Callable[[Problem], Result], cost: Problem, options: Options) -> Result:
    with TemporaryDirectory() as folder:
        path = cases.save(cost, Path(folder))
        return isolation.run(partial(_load_and_run, task, path, options.timeout), fresh=True)


def _time_solve(cost: Problem) -> tuple[float, np.ndarray | None]:
    seconds, pairs = timing.best(partial(sparsekm.linear_sum_assignment, cost))
    return seconds, matched_costs(cost, *pairs)


def _solve(cost: Problem, options: Options) -> tuple[float, np.ndarray]:
    seconds, values = _in_child(_time_solve, cost, options)
    require(values is not None, "the pairs are not a full matching")
    return seconds, values


def size(options: Options) -> None:
    """Time from n to 10n."""
    columns = ("n", "at n, ms", "at 10n, ms", "growth", "exponent")
    table = Table("From n to 10n", "family", *columns)
    for name, (build, full) in FAMILIES.items():
        n = options.size(full)
        small, large = (_solve(build(options.rng(), rows), options)[0] for rows in (n, 10 * n))
        growth = large / small
        table.row(name, f"{n:,}", ms(small), ms(large), times(growth), f"{math.log10(growth):.2f}")


def _time_threads(cost: Problem) -> list[float]:
    calls = (partial(sparsekm.solve, cost, threads=count) for count in (1, 2))
    return [seconds for seconds, _ in timing.in_turns(*calls, budget=10, patience=10)]


def threads(options: Options) -> None:
    """What a second thread gains on a million sparse rows."""
    table = Table("A second thread", "family", "rows", "1 thread, ms", "2 threads, ms", "gain")
    for name, (build, full) in FAMILIES.items():
        if name.startswith("sparse"):
            n = 10 * options.size(full)
            one, two = _in_child(_time_threads, build(options.rng(), n), options)
            table.row(name, f"{n:,}", ms(one), ms(two), times(one / two))


def _time_and_memory(cost: Problem) -> tuple[float, int]:
    before = machine.reset_peak_memory()
    seconds, _ = timing.once(partial(sparsekm.linear_sum_assignment, cost))
    return seconds, machine.peak_memory() - before


def memory(options: Options) -> None:
    """Time and peak memory beyond the input, for a process's first solve."""
    columns = ("rows", "time, ms", "input, MB", "beyond it, MB", "bytes a row")
    table = Table("Peak memory beyond the input", "family", *columns)
    for name in ("sparse-d10", "sparse-nearest", "dense-plane"):
        build, full = FAMILIES[name]
        for n in (options.size(full), 10 * options.size(full)):
            cost = build(options.rng(), n)
            arrays = (cost.data, cost.indices, cost.indptr) if sparse.issparse(cost) else (cost,)
            held = sum(array.nbytes for array in arrays)
            seconds, extra = _in_child(_time_and_memory, cost, options)
            table.row(
                name, f"{n:,}", ms(seconds), megabytes(held), megabytes(extra), number(extra / n)
            )


def _sparse_gated(rng: Rng, n: int, big: float) -> sparse.csr_array:
    cost = families.nearest(rng, n, 10)
    cost.data[cost.data >= 1.5] = big
    return cost


def constant(options: Options) -> None:
    """Time against the size of a constant that means "forbidden"."""
    columns = ("time, ms", "vs the first", "constants used", "sum of the rest")
    for kind, build, full in (("dense", families.gated, 3000), ("sparse", _sparse_gated, 100_000)):
        n = options.size(full)
        table = Table(f"A big constant: {kind}, {n:,} rows", "constant", *columns)
        first = None
        for big in CONSTANTS:
            seconds, values = _solve(build(options.rng(), n, big), options)
            used, rest = np.count_nonzero(values == big), math.fsum(values[values < big])
            first_seconds, first_used, first_rest = first = first or (seconds, used, rest)
            table.row(f"{big:.3g}", ms(seconds), times(seconds / first_seconds), used, f"{rest:f}")
            # Every constant outweighs the sum of the rest, so all share one optimum.
            require(used == first_used, f"{big:g} was used {used} times, not {first_used}")
            require_equal(rest, first_rest, f"the rest beside {big:g}")


def _is_refused(cost: Problem) -> bool:
    try:
        sparsekm.linear_sum_assignment(cost)
    except sparsekm.InfeasibleError:
        return True
    return False


def _time_refusal(cost: Problem) -> tuple[float, bool]:
    return timing.best(partial(_is_refused, cost))


def _time_maximum_matching(cost: Problem) -> float:
    return timing.best(partial(maximum_bipartite_matching, cost))[0]


def infeasible(options: Options) -> None:
    """Time to refuse infeasible input, beside SciPy's maximum_bipartite_matching."""
    columns = ("rows", "ours, ms", "maximum matching, ms", "ours / matching")
    table = Table("Refusing infeasible input", "input", *columns)
    for name, build, full in (
        ("long chain", long_chain, 500_000),
        ("the same, shuffled", partial(shuffled, build=long_chain), 500_000),
        ("layers with dead ends", dead_ends, 100_000),
        ("the same, shuffled", partial(shuffled, build=dead_ends), 100_000),
        ("an empty row", empty_row, 1_000_000),
    ):
        n = options.size(full)
        cost = build(options.rng(), n)
        ours, refused = _in_child(_time_refusal, cost, options)
        require(refused, f"{name} was not refused")
        try:
            theirs = _in_child(_time_maximum_matching, cost, options)
        except isolation.ChildTimeoutError:
            table.row(name, f"{n:,}", ms(ours), f">{ms(options.timeout)}", MISSING)
        else:
            table.row(name, f"{n:,}", ms(ours), ms(theirs), times(ours / theirs))


if __name__ == "__main__":
    sections.run(
        __doc__,
        [size, threads, memory, constant, infeasible],
        lambda parser: parser.add_argument(
            "--timeout", type=float, default=60.0, help="seconds for each measurement"
        ),
    )
