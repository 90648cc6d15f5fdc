"""Give each of 10,000 jobs to one of 15,000 workers, from a table of (job, worker, cost).

Each job has offers from 200 workers. That is 2 million entries, where a dense matrix would have
150 million.
"""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

import sparsekm


def make_offers(jobs: int = 10_000, workers: int = 15_000, per_job: int = 200) -> pd.DataFrame:
    """A table like one from a database, with a line for each pair that is allowed."""
    rng = np.random.default_rng(0)
    job = np.repeat(np.arange(jobs), per_job)
    worker = np.concatenate([rng.choice(workers, per_job, replace=False) for _ in range(jobs)])
    return pd.DataFrame(
        {
            "job": pd.Categorical.from_codes(job, [f"job-{k}" for k in range(jobs)]),
            "worker": pd.Categorical.from_codes(worker, [f"worker-{k}" for k in range(workers)]),
            "cost": rng.integers(0, 10_000, len(job)),  # whole cents, so the total is exact
        }
    )


def assign(offers: pd.DataFrame) -> pd.DataFrame:
    """The offers to accept: as many jobs as can be done, at the least total cost."""
    # A sparse matrix would add up the costs of a pair that is listed twice.
    if offers.duplicated(["job", "worker"]).any():
        raise ValueError("a worker has made two offers for one job")

    # Labels become positions. An offer that costs 0 is stored, and so stays allowed.
    rows, jobs = pd.factorize(offers["job"])
    cols, workers = pd.factorize(offers["worker"])
    cost = csr_array((offers["cost"].to_numpy(), (rows, cols)))

    # Without partial=True, too few offers to go round would raise InfeasibleError.
    result = sparsekm.solve(cost, partial=True)
    assert result.verify(cost)  # optional: checks the proof that no plan is cheaper

    # Positions become labels again.
    pairs = pd.DataFrame({"job": jobs[result.rows], "worker": workers[result.cols]})
    return pairs.merge(offers, on=["job", "worker"])


def main() -> None:
    offers = make_offers()
    plan = assign(offers)
    print(plan.head().to_string(index=False))
    print(f"accepted {len(plan):,} of {len(offers):,} offers")
    print(f"{plan['worker'].nunique():,} workers are busy, for {plan['cost'].sum():,} cents in all")


if __name__ == "__main__":
    main()
