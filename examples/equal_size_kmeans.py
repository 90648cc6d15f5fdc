"""Cluster points by k-means with clusters of one size, and draw them beside those of k-means."""

import argparse

import numpy as np
from matplotlib.figure import Figure

import sparsekm

CLUSTERS = 6


def make_points() -> np.ndarray:
    """Three blobs of very different sizes, with one point in a row."""
    rng = np.random.default_rng(0)
    blobs = [((0, 0), 1.0, 2100), ((4, 2), 0.6, 700), ((3.5, -2), 0.4, 200)]
    return np.concatenate([rng.normal(centre, spread, (n, 2)) for centre, spread, n in blobs])


def kmeans(points: np.ndarray, k: int, least: int, most: float) -> np.ndarray:
    """Each point's cluster, where a cluster has from `least` to `most` points."""
    centres = np.random.default_rng(0).choice(points, k, replace=False)
    sizes = {"col_minimum": least, "col_capacity": most}
    last = None
    while True:
        # A centre is one column, however many points it takes. Each step starts from the last.
        result = sparsekm.solve_points(points, centres, metric="sqeuclidean", start=last, **sizes)
        if last is not None and result.total >= last.total:
            return result.cols
        centres = np.array([points[result.cols == j].mean(axis=0) for j in range(k)])
        last = result


def draw(points: np.ndarray, clusterings: dict[str, np.ndarray]) -> Figure:
    """Colour each cluster, and write its size at its centre."""
    figure = Figure(figsize=(9, 4), layout="constrained")
    for axes, (title, labels) in zip(figure.subplots(1, 2), clusterings.items(), strict=True):
        for label in np.unique(labels):
            members = points[labels == label]
            axes.scatter(*members.T, s=5, linewidths=0)
            box = {"facecolor": "white", "linewidth": 0, "alpha": 0.85, "pad": 2}
            axes.text(*members.mean(axis=0), str(len(members)), ha="center", va="center", bbox=box)
        axes.set(title=title, aspect="equal")
        axes.set_axis_off()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", nargs="?", default="equal_size_kmeans.png", help="to write")
    picture = parser.parse_args().picture

    points = make_points()
    size = len(points) // CLUSTERS
    clusterings = {
        "k-means": kmeans(points, CLUSTERS, 1, np.inf),
        "equal sizes": kmeans(points, CLUSTERS, size, size + 1),  # in case of a remainder
    }
    for title, labels in clusterings.items():
        print(f"{title}: {np.bincount(labels).tolist()}")
    draw(points, clusterings).savefig(picture)
    print(f"wrote {picture}")


if __name__ == "__main__":
    main()
