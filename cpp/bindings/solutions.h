// The answers of one call, kept as the core left them.
#pragma once

#include <pybind11/pybind11.h>

#include <cstddef>
#include <span>
#include <vector>

#include "bindings/parts.h"
#include "costs/matrix.h"
#include "solvers/options.h"

namespace sparsekm::bindings {

// Making Python objects costs more than solving a small problem, so Python asks for the duals
// and the statistics only when they are first read.
struct Solutions {
  Solutions(const Matrix& matrix, Solution solution);
  Solutions(std::span<const Matrix> matrices, std::vector<Solution> their_solutions);

  // The duals and the statistics of a ranking are those of its first solution.
  Solutions(const Matrix& matrix, std::vector<Solution> ranking);
  [[nodiscard]] const Solution& prover_of(std::size_t problem) const {
    return solutions.at(is_ranking ? 0 : problem);
  }

  bool is_ranking = false;
  std::vector<Solution> solutions;
  std::vector<bool> integer_costs;
};

// The rows and the columns of a full matching, as two new arrays of int64.
py::tuple pairs_of(const Partners& partners);

// An instance of `type`, which is Assignment, for each answer in `source`, which is a Solutions.
// Each has its pairs and total, and keeps `source` and `asked` to work out the rest.
py::list make_results(py::handle source, py::handle type, py::handle asked);

}  // namespace sparsekm::bindings
