// The way into the core.
#pragma once

#include <vector>

#include "costs/matrix.h"
#include "runtime/context.h"
#include "solvers/options.h"

namespace sparsekm {

// No side may be longer than kMaxSide. Throws InvalidEntry, NotCanonical, Infeasible, TooLarge,
// std::invalid_argument for a broken sparse structure, std::bad_alloc, and what the hooks throw.
Solution solve(const Matrix& matrix, const Options& options, Context& context);

// The same for `pairs_only`, which goes with no option but `maximize` and a limit.
Partners find_partners(const Matrix& matrix, const Options& options, Context& context);

// Up to k different matchings, the best first, for options without places, `partial`, `bottleneck`
// or an early stop. Only the first has duals, which hold for them all.
std::vector<Solution> solve_k_best(const Matrix& matrix, const Options& options, Count k,
                                   Context& context);

}  // namespace sparsekm
