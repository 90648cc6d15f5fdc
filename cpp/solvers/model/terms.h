// The terms on which members take part: their places, and what an empty place costs.
#pragma once

#include "costs/source.h"
#include "solvers/model/number.h"

namespace sparsekm {

// One side, with costs in the solver's sign.
struct Members {
  Index count;
  PerMember<double> capacities;
  PerMember<double> minimums;
  PerMember<Number> unmatched_costs;
  double sign;
  Number usual_unmatched_cost = {};  // where the caller gave none

  [[nodiscard]] double capacity(Index member) const { return capacities.at(member, 1); }

  // Infinite if every place must be filled.
  [[nodiscard]] Number unmatched(Index member) const {
    if (!unmatched_costs.is_given()) return usual_unmatched_cost;
    const Number cost = unmatched_costs.at(member, {});
    return sign < 0 ? -cost : cost;
  }

  // The fewest pairs that a member may have.
  [[nodiscard]] double need(Index member) const {
    return unmatched(member).head == kInfinity ? capacity(member) : minimums.at(member, 0);
  }

  [[nodiscard]] bool has_one_unmatched_cost() const { return unmatched_costs.values.size() <= 1; }

  // Of all the members together, with no more than `most` from each.
  [[nodiscard]] double places(double most = kInfinity) const;
};

struct Terms {
  // In the caller's rows and columns. Under `partial`, every unmatched cost is 0.
  Terms(const Options& options, Index row_count, Index col_count);

  // Gives a `cost_limit` to the side that will be the rows.
  void transpose();

  Members rows;
  Members cols;
  bool has_limit;
  bool are_whole = true;         // the finite unmatched costs
  double largest_unmatched = 0;  // magnitude, of the same
};

}  // namespace sparsekm
