// Clouds of points in few dimensions, solved in an order that suits them.
#pragma once

#include <optional>

#include "solvers/model/job.h"

namespace sparsekm {

// Equally many points on a line are matched in sorted order, or the reverse when maximising.
std::optional<Answer> solve_on_line(const Job& job);

// Large clouds are put in the order of a KD-tree, whose scans need not look at every column.
std::optional<Answer> solve_with_tree(const Job& job, SolveJob solve);

}  // namespace sparsekm
