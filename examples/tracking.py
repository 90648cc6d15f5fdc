"""Follow moving objects through video frames, as they enter and leave the scene.

A full matching would tie an object that has just left to one that has just entered, however far
apart they are. With a cost limit, both stay unmatched: one track ends and another begins.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np
from scipy.spatial.distance import cdist

import sparsekm

LARGEST_MISS = 15.0  # pixels by which an object can be off the place predicted for it


def make_frames(objects: int = 30, frames: int = 60) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each frame, the noisy positions of the objects in view, and which ones they truly are."""
    rng = np.random.default_rng(0)
    origins = rng.uniform(0, 2000, (objects, 2))
    velocities = rng.uniform(-4, 4, (objects, 2))
    enters = rng.integers(0, frames // 2, objects)
    leaves = enters + rng.integers(5, frames, objects)
    for frame in range(frames):
        seen = rng.permutation(np.flatnonzero((enters <= frame) & (frame < leaves)))
        noise = rng.normal(0, 0.2, (len(seen), 2))
        yield origins[seen] + frame * velocities[seen] + noise, seen


class Tracker:
    """Gives each detection the number of its track."""

    def __init__(self) -> None:
        self._positions = np.empty((0, 2))
        self._velocities = np.empty((0, 2))
        self._tracks = np.empty(0, dtype=int)
        self._new_tracks = count()

    def update(self, detections: np.ndarray) -> np.ndarray:
        # Rows are tracks and columns are detections. Either side may be empty. Any cost will do
        # here, such as 1 - IoU of boxes.
        cost = cdist(self._positions + self._velocities, detections)
        result = sparsekm.solve(cost, cost_limit=LARGEST_MISS)

        # A matched detection carries its track on, and any other begins one. The tracks in
        # result.unmatched_rows end.
        tracks = np.empty(len(detections), dtype=int)
        tracks[result.cols] = self._tracks[result.rows]
        tracks[result.unmatched_cols] = [next(self._new_tracks) for _ in result.unmatched_cols]

        # Velocities keep two objects apart when their paths cross.
        velocities = np.zeros(detections.shape)
        velocities[result.cols] = detections[result.cols] - self._positions[result.rows]
        self._positions, self._velocities, self._tracks = detections, velocities, tracks
        return tracks


def main() -> None:
    tracker = Tracker()
    links = set()
    for detections, truth in make_frames():
        links.update(zip(truth, tracker.update(detections), strict=True))
    objects, tracks = map(set, zip(*links, strict=True))
    switches = len(links) - len(objects)
    print(f"{len(objects)} objects, {len(tracks)} tracks, {switches} identity switches")


if __name__ == "__main__":
    main()
