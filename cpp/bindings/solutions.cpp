#include "bindings/solutions.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "bindings/arrays.h"
#include "bindings/gil.h"
#include "bindings/names.h"
#include "bindings/views.h"
#include "runtime/indices.h"

namespace sparsekm::bindings {
namespace {

using py::literals::operator""_a;

template <class T, class From>
py::array read_only_copy(const std::vector<From>& values) {
  py::array array = copy_as<T>(values);
  // pybind11 has no public way to do this but a call into Python, which costs more than the copy.
  // NOLINTNEXTLINE(bugprone-signed-bitwise): NumPy's flags are an int
  py::detail::array_proxy(array.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
  return array;
}

py::object as_number(Number number, bool integer) {
  if (!integer || !std::isfinite(number.head)) return py::float_(number.head + number.tail);
  const py::object head = owned(PyLong_FromDouble(number.head));
  return number.tail == 0 ? head : head + owned(PyLong_FromDouble(number.tail));
}

// Sets one of a class's __slots__, several times faster than a loop in Python could.
void set_slot(py::handle object, const Name& name, py::handle value) {
  PyObject* slot = name.in_class(Py_TYPE(object.ptr()));
  if (slot == nullptr || Py_TYPE(slot) != &PyMemberDescr_Type)
    throw py::type_error("expected a slot");
  if (PyMemberDescr_Type.tp_descr_set(slot, object.ptr(), value.ptr()) != 0) {
    throw py::error_already_set();
  }
}

py::tuple proof(const Solutions& self, std::size_t problem, bool whole_terms) {
  const Solution& solution = self.solutions.at(problem);
  const bool integer = self.integer_costs[problem] && whole_terms;
  const Solution& prover = self.prover_of(problem);
  return py::make_tuple(
      as_number(solution.objective, integer), as_number(solution.bound, integer),
      py::make_tuple(copy_as<double>(prover.row_duals), copy_as<double>(prover.row_tails)),
      py::make_tuple(copy_as<double>(prover.col_duals), copy_as<double>(prover.col_tails)));
}

py::dict stats(const Solutions& self, std::size_t problem) {
  const Solution& solution = self.prover_of(problem);
  const Counters& counters = solution.counters;
  return py::dict("arithmetic"_a = solution.arithmetic, "row_scans"_a = counters.row_scans,
                  "searches"_a = counters.searches, "search_steps"_a = counters.search_steps,
                  "bids"_a = counters.bids, "scaling_rounds"_a = counters.scaling_rounds,
                  "rematched"_a = counters.rematched);
}

py::dict block_stats(const Solutions& self, std::size_t problem) {
  const BlockStats& stats = self.prover_of(problem).block_stats;
  return py::dict("components"_a = stats.components, "blocks"_a = stats.blocks,
                  "breadth_before"_a = stats.breadth_before,
                  "breadth_after"_a = stats.breadth_after,
                  "seconds"_a = py::dict("divide"_a = stats.divide, "solve"_a = stats.solve,
                                         "merge"_a = stats.merge, "repair"_a = stats.repair));
}

}  // namespace

Solutions::Solutions(const Matrix& matrix, Solution solution)
    : integer_costs{has_integer_costs(matrix)} {
  solutions.push_back(std::move(solution));
}

Solutions::Solutions(std::span<const Matrix> matrices, std::vector<Solution> their_solutions)
    : solutions(std::move(their_solutions)) {
  for (const Matrix& matrix : matrices) integer_costs.push_back(has_integer_costs(matrix));
}

Solutions::Solutions(const Matrix& matrix, std::vector<Solution> ranking)
    : is_ranking(true),
      solutions(std::move(ranking)),
      integer_costs(solutions.size(), has_integer_costs(matrix)) {}

py::tuple pairs_of(const Partners& partners) {
  const auto count = static_cast<Index>(std::min(partners.of_rows.size(), partners.of_cols.size()));
  py::array rows = new_array<std::int64_t>(count);
  py::array cols = new_array<std::int64_t>(count);
  list_pairs(partners.of_rows, count, data_of<std::int64_t>(rows), data_of<std::int64_t>(cols));
  return pack(rows, cols);
}

py::list make_results(py::handle source, py::handle type, py::handle asked) {
  static const Name kRows("rows");
  static const Name kCols("cols");
  static const Name kTotal("total");
  static const Name kOptimal("optimal");
  static const Name kSource("_source");
  static const Name kProblem("_problem");
  static const Name kAsked("_asked");
  const auto& [is_ranking, solutions, integer_costs] = source.cast<const Solutions&>();
  auto* result_type = reinterpret_cast<PyTypeObject*>(type.ptr());
  py::list results(solutions.size());
  py::object rows;  // results with equal rows share one array
  for (std::size_t k = 0; k < solutions.size(); ++k) {
    const Solution& solution = solutions[k];
    const py::object result = owned(result_type->tp_alloc(result_type, 0));
    if (k == 0 || solution.rows != solutions[k - 1].rows) {
      rows = read_only_copy<std::int64_t>(solution.rows);
    }
    set_slot(result, kRows, rows);
    set_slot(result, kCols, read_only_copy<std::int64_t>(solution.cols));
    set_slot(result, kTotal, as_number(solution.total, integer_costs[k]));
    set_slot(result, kOptimal, py::bool_(solution.optimal));
    set_slot(result, kSource, source);
    set_slot(result, kProblem, py::int_(k));
    set_slot(result, kAsked, asked);
    results[k] = result;
  }
  return results;
}

void bind_solutions(py::module_& module) {
  py::class_<Solutions>(module, "Solutions", py::is_final())
      .def("results", [](py::handle self, const py::type& type,
                         py::handle asked) { return make_results(self, type, asked); })
      .def("proof", proof)
      .def("stats", stats)
      .def("block_stats", block_stats);
}

}  // namespace sparsekm::bindings
