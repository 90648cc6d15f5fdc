"""Solve a lazy matrix that no process holds, on a Dask cluster on this machine.

python -m benchmarks.chunked uniform
python -m benchmarks.chunked --scale 0.2
"""

import logging
from collections.abc import Callable

import dask.array as da
import numpy as np
from distributed import Client, LocalCluster
from scipy.spatial.distance import cdist

import sparsekm

from .harness import machine, sections, timing
from .harness.sections import Options, require
from .output.tables import MISSING, Table, megabytes, number

SIDE, CHUNK_SIDE = 50_000, 5_000
WORKERS, WORKER_MEMORY = 2, "1.5 GB"


def _measure(title: str, cost: da.Array) -> None:
    with (
        LocalCluster(
            n_workers=WORKERS,
            threads_per_worker=1,
            memory_limit=WORKER_MEMORY,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster) as client,
    ):
        size = f"{len(cost):,} x {len(cost):,} {cost.dtype}, {number(cost.nbytes / 1e9)} GB"
        columns = ("time, s", "passes", "client peak, MB", "worker peak, MB", "result")
        table = Table(f"{title}: {size}, {WORKERS} workers of {WORKER_MEMORY}", "call", *columns)
        workers = set(client.nthreads())

        def run(call: Callable[[], timing.Result]) -> tuple[timing.Result, str, str, str]:
            """The client's peak includes the scheduler, which runs in the same process."""
            machine.reset_peak_memory()
            client.run(machine.reset_peak_memory)
            seconds, result = timing.once(call)
            of_workers = client.run(machine.peak_memory)
            require(set(of_workers) == workers, "a worker was restarted")
            peaks = machine.peak_memory(), max(of_workers.values())
            return result, number(seconds), *map(megabytes, peaks)

        least, seconds, *peaks = run(cost.min().compute)
        table.row("cost.min()", seconds, 1, *peaks, f"{least:.3g}")
        answer, seconds, *peaks = run(lambda: sparsekm.solve(cost))
        table.row("solve", seconds, answer.stats["passes"], *peaks, f"{answer.total:.7g}")
        is_proven, seconds, *peaks = run(lambda: answer.verify(cost))
        table.row("verify", seconds, MISSING, *peaks, is_proven)
        require(is_proven, "the answer fails verify")


def uniform(options: Options) -> None:
    """50,000 x 50,000 uniform float32 costs, which are drawn again in each pass."""
    n, chunk = options.size(SIDE), options.size(CHUNK_SIDE)
    _measure(
        "Uniform", da.random.default_rng(options.seed).random((n, n), np.float32, chunks=chunk)
    )


def _distances(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return cdist(a, b.T).astype(np.float32)


def plane(options: Options) -> None:
    """The distances between two clouds of 50,000 points, which are computed in each pass."""
    clouds = options.rng().random((2, options.size(SIDE), 2))
    a, b = (da.from_array(cloud, (options.size(CHUNK_SIDE), 2)) for cloud in clouds)
    cost = da.map_blocks(_distances, a, b.T, chunks=(a.chunks[0], b.chunks[0]), dtype=np.float32)
    _measure("Plane distances", cost)


if __name__ == "__main__":
    sections.run(__doc__, [uniform, plane])
