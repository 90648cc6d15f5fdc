// A dense solver for problems so small that setting up shortlists would cost more than solving.
#pragma once

#include "costs/matrix.h"
#include "solvers/options.h"

namespace sparsekm {

// Takes a few milliseconds at most, and allocates nothing once its thread has warmed up and
// `solution` has room. Returns false where `solve` must take over: for a larger problem, for other
// options, and for input that is invalid, infeasible or in need of wider arithmetic.
// `solve` tries this first, so the two always give the same pairs.
bool solve_small(const DenseMatrix& matrix, const Options& options, Solution& solution);

}  // namespace sparsekm
