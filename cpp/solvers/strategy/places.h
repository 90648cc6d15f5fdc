// What runs where members have capacities or minimums.
#pragma once

#include <optional>

#include "solvers/model/job.h"

namespace sparsekm {

// Whether the caller's columns make the better rows.
bool is_best_transposed(const Terms& terms);

// Both take a job with terms, and throw Infeasible in its own rows and columns.
PlacedAnswer solve_with_places(const Job& job);

// As many pairs as the terms allow, whatever they cost. It has no duals and no bound.
PlacedAnswer most_pairs_with_places(const Job& job);

}  // namespace sparsekm
