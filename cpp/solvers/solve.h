// The way into the core.
#pragma once

#include "costs/matrix.h"
#include "runtime/context.h"
#include "solvers/options.h"

namespace sparsekm {

// No side may be longer than kMaxSide. Throws InvalidEntry, NotCanonical, Infeasible, TooLarge,
// std::invalid_argument for a broken sparse structure, std::bad_alloc, and what the hooks throw.
Solution solve(const Matrix& matrix, const Options& options, Context& context);

// The same for a problem that has been Posed.
struct Job;
Solution solve_and_report(const Job& job, bool transposed);

}  // namespace sparsekm
