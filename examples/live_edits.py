"""Keep couriers matched to orders while costs change, offers are withdrawn and orders arrive.

A Crosslinker takes each edit in constant time, and `start` repairs the last answer, so that only
the orders that an edit disturbs are matched again.
"""

from collections.abc import Iterator

import numpy as np

import sparsekm

OFFERS = 8  # couriers who can take each order


def add_offers(cost: sparsekm.Crosslinker, order: int, rng: np.random.Generator) -> None:
    for courier in rng.choice(cost.shape[1], OFFERS, replace=False):
        cost[order, courier] = rng.integers(5, 60)  # minutes


def dispatch(
    orders: int = 2000, couriers: int = 2400
) -> Iterator[tuple[str, sparsekm.Crosslinker, sparsekm.Assignment]]:
    """After each event: what happened, the costs as they now stand, and the best plan."""
    rng = np.random.default_rng(0)
    cost = sparsekm.Crosslinker((orders, couriers))
    for order in range(orders):
        add_offers(cost, order, rng)
    plan = sparsekm.solve(cost)
    yield "the day begins", cost, plan

    # Every order is matched and the rows ascend, so plan.cols[order] is that order's courier.
    cost[0, plan.cols[0]] += 45
    plan = sparsekm.solve(cost, start=plan)
    yield "traffic delays order 0", cost, plan

    # To take a courier away, empty the column. The others keep their positions.
    courier = plan.cols[1]
    offered, _ = cost.col(courier)
    for order in offered:
        del cost[order, courier]
    plan = sparsekm.solve(cost, start=plan)
    yield f"courier {courier} goes home", cost, plan

    # A start may have another shape. New rows and columns go at the end.
    cost.resize((orders + 1, couriers))
    add_offers(cost, orders, rng)
    plan = sparsekm.solve(cost, start=plan)
    yield "an order arrives", cost, plan


def main() -> None:
    for event, _, plan in dispatch():
        print(
            f"{event}: {len(plan.rows):,} orders take {plan.total:,} minutes "
            f"({plan.stats['rematched']} rematched)"
        )


if __name__ == "__main__":
    main()
