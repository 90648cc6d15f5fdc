"""Point clouds in few dimensions, and embeddings in many.

python -m benchmarks.points
python -m benchmarks.points uniform shapes --against PATH

PATH is a folder with another build of sparsekm, as from `pip install --target PATH`.
"""

import itertools
import math
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from .harness import isolation, machine, sections, timing
from .harness.sections import Options, require, require_equal
from .output.tables import Table, megabytes, ms, times
from .problems import clouds

PEER_SECONDS = 200
Case = tuple[str, int, str, bool]  # the clouds, their size, the metric, and whether to maximise

METRICS = ("sqeuclidean", "euclidean", "cityblock")
CASES: list[Case] = [
    *(("uniform", 20_000, metric, False) for metric in METRICS),
    ("uniform", 20_000, "sqeuclidean", True),
    ("cube", 20_000, "sqeuclidean", False),
    ("cube", 20_000, "euclidean", False),
    ("unequal", 20_000, "sqeuclidean", False),
    ("unequal", 20_000, "euclidean", False),
    ("uniform", 100_000, "sqeuclidean", False),
]


def _solve(case: Case, seed: int, package: Path | None = None) -> tuple[float, float, int]:
    if package is not None:
        sys.path.insert(0, str(package))
    import sparsekm

    name, n, metric, maximize = case
    a, b = clouds.CLOUDS[name](np.random.default_rng(seed), n)
    isolation.limit_time(PEER_SECONDS if package else isolation.DEFAULT_SECONDS)
    solve = partial(sparsekm.solve_points, a, b, metric=metric, maximize=maximize)
    seconds, result = timing.once(solve) if n > 50_000 else timing.best(solve)
    return seconds, result.total, machine.peak_memory()


def _pot(case: Case, seed: int) -> tuple[float, float, int]:
    """With the matrix of distances, whose making is timed too."""
    import ot
    from scipy.spatial.distance import cdist

    name, n, metric, _ = case
    a, b = clouds.CLOUDS[name](np.random.default_rng(seed), n)
    isolation.limit_time(PEER_SECONDS)
    ones = np.ones(n)
    seconds, total = timing.once(
        lambda: ot.emd2(ones, ones, cdist(a, b, metric), numItermax=10**10)
    )
    return seconds, float(total), machine.peak_memory()


def _race(
    title: str, cases: list[Case], peer: str, call: Callable | None, options: Options
) -> None:
    table = Table(title, "clouds", "points", "costs", "sparsekm, ms", f"{peer}, ms", "lead")
    for name, full, metric, maximize in cases:
        case = name, options.size(full), metric, maximize
        ours, total, _ = isolation.run(partial(_solve, case, options.seed), fresh=True)
        theirs = None
        try:
            if call is not None:
                theirs, other, _ = isolation.run(partial(call, case, options.seed), fresh=True)
                require_equal(total, other, f"{case}, against {peer},")
        except isolation.ChildTimeoutError:
            pass
        cells = ms(ours), ms(theirs), times(theirs and theirs / ours)
        table.row(name, f"{case[1]:,}", metric + maximize * ", max", *cells)


def _other_build(options: Options) -> Callable | None:
    return options.against and partial(_solve, package=options.against)


def uniform(options: Options) -> None:
    """Uniform clouds, against another build."""
    _race("Uniform clouds", CASES, "other build", _other_build(options), options)


def shapes(options: Options) -> None:
    """Clusters, copies, lines and more under every metric, against another build."""
    cases = itertools.product(clouds.CLOUDS, [5000], METRICS, [False, True])
    _race("Shapes", list(cases), "other build", _other_build(options), options)


def pot(options: Options) -> None:
    """Against POT's exact solver."""
    cases = itertools.product(["uniform", "clusters"], [5000], METRICS[:2], [False])
    _race("Against POT", list(cases), "POT", _pot, options)


def growth(options: Options) -> None:
    """From 100,000 to 1,000,000 points: time and peak memory."""
    table = Table("Growth", "clouds", "points", "time, ms", "growth", "process peak, MB")
    last = None
    for name, full in ("uniform", 100_000), ("uniform", 1_000_000), ("line", 1_000_000):
        case = name, options.size(full), "sqeuclidean", False
        seconds, _, peak = isolation.run(partial(_solve, case, options.seed), fresh=True)
        factor = seconds / last if last and name == "uniform" else None
        table.row(name, f"{case[1]:,}", ms(seconds), times(factor), megabytes(peak))
        last = seconds


def _by_matrix_product(a: np.ndarray, b: np.ndarray, metric: str) -> float:
    import sparsekm

    if metric == "cosine":
        a, b = (x / np.linalg.norm(x, axis=1, keepdims=True) for x in (a, b))
        return sparsekm.solve(1 - a @ b.T).total
    cost = a @ (-2 * b.T)
    cost += np.einsum("ik,ik->i", a, a)[:, None]
    cost += np.einsum("ik,ik->i", b, b)
    if metric == "euclidean":
        np.sqrt(np.maximum(cost, 0, out=cost), out=cost)
    return sparsekm.solve(cost).total


def embeddings(options: Options) -> None:
    """5,000 embeddings, against NumPy's matrix product and `solve`."""
    import sparsekm

    metrics = "cosine", "sqeuclidean", "euclidean"
    columns = (f"{metric}: ms, lead" for metric in metrics)
    table = Table("Embeddings", "points", "dimensions", "type", *columns)
    for build, dimensions, dtype in itertools.product(
        (clouds.gaussian, clouds.topics), (2, 8, 32, 384, 1024), (np.float32, np.float64)
    ):
        a, b = (x.astype(dtype) for x in build(options.rng(), options.size(5000), dimensions))
        cells = []
        for metric in metrics:
            # Not in turns, since the threads of the matrix product spin on after it.
            ours, result = timing.best(partial(sparsekm.solve_points, a, b, metric=metric))
            theirs, total = timing.best(partial(_by_matrix_product, a, b, metric))
            is_near = math.isclose(result.total, total, rel_tol=1e-3, abs_tol=1e-2)
            require(is_near, f"{metric} gave {result.total}, not {total}")
            cells.append(f"{ms(ours)}, {times(theirs / ours)}")
        table.row(build.__name__, str(dimensions), dtype.__name__, *cells)


if __name__ == "__main__":
    sections.run(
        __doc__,
        [uniform, shapes, pot, growth, embeddings],
        lambda parser: parser.add_argument("--against", type=Path, metavar="PATH"),
    )
