// linear_sum_assignment and lapjv on small arrays, with no Python in between.
#include <pybind11/numpy.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>

#include "bindings/arrays.h"
#include "bindings/gil.h"
#include "bindings/parts.h"
#include "bindings/shortcut.h"
#include "bindings/views.h"
#include "solvers/small.h"

namespace sparsekm::bindings {
namespace {

constexpr double kNoLimit = std::numeric_limits<double>::infinity();

// Each reader of an argument returns nothing for a value that Python must look at.

std::optional<DenseMatrix> read_matrix(py::handle argument) {
  // A subclass may have a mask.
  if (!argument || Py_TYPE(argument.ptr()) != py::detail::npy_api::get().PyArray_Type_) {
    return std::nullopt;
  }
  return view_dense(py::reinterpret_borrow<py::array>(argument));
}

std::optional<bool> read_flag(py::handle argument, bool otherwise) {
  if (!argument) return otherwise;
  if (!PyBool_Check(argument.ptr())) return std::nullopt;
  return argument.ptr() == Py_True;
}

std::optional<double> read_limit(py::handle argument) {
  if (!argument) return kNoLimit;
  if (!PyFloat_Check(argument.ptr())) return std::nullopt;
  const double limit = PyFloat_AS_DOUBLE(argument.ptr());
  return limit > -kNoLimit ? std::optional(limit) : std::nullopt;
}

// The answer lasts until this thread's next call, which reuses its memory.
const Solution* small_pairs(const DenseMatrix& matrix, Options& options) {
  thread_local Solution solution;
  options.pairs_only = true;
  const WithoutGil released(static_cast<double>(matrix.rows) * matrix.cols);
  return solve_small(matrix, options, solution) ? &solution : nullptr;
}

py::object try_linear_sum_assignment(const Arguments& arguments) {
  const auto matrix = read_matrix(arguments[0]);
  const auto maximize = read_flag(arguments[1], false);
  if (!matrix || !maximize) return {};
  Options options;
  options.maximize = *maximize;
  const Solution* solution = small_pairs(*matrix, options);
  if (solution == nullptr) return {};
  return py::make_tuple(copy_as<std::int64_t>(solution->rows),
                        copy_as<std::int64_t>(solution->cols));
}

py::array_t<Index> partners(Index side, const std::vector<Index>& members,
                            const std::vector<Index>& others) {
  py::array_t<Index> array = new_array<Index>(side);
  Index* partner = array.mutable_data();
  std::fill_n(partner, side, kNone);
  for (std::size_t k = 0; k < members.size(); ++k) partner[members[k]] = others[k];
  return array;
}

double matched_total(const DenseMatrix& matrix, const Solution& solution) {
  return with_type(matrix.type, [&]<class T>(T) {
    const auto* costs = static_cast<const T*>(matrix.costs);
    double total = 0;
    for (std::size_t k = 0; k < solution.rows.size(); ++k) {
      total += static_cast<double>(
          costs[(solution.rows[k] * matrix.row_stride) + (solution.cols[k] * matrix.col_stride)]);
    }
    return total;
  });
}

py::object try_lapjv(const Arguments& arguments) {
  const auto matrix = read_matrix(arguments[0]);
  const auto extend_cost = read_flag(arguments[1], false);
  const auto limit = read_limit(arguments[2]);
  const auto return_cost = read_flag(arguments[3], true);
  if (!matrix || !extend_cost || !limit || !return_cost) return {};
  if (matrix->rows != matrix->cols && !*extend_cost) return {};
  Options options;
  if (*limit != kNoLimit) options.cost_limit = Number{.head = *limit};
  const Solution* solution = small_pairs(*matrix, options);
  if (solution == nullptr) return {};
  const auto x = partners(matrix->rows, solution->rows, solution->cols);
  const auto y = partners(matrix->cols, solution->cols, solution->rows);
  if (!*return_cost) return py::make_tuple(x, y);
  return py::make_tuple(matched_total(*matrix, *solution), x, y);
}

}  // namespace

void bind_small_calls(py::module_& module) {
  module.def("shortcut_linear_sum_assignment", [](const py::function& function) {
    return with_shortcut(function, try_linear_sum_assignment, {"cost_matrix", "maximize"});
  });
  module.def("shortcut_lapjv", [](const py::function& function) {
    return with_shortcut(function, try_lapjv, {"cost", "extend_cost", "cost_limit", "return_cost"});
  });
}

}  // namespace sparsekm::bindings
