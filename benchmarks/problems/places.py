"""Problems with capacities: each is some costs, and the options of `solve` that go with them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.spatial.distance import cdist

from .families import Problem, Rng


class WithPlaces(NamedTuple):
    cost: Problem
    row_capacity: int = 1
    col_capacity: int = 1
    col_minimum: int = 0


Costs = Callable[[Rng, int, int], np.ndarray]


def uniform(rng: Rng, rows: int, cols: int) -> np.ndarray:
    return rng.random((rows, cols))


def to_centres(rng: Rng, rows: int, cols: int) -> np.ndarray:
    """Squared distances from points in uneven blobs to centres after a few steps of k-means."""
    blobs = 4 * rng.standard_normal((20, 8))
    points = blobs[rng.choice(20, rows, p=rng.dirichlet(np.full(20, 3)))]
    points += rng.standard_normal(points.shape)
    centres = points[:cols].copy()
    for _ in range(3):
        nearest = cdist(points, centres, "sqeuclidean").argmin(axis=1)
        for centre in np.unique(nearest):
            centres[centre] = points[nearest == centre].mean(axis=0)
    return cdist(points, centres, "sqeuclidean")


def plane(rng: Rng, rows: int, cols: int) -> np.ndarray:
    return cdist(rng.random((rows, 2)), rng.random((cols, 2)))


def preferences(rng: Rng, rows: int, cols: int) -> np.ndarray:
    """Each row ranks five columns, the popular ones more often, and dislikes the others alike."""
    order = np.argsort(np.log(np.arange(1, cols + 1)) - rng.gumbel(size=(rows, cols)), axis=1)
    cost = np.full((rows, cols), 100)
    np.put_along_axis(cost, order[:, :5], np.arange(5), axis=1)
    return cost


def tied_floats(rng: Rng, rows: int, cols: int) -> np.ndarray:
    return preferences(rng, rows, cols) / 10


def penalties(rng: Rng, rows: int, cols: int) -> np.ndarray:
    """Most pairs are all but forbidden, and some of those cannot be avoided."""
    cost = plane(rng, rows, cols)
    return np.where(cost < 0.1, cost, 1e9)


def products(rng: Rng, rows: int, cols: int) -> np.ndarray:
    """All the rows want the same columns."""
    return np.outer(rng.random(rows), rng.random(cols))


def seats(
    rng: Rng, rows: int, costs: Costs, cols: int, low: float = 0, high: float = 1
) -> WithPlaces:
    """Each column takes between `low` and `high` times its share of the rows."""
    share = -(-rows // cols)
    return WithPlaces(costs(rng, rows, cols), 1, round(high * share), round(low * share))


def few_seats(rng: Rng, rows: int, costs: Costs, each: int) -> WithPlaces:
    return seats(rng, rows, costs, rows // each)


def both_sides(rng: Rng, rows: int, costs: Costs, each: int) -> WithPlaces:
    return WithPlaces(costs(rng, rows, rows), each, each)


def reviewers(rng: Rng, papers: int, by_topic: bool = False, minimum: int = 0) -> WithPlaces:
    """Three reviews a paper from 100 candidates, and up to six papers a reviewer."""
    people = papers * 6 // 10
    count = min(100, people)
    steps = 1 + rng.integers(
        max(1, (3 * count if by_topic else people) // count), size=(papers, count)
    )
    first = rng.integers(people, size=(papers, 1))
    cols = (first + steps.cumsum(axis=1)) % people
    costs = rng.random(cols.shape)
    if by_topic:  # near reviewers suit a paper best, and some are in demand
        costs += np.abs(np.linspace(-1, 1, count)) + rng.random(people)[cols]
    starts = np.arange(papers + 1) * count
    cost = sparse.csr_array((costs.ravel(), cols.ravel(), starts), shape=(papers, people))
    cost.sum_duplicates()
    return WithPlaces(cost, 3, 6, minimum)


# Each builder, and its number of rows.
CASES: dict[str, tuple[Callable[[Rng, int], WithPlaces], int]] = {
    "seats, uniform": (partial(seats, costs=uniform, cols=100), 20_000),
    "seats, k-means": (partial(seats, costs=to_centres, cols=100), 20_000),
    "sizes, uniform": (partial(seats, costs=uniform, cols=100, low=0.75, high=1.25), 20_000),
    "sizes, k-means": (partial(seats, costs=to_centres, cols=100, low=0.75, high=1.25), 20_000),
    "reviewers": (reviewers, 10_000),
    "reviewers by topic": (partial(reviewers, by_topic=True), 10_000),
}
MORE_CASES: dict[str, tuple[Callable[[Rng, int], WithPlaces], int]] = {
    "seats, plane": (partial(seats, costs=plane, cols=100), 20_000),
    "seats, preferences": (partial(seats, costs=preferences, cols=100), 20_000),
    "seats, tied floats": (partial(seats, costs=tied_floats, cols=100), 20_000),
    "seats, penalties": (partial(seats, costs=penalties, cols=100), 20_000),
    "seats, products": (partial(seats, costs=products, cols=100), 20_000),
    "sizes, preferences": (
        partial(seats, costs=preferences, cols=100, low=0.75, high=1.25),
        20_000,
    ),
    "two seats, uniform": (partial(few_seats, costs=uniform, each=2), 3000),
    "two seats, plane": (partial(few_seats, costs=plane, each=2), 3000),
    "two seats, products": (partial(few_seats, costs=products, each=2), 1000),
    "ten seats, plane": (partial(few_seats, costs=plane, each=10), 5000),
    "5 each, plane": (partial(both_sides, costs=plane, each=5), 1000),
    "100 each, uniform": (partial(both_sides, costs=uniform, each=100), 1000),
    "reviewers, 4 to 6": (partial(reviewers, by_topic=True, minimum=4), 10_000),
}
