"""Time the calls beyond the plain solve, each beside what one would do without it.

python -m benchmarks.features
python -m benchmarks.features tracking --frames-from my_video.py
"""

import math
import runpy
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from itertools import pairwise
from pathlib import Path
from statistics import median
from types import ModuleType

import numpy as np
from scipy.spatial import KDTree

import sparsekm

from .harness import isolation, machine, sections, timing
from .harness.sections import Options, require, require_equal
from .harness.solvers import PEERS
from .output.tables import Table, megabytes, ms, times
from .problems.families import Rng, random_sparse

TRACKING_LIMIT = 0.8
DETR_IMAGES = 16
DETR_SIZES = (100, 15), (300, 50), (900, 150)  # queries, and the most targets in an image
CANDIDATES = 10
REDRAWN_ENTRIES, RESOLVES = 10, 15


def _race(
    title: str,
    calls: dict[str, Callable[[], Iterable]],
    totals_of: Callable[[Iterable], list[float]] = list,
) -> None:
    """Time calls that each solve the same problems, and compare totals. The first call is ours."""
    table = Table(title, "solver", "time, ms", "vs ours", "sum of totals")
    (our_name, our_call), *others = calls.items()
    our_seconds, our_answers = timing.best(our_call)
    our_totals = totals_of(our_answers)
    table.row(our_name, ms(our_seconds), times(1), f"{math.fsum(our_totals):f}")
    for name, call in others:
        seconds, answers = timing.best(call)
        totals = totals_of(answers)
        table.row(name, ms(seconds), times(seconds / our_seconds), f"{math.fsum(totals):f}")
        for index, (total, ours) in enumerate(zip(totals, our_totals, strict=True)):
            require_equal(ours, total, f"problem {index}, against {name},")


def _generated_frames(rng: Rng, count: int, people: int = 50) -> list[np.ndarray]:
    """1 - IoU between successive frames of a drifting crowd, of which a tenth goes unseen."""
    box = np.array([0.05, 0.2])
    corners = rng.random((people, 2)) + rng.normal(0, 0.004, (count + 1, people, 2)).cumsum(axis=0)
    seen = [rng.permutation(frame[rng.random(people) < 0.9]) for frame in corners]
    overlaps = [(box - np.abs(a[:, None] - b)).clip(0).prod(axis=2) for a, b in pairwise(seen)]
    return [1 - overlap / (2 * box.prod() - overlap) for overlap in overlaps]


def tracking(options: Options) -> None:
    """A tracker's frames with a cost limit, against lap and lapcpp."""
    if options.frames_from:
        frames = runpy.run_path(str(options.frames_from))["tracking_frames"]()
    else:
        frames = _generated_frames(options.rng(), options.size(400))

    def track(lapjv: Callable[..., tuple]) -> list[float]:
        return [lapjv(cost, extend_cost=True, cost_limit=TRACKING_LIMIT)[0] for cost in frames]

    modules = ["sparsekm.lap", *(name for name in ("lapcpp", "lap") if PEERS[name].installed)]
    calls = {f"{name}.lapjv": partial(track, import_module(name).lapjv) for name in modules}
    _race(f"Tracking: {len(frames)} frames, cost_limit={TRACKING_LIMIT}", calls)


def batch(options: Options) -> None:
    """Many small problems, against lapcpp.lapjv_batch and a loop over SciPy."""
    from scipy.optimize import linear_sum_assignment  # Not held by the memory measurements.

    costs = options.rng().random((options.size(10_000), 20, 20))

    def scipy_loop() -> np.ndarray:
        cols = np.array([linear_sum_assignment(cost)[1] for cost in costs])
        return np.take_along_axis(costs, cols[..., None], axis=2).sum(axis=(1, 2))

    calls = {"sparsekm.solve_batch": lambda: [each.total for each in sparsekm.solve_batch(costs)]}
    if PEERS["lapcpp"].installed:
        from lapcpp import lapjv_batch

        calls["lapcpp.lapjv_batch"] = lambda: lapjv_batch(costs)[0]
    calls["a loop over SciPy"] = scipy_loop
    _race(f"A batch of {len(costs):,} problems of 20 x 20", calls)


def _detr_costs(rng: Rng, queries: int, most_targets: int) -> list[np.ndarray]:
    """As in DETR, each image's costs are a slice of one float32 array for the whole batch."""
    example = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "detr_matcher.py"))
    scores, boxes, _ = example["make_batch"](DETR_IMAGES, queries)
    counts = rng.integers(most_targets + 1, size=DETR_IMAGES)
    targets = rng.integers(scores.shape[2], size=counts.sum()), rng.random((counts.sum(), 4))
    images = zip(scores, boxes, strict=True)
    whole = np.array([example["pair_costs"](*image, *targets) for image in images], np.float32)
    return [part[k] for k, part in enumerate(np.split(whole, counts.cumsum()[:-1], axis=2))]


