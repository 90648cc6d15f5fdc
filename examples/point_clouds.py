"""Move a disc of points onto a ring with the least squared distance, and draw the pairs."""

import argparse

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import sparsekm


def make_clouds(points: int) -> tuple[np.ndarray, np.ndarray]:
    """A disc and a ring around it, each with one point in a row."""
    rng = np.random.default_rng(0)
    radii = np.stack([np.sqrt(rng.random(points)), rng.normal(1.8, 0.08, points)])
    angles = rng.uniform(0, 2 * np.pi, (2, points))
    disc, ring = np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1)
    return disc, ring


def draw(sources: np.ndarray, targets: np.ndarray) -> Figure:
    """Paint a chessboard on the sources, and give each target the colour of its source."""
    figure = Figure(figsize=(5, 5), layout="constrained")
    axes = figure.subplots()
    colours = np.where(np.floor(3 * sources).sum(axis=1) % 2, "tab:blue", "tab:orange")
    for cloud in sources, targets:
        axes.scatter(*cloud.T, s=1, c=colours, linewidths=0)
    some = np.stack([sources, targets], axis=1)[:40]
    axes.add_collection(LineCollection(some, colors="0.2", linewidths=0.5))
    axes.set_aspect("equal")
    axes.set_axis_off()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="point_clouds.png", help="the file to write")
    parser.add_argument("--points", type=int, default=50_000, help="in each cloud")
    arguments = parser.parse_args()

    # No matrix of distances is built. For 50,000 points it would take 20 GB.
    disc, ring = make_clouds(arguments.points)
    result = sparsekm.solve_points(disc, ring, metric="sqeuclidean")

    # For clouds of one size, this is the 2-Wasserstein distance between them.
    print(f"root mean square move: {np.sqrt(result.total / len(disc)):.6f}")
    draw(disc[result.rows], ring[result.cols]).savefig(arguments.picture)
    print(f"wrote {arguments.picture}")


if __name__ == "__main__":
    main()
