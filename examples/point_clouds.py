"""Move a disc of points onto a ring with the least squared distance, and draw the pairs."""

import argparse

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import sparsekm


def make_clouds(points: int = 400) -> tuple[np.ndarray, np.ndarray]:
    """A disc and a ring around it, each with one point in a row."""
    rng = np.random.default_rng(0)
    radii = np.stack([np.sqrt(rng.random(points)), rng.normal(1.8, 0.08, points)])
    angles = rng.uniform(0, 2 * np.pi, (2, points))
    disc, ring = np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1)
    return disc, ring


def draw(sources: np.ndarray, targets: np.ndarray) -> Figure:
    """Join each source to the target in the same row."""
    figure = Figure(figsize=(5, 5), layout="constrained")
    axes = figure.subplots()
    lines = np.stack([sources, targets], axis=1)
    axes.add_collection(LineCollection(lines, colors="0.7", linewidths=0.5, zorder=0))
    axes.scatter(*sources.T, s=8)
    axes.scatter(*targets.T, s=8)
    axes.set_aspect("equal")
    axes.set_axis_off()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="point_clouds.png", help="the file to write")
    picture = parser.parse_args().picture

    # No matrix of distances is built, so the same call serves clouds far too large for one.
    disc, ring = make_clouds()
    result = sparsekm.solve_points(disc, ring, metric="sqeuclidean")

    # For clouds of one size, this is the 2-Wasserstein distance between them.
    print(f"root mean square move: {np.sqrt(result.total / len(disc)):.6f}")
    draw(disc[result.rows], ring[result.cols]).savefig(picture)
    print(f"wrote {picture}")


if __name__ == "__main__":
    main()
