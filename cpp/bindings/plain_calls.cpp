// The shortcuts: plain calls on dense costs of any size, with no Python in between.
#include <pybind11/numpy.h>

#include <algorithm>
#include <array>
#include <exception>
#include <limits>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>

#include "bindings/array_likes.h"
#include "bindings/arrays.h"
#include "bindings/errors.h"
#include "bindings/names.h"
#include "bindings/parts.h"
#include "bindings/request.h"
#include "bindings/run.h"
#include "bindings/scalars.h"
#include "bindings/shortcut.h"
#include "bindings/solutions.h"
#include "bindings/views.h"
#include "solvers/solve.h"

namespace sparsekm::bindings {
namespace {

template <class Field>
bool read_if_given(py::handle argument, Field& field) {
  return !argument || read(argument, field);
}

// For a parameter whose default is None.
template <class Field>
bool read_unless_none(py::handle argument, Field& field) {
  return argument.is_none() || read_if_given(argument, field);
}

template <auto Solve>
auto solve_dense(const DenseView& view, const Request& request, const Package& package) {
  const Matrix matrix = view.matrix;
  try {
    return run(request, entries_of(matrix),
               [&](Context& context) { return Solve(matrix, request, context); });
  } catch (const std::invalid_argument&) {
    const py::object failure = to_python(std::current_exception());
    set_error(call_python(package.explain, failure, view.array, request.maximize));
  }
  throw py::error_already_set();
}

py::object try_linear_sum_assignment(const Arguments& arguments, const Package& package) {
  Request request;
  request.pairs_only = true;
  if (!read_if_given(arguments[1], request.maximize)) return {};
  const auto view = view_dense(converted_array(arguments[0]));
  if (!view) return {};
  return pairs_of(solve_dense<find_partners>(*view, request, package));
}

py::array as_in_lap(std::span<const Index> partners) {
  py::array array = new_array<Index>(partners.size());
  std::ranges::transform(partners, data_of<Index>(array),
                         [](Index partner) { return std::max(partner, -1); });
  return array;
}

py::object try_lapjv(const Arguments& arguments, const Package& package) {
  Request request;
  bool extend_cost = false;
  bool return_cost = true;
  const py::handle limit = arguments[2];
  const bool unlimited = !limit || as_float(limit) == std::numeric_limits<double>::infinity();
  if (!read_if_given(arguments[1], extend_cost) ||
      !(unlimited || read(limit, request.cost_limit)) ||
      !read_if_given(arguments[3], return_cost)) {
    return {};
  }
  request.most_pairs = !unlimited;
  request.pairs_only = true;
  request.with_total = return_cost;
  const auto view = view_dense(converted_array(arguments[0]));
  if (!view || (view->matrix.rows != view->matrix.cols && !extend_cost)) return {};
  const auto [of_rows, of_cols, total] = solve_dense<find_partners>(*view, request, package);
  const py::array x = as_in_lap(of_rows);
  const py::array y = as_in_lap(of_cols);
  if (!return_cost) return pack(x, y);
  return pack(py::float_(total.head + total.tail), x, y);
}

py::object try_solve(const Arguments& arguments, const Package& package) {
  static const Name kMaximize("maximize");
  static const Name kPartial("partial");
  static const Name kCostLimit("cost_limit");
  Request request;
  if (!read_if_given(arguments[1], request.maximize) ||
      !read_if_given(arguments[2], request.partial) ||
      !read_unless_none(arguments[3], request.cost_limit) ||
      !read_unless_none(arguments[4], request.threads) || (request.partial && request.cost_limit)) {
    return {};
  }
  const auto view = view_dense(plain_array(arguments[0]));
  if (!view) return {};
  const py::dict asked;
  if (request.maximize) asked[kMaximize.ptr()] = true;
  if (request.partial) asked[kPartial.ptr()] = true;
  if (request.cost_limit) asked[kCostLimit.ptr()] = arguments[3];
  const py::object source =
      py::cast(Solutions(view->matrix, solve_dense<solve>(*view, request, package)));
  return make_results(source, package.result_type, asked)[0];
}

constexpr std::array kShortcuts{
    Shortcut{.function = "linear_sum_assignment",
             .parameters = {"cost_matrix", "maximize"},
             .positional = 2,
             .attempt = try_linear_sum_assignment},
    Shortcut{.function = "lapjv",
             .parameters = {"cost", "extend_cost", "cost_limit", "return_cost"},
             .positional = 4,
             .attempt = try_lapjv},
    Shortcut{.function = "solve",
             .parameters = {"cost", "maximize", "partial", "cost_limit", "threads"},
             .positional = 1,
             .attempt = try_solve},
};

py::object add_shortcut(const py::function& function, const py::function& explain,
                        const py::type& result_type) {
  const auto name = function.attr("__name__").cast<std::string>();
  const auto shortcut = std::ranges::find(kShortcuts, name, &Shortcut::function);
  if (shortcut == kShortcuts.end()) throw py::key_error(name);
  return with_shortcut(function, *shortcut, {.explain = explain, .result_type = result_type});
}

}  // namespace

void bind_plain_calls(py::module_& module) { module.def("add_shortcut", add_shortcut); }

}  // namespace sparsekm::bindings
