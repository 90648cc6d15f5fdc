// Many problems in one call, shared among threads.
#pragma once

#include <exception>
#include <span>
#include <stdexcept>
#include <vector>

#include "costs/matrix.h"
#include "runtime/context.h"
#include "solvers/options.h"

namespace sparsekm {

// The first problem of a batch that cannot be solved, and what `solve` threw for it.
class ProblemFailed : public std::runtime_error {
 public:
  ProblemFailed(Count index, const std::exception_ptr& thrown)
      : std::runtime_error("a problem of the batch failed"), problem(index), cause(thrown) {}

  Count problem;
  std::exception_ptr cause;
};

// `own` is empty, or has the options of each problem. The time limit is for the whole batch.
// Throws ProblemFailed, for the same problem on any number of threads, and what the hooks throw.
std::vector<Solution> solve_batch(std::span<const Matrix> problems, const Options& options,
                                  std::span<const Options> own, Context& context);

}  // namespace sparsekm
