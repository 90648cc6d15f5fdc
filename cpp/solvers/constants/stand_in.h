// A huge constant, such as 1e18 for "too far", among modest costs.
//
// Doubles would lose the modest costs beside it, and refinement would have to match most rows
// again. Any constant that outweighs all the others together has the same optima, so a small
// problem is solved on a copy with a small one.
#pragma once

#include <optional>

#include "solvers/model/job.h"

namespace sparsekm {

// For dense costs without a limit, and few enough that searches alone solve them. Has `solve` solve
// the copy, or returns nothing if there is no such constant.
std::optional<Answer> solve_with_stand_in(const Job& job, SolveJob solve);

}  // namespace sparsekm
