// The calls into the solvers.
#include "solvers/solve.h"

#include <pybind11/native_enum.h>
#include <pybind11/stl.h>

#include <cstdint>
#include <limits>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "bindings/arrays.h"
#include "bindings/gil.h"
#include "bindings/parts.h"
#include "bindings/solutions.h"
#include "bindings/views.h"
#include "solvers/batch.h"

namespace sparsekm::bindings {
namespace {

// How a call runs, as opposed to what it asks.
struct Controls {
  int threads = 0;
  double seconds = std::numeric_limits<double>::infinity();
  py::handle progress = Py_None;
};

// The rows, columns, row duals and column duals of an earlier answer.
using Hint = std::tuple<Contiguous<std::int64_t>, Contiguous<std::int64_t>, Contiguous<double>,
                        Contiguous<double>>;

std::optional<Start> start_of(const std::optional<Hint>& hint) {
  if (!hint) return std::nullopt;
  const auto& [rows, cols, row_duals, col_duals] = *hint;
  if (rows.size() != cols.size()) return std::nullopt;
  return Start{.rows = span_of(rows),
               .cols = span_of(cols),
               .row_duals = span_of(row_duals),
               .col_duals = span_of(col_duals)};
}

Options make_options(bool maximize, Method method, bool partial,
                     std::optional<std::pair<double, double>> cost_limit, Index blocks,
                     bool exact) {
  Options options;
  options.maximize = maximize;
  options.method = method;
  options.partial = partial;
  if (cost_limit)
    options.cost_limit = Number{.head = cost_limit->first, .tail = cost_limit->second};
  options.blocks = blocks;
  options.exact = exact;
  return options;
}

bool on_main_thread() {
  const py::object main = py::module_::import("threading").attr("main_thread")();
  return py::int_(main.attr("ident")).equal(py::int_(PyThread_get_thread_ident()));
}

Control::Hooks make_hooks(const WithoutGil& released, py::handle progress) {
  Control::Hooks hooks;
  // Only the main thread sees signals, so any other stops asking for the lock after the first time.
  hooks.interrupt = [&released, listening = true]() mutable {
    if (!listening) return;
    released.with_gil([&] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      listening = on_main_thread();
    });
  };
  if (!progress.is_none()) {
    hooks.progress = [&released, progress](const char* stage, Count done, Count total) {
      released.with_gil([&] { progress(stage, done, total); });
    };
  }
  return hooks;
}

template <class Work>
auto run(const Views& views, const Controls& controls, const Work& work) {
  const WithoutGil released(views.entries());
  Control control(make_hooks(released, controls.progress), controls.seconds);
  Context context(control, controls.threads);
  return work(context);
}

Solution run_one(const Views& views, const Options& options, const Controls& controls) {
  return run(views, controls,
             [&](Context& context) { return solve(views.matrices().front(), options, context); });
}

Solutions keep(const Views& views, std::vector<Solution> solutions) {
  Solutions kept{.solutions = std::move(solutions), .integer_costs = {}};
  for (const Matrix& matrix : views.matrices())
    kept.integer_costs.push_back(has_integer_costs(matrix));
  return kept;
}

py::tuple solve_for_pairs(py::handle matrix, bool maximize) {
  Views views;
  views.add(matrix);
  Options options;
  options.maximize = maximize;
  options.pairs_only = true;
  const Solution solution = run_one(views, options, {});
  return py::make_tuple(copy_as<std::int64_t>(solution.rows), copy_as<std::int64_t>(solution.cols));
}

Solutions solve_one(py::handle matrix, Options options, const std::optional<Hint>& hint,
                    int threads, double seconds, py::handle progress) {
  Views views;
  views.add(matrix);
  options.start = start_of(hint);
  std::vector<Solution> solutions;
  solutions.push_back(
      run_one(views, options, {.threads = threads, .seconds = seconds, .progress = progress}));
  return keep(views, std::move(solutions));
}

Solutions solve_many(py::handle matrices, const Options& options,
                     const std::vector<std::optional<Hint>>& hints, int threads, double seconds,
                     py::handle progress) {
  Views views;
  if (py::isinstance<py::array>(matrices)) {
    views.add_stack(matrices.cast<py::array>());
  } else {
    for (const py::handle matrix : matrices) views.add(matrix);
  }
  std::vector<std::optional<Start>> starts(hints.empty() ? 0 : views.matrices().size());
  for (std::size_t k = 0; k < starts.size(); ++k) starts[k] = start_of(hints.at(k));
  const Controls controls{.threads = threads, .seconds = seconds, .progress = progress};
  return keep(views, run(views, controls, [&](Context& context) {
                return solve_batch(views.matrices(), options, starts, context);
              }));
}

}  // namespace

void bind_solve(py::module_& module) {
  py::native_enum<Method>(module, "Method", "enum.Enum")
      .value("auto", Method::kAuto)
      .value("km", Method::kKm)
      .value("skm", Method::kSkm)
      .value("pkm", Method::kPkm)
      .value("spkm", Method::kSpkm)
      .finalize();
  py::class_<Options>(module, "Options", py::is_final()).def(py::init(&make_options));
  module.def("solve_for_pairs", solve_for_pairs);
  module.def("solve", solve_one);
  module.def("solve_batch", solve_many);
}

}  // namespace sparsekm::bindings
