// The calls that the package makes, with matrices and options that it has checked.
#include "solvers/solve.h"

#include <vector>

#include "bindings/parts.h"
#include "bindings/request.h"
#include "bindings/run.h"
#include "bindings/solutions.h"
#include "bindings/views.h"
#include "solvers/batch.h"

namespace sparsekm::bindings {
namespace {

Solutions solve_one(py::handle cost, const py::dict& options) {
  const Request request = read_request(options);
  Views views;
  views.add(cost);
  const Matrix& matrix = views.matrices().front();
  return {matrix, run(request, views.entries(),
                      [&](Context& context) { return solve(matrix, request, context); })};
}

py::tuple find_pairs(py::handle cost, const py::dict& options) {
  Request request = read_request(options);
  request.pairs_only = true;
  Views views;
  views.add(cost);
  return pairs_of(run(request, views.entries(), [&](Context& context) {
    return find_partners(views.matrices().front(), request, context);
  }));
}

Solutions solve_ranking(py::handle cost, const py::dict& options, Count k) {
  const Request request = read_request(options);
  Views views;
  views.add(cost);
  const Matrix& matrix = views.matrices().front();
  return {matrix, run(request, views.entries() * static_cast<double>(k),
                      [&](Context& context) { return solve_k_best(matrix, request, k, context); })};
}

// `own` is empty, or has further options for each problem.
Solutions solve_many(py::handle costs, const py::dict& options, const py::tuple& own) {
  const Request request = read_request(options);
  Views views;
  if (py::isinstance<py::array>(costs)) {
    views.add_stack(costs.cast<py::array>());
  } else {
    for (const py::handle cost : costs) views.add(cost);
  }
  std::vector<Options> own_options;
  for (const py::handle more : own)
    own_options.push_back(read_request(more.cast<py::dict>(), request));
  return {views.matrices(), run(request, views.entries(), [&](Context& context) {
            return solve_batch(views.matrices(), request, own_options, context);
          })};
}

}  // namespace

void bind_solve(py::module_& module) {
  module.def("solve", solve_one);
  module.def("find_pairs", find_pairs);
  module.def("solve_k_best", solve_ranking);
  module.def("solve_batch", solve_many);
}

}  // namespace sparsekm::bindings