def _race_matchers(title: str, arrays: list[np.ndarray], library: ModuleType) -> None:
    """From the library's costs to its arrays of indices, which is all that a matcher solves."""
    from scipy.optimize import linear_sum_assignment

    wrap = library.asarray
    costs = list(map(wrap, arrays))

    def as_batch() -> list[tuple]:
        results = sparsekm.solve_batch(costs)
        return [(wrap(result.rows.copy()), wrap(result.cols.copy())) for result in results]

    def in_loop(solve: Callable[..., tuple]) -> list[tuple]:
        return [(wrap(rows), wrap(cols)) for rows, cols in map(solve, costs)]

    def totals_of(matches: Iterable) -> list[float]:
        pairs = (tuple(map(np.asarray, match)) for match in matches)
        return [math.fsum(array[each]) for array, each in zip(arrays, pairs, strict=True)]

    calls = {
        "sparsekm.solve_batch": as_batch,
        "a loop over sparsekm": partial(in_loop, sparsekm.linear_sum_assignment),
        "a loop over SciPy": partial(in_loop, linear_sum_assignment),
    }
    _race(title, calls, totals_of)


def detr(options: Options) -> None:
    """A DETR matcher's batch, against the usual loop over SciPy. On tensors, given PyTorch."""
    library = import_module("torch" if find_spec("torch") else "numpy")
    for queries, most_targets in DETR_SIZES:
        arrays = _detr_costs(options.rng(), options.size(queries), most_targets)
        sizes = f"{len(arrays[0])} queries and up to {most_targets} targets"
        _race_matchers(
            f"DETR in {library.__name__}: {DETR_IMAGES} images, {sizes}", arrays, library
        )


def _solve_near_pairs(a: np.ndarray, b: np.ndarray, cost_limit: float) -> sparsekm.Assignment:
    near = KDTree(a).sparse_distance_matrix(KDTree(b), cost_limit, output_type="coo_matrix")
    return sparsekm.solve(near, cost_limit=cost_limit)


def _measure(call: Callable[[], sparsekm.Assignment]) -> tuple[float, int, int, float]:
    seconds, answer = timing.once(call)
    return seconds, machine.peak_memory(), len(answer.rows), answer.total


def _race_processes(title: str, calls: dict[str, Callable[[], sparsekm.Assignment]]) -> None:
    """Run two calls that solve the same problem, each in a process of its own."""
    table = Table(title, "call", "time, ms", "process peak, MB", "pairs", "total")
    totals = []
    for name, call in calls.items():
        seconds, peak, pairs, total = isolation.run(partial(_measure, call), fresh=True)
        table.row(name, ms(seconds), megabytes(peak), f"{pairs:,}", f"{total:.7g}")
        totals.append(total)
    require_equal(*totals, ", against ".join(calls) + ",")


def particles(options: Options) -> None:
    """A million moving particles with a cost limit."""
    rng, n = options.rng(), options.size(1_000_000)
    # With one particle to a unit of area, a disc of this radius holds the candidates.
    limit = math.sqrt(CANDIDATES / math.pi)
    before = rng.random((n, 2)) * math.sqrt(n)
    after = rng.permutation(before + rng.normal(scale=0.5, size=(n, 2)))
    calls = {
        "solve_points": partial(sparsekm.solve_points, before, after, cost_limit=limit),
        "KD-tree and solve": partial(_solve_near_pairs, before, after, limit),
    }
    _race_processes(f"{n:,} particles with about {CANDIDATES} candidates each", calls)


def resolve(options: Options) -> None:
    """Re-solving with start= after 10 entries are redrawn, against a cold solve."""
    n = options.size(100_000)
    columns = ("cold, ms", "re-solve, ms", "gain", "slowest re-solve, ms", "rematched")
    title = f"Medians of {RESOLVES} re-solves: {n:,} rows, {REDRAWN_ENTRIES} entries redrawn"
    table = Table(title, "input", *columns)
    for name, convert in (("CSR", lambda cost: cost), ("Crosslinker", sparsekm.Crosslinker)):
        rng = options.rng()
        matrix = random_sparse(rng, n, n, 10)
        entries, cost = matrix.tocoo(), convert(matrix)
        answer, cold, warm, rematched = sparsekm.solve(cost), [], [], []
        for _ in range(RESOLVES):
            for k in rng.choice(entries.nnz, REDRAWN_ENTRIES, replace=False):
                cost[int(entries.row[k]), int(entries.col[k])] = rng.random()
            warm_seconds, answer = timing.once(partial(sparsekm.solve, cost, start=answer))
            cold_seconds, expected = timing.once(partial(sparsekm.solve, cost))
            require(answer.verify(cost), "a re-solve fails verify")
            require_equal(answer.total, expected.total, "a re-solve")
            cold.append(cold_seconds)
            warm.append(warm_seconds)
            rematched.append(answer.stats["rematched"])
        cells = (ms(median(cold)), ms(median(warm)), times(median(cold) / median(warm)))
        table.row(name, *cells, ms(max(warm)), f"{median(rematched):,}")


if __name__ == "__main__":
    sections.run(
        __doc__,
        [tracking, batch, particles, resolve, detr],
        lambda parser: parser.add_argument(
            "--frames-from",
            type=Path,
            metavar="FILE.py",
            help="track the cost matrices that its tracking_frames() returns",
        ),
    )
