// Rows or columns that are copies of each other, as when a capacity is written out seat by seat.
//
// Copies tie everywhere, so a search passes through all of them. Each set of copies becomes one
// member with that many places, and its partners are then dealt out among the copies.
#pragma once

#include <optional>

#include "solvers/model/job.h"

namespace sparsekm {

// For dense costs. Has `solve` solve the problem with places, or returns nothing if there are too
// few copies.
std::optional<Answer> solve_merging_copies(const Job& job, PlacedAnswer (*solve)(const Job&));

}  // namespace sparsekm
