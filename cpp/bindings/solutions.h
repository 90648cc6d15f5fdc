// The answers of one call, kept as the core left them.
#pragma once

#include <vector>

#include "solvers/options.h"

namespace sparsekm::bindings {

// Making Python objects costs more than solving a small problem, so Python asks for the duals
// and the statistics only when they are first read.
struct Solutions {
  std::vector<Solution> solutions;
  std::vector<bool> integer_costs;
};

}  // namespace sparsekm::bindings
