"""A real client: py-motmetrics scores a tracker alike with SciPy's solver and with ours."""

import sys
from unittest import mock

import motmetrics
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist

import sparsekm


def noisy_tracks(rng, objects=25, frames=30):
    """Frames of (objects, hypotheses, distances), with misses, false alarms and swaps."""
    places = rng.random((objects, 2)) * 10
    labels = np.arange(objects)
    for _ in range(frames):
        places += rng.normal(scale=0.2, size=places.shape)
        swapped = rng.choice(objects, 2, replace=False)
        labels[swapped] = labels[swapped[::-1]]
        seen = rng.random(objects) < 0.85
        guesses = places[seen] + rng.normal(scale=0.4, size=(seen.sum(), 2))
        distances = cdist(places, np.vstack([guesses, rng.random((3, 2)) * 10]))
        distances[distances > 1.2] = np.nan
        yield np.arange(objects), np.append(labels[seen], [100, 101, 102]), distances


def metrics(frames, solver):
    with motmetrics.lap.set_default_solver(solver):
        accumulator = motmetrics.MOTAccumulator(auto_id=True)
        for frame in frames:
            accumulator.update(*frame)
        names = motmetrics.metrics.motchallenge_metrics
        return motmetrics.metrics.create().compute(accumulator, metrics=names)


def like_scipy(costs):
    rows, cols = sparsekm.linear_sum_assignment(motmetrics.lap.add_expensive_edges(costs))
    allowed = np.isfinite(costs[rows, cols])
    return rows[allowed], cols[allowed]


def without_padding(costs):
    result = sparsekm.solve(np.ma.masked_invalid(costs), partial=True)
    return result.rows, result.cols


@pytest.mark.parametrize("solver", [like_scipy, without_padding])
def test_the_metrics_are_those_that_scipy_gives(rng, solver):
    frames = list(noisy_tracks(rng))
    calls = []

    def counted(costs):
        calls.append(costs.shape)
        return solver(costs)

    expected = metrics(frames, "scipy")
    pd.testing.assert_frame_equal(metrics(frames, counted), expected)
    assert len(calls) >= len(frames)
    assert expected["num_switches"].item() > 0


def test_our_lap_can_stand_in_for_the_package(rng, monkeypatch):
    frames = list(noisy_tracks(rng))
    monkeypatch.setitem(sys.modules, "lap", sparsekm.lap)
    with mock.patch.object(sparsekm.lap, "lapjv", wraps=sparsekm.lap.lapjv) as lapjv:
        pd.testing.assert_frame_equal(metrics(frames, "lap"), metrics(frames, "scipy"))
    assert lapjv.call_count >= len(frames)
