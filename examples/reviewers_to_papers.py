"""Find three reviewers for each of 2,000 papers, with two to six papers for each reviewer.

Only a paper's 40 closest reviewers are candidates, and a reviewer's 40 closest papers, so the
matrix of affinities is sparse.
"""

import numpy as np
from scipy.sparse import csr_array

import sparsekm

REVIEWS, LEAST_LOAD, MOST_LOAD, CANDIDATES = 3, 2, 6, 40


def make_affinities(papers: int = 2000, reviewers: int = 1200) -> csr_array:
    """How well each reviewer knows each paper's topics. A pair that is not stored is forbidden."""
    rng = np.random.default_rng(0)
    of_papers, of_reviewers = (rng.dirichlet(np.full(12, 0.3), n) for n in (papers, reviewers))
    affinity = np.sqrt(of_papers) @ np.sqrt(of_reviewers).T
    is_close = affinity >= np.sort(affinity, axis=1)[:, -CANDIDATES, None]
    is_close |= affinity >= np.sort(affinity, axis=0)[-CANDIDATES]

    # Nobody reviews a paper from their own institute.
    is_own = rng.integers(50, size=(papers, 1)) == rng.integers(50, size=reviewers)
    rows, cols = np.nonzero(is_close & ~is_own)
    return csr_array((affinity[rows, cols], (rows, cols)), shape=affinity.shape)


def assign(
    affinity: csr_array, away: tuple[int, ...] = (), start: sparsekm.Assignment | None = None
) -> sparsekm.Assignment:
    """The greatest total affinity, without the reviewers who are away."""
    is_here = ~np.isin(np.arange(affinity.shape[1]), away)
    return sparsekm.solve(
        affinity,
        maximize=True,
        row_capacity=REVIEWS,
        row_minimum=REVIEWS,
        col_capacity=MOST_LOAD * is_here,
        col_minimum=LEAST_LOAD * is_here,
        start=start,
    )


def pairs_of(result: sparsekm.Assignment) -> set[tuple[int, int]]:
    return set(zip(result.rows.tolist(), result.cols.tolist(), strict=True))


def main() -> None:
    affinity = make_affinities()
    plan = assign(affinity)
    assert plan.verify(affinity)  # optional: checks the proof that no plan is better
    print(f"{len(plan.rows):,} reviews, with a mean affinity of {plan.total / len(plan.rows):.3f}")
    for load, reviewers in zip(*np.unique(np.bincount(plan.cols), return_counts=True), strict=True):
        print(f"{reviewers:4} reviewers have {load} papers")

    # The last plan is a good start for the next.
    repaired = assign(affinity, away=(0, 1, 2), start=plan)
    print(f"three reviewers drop out: {len(pairs_of(repaired) - pairs_of(plan))} reviews move")


if __name__ == "__main__":
    main()
