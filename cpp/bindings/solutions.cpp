#include "bindings/solutions.h"

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "bindings/arrays.h"
#include "bindings/parts.h"

namespace sparsekm::bindings {
namespace {

using py::literals::operator""_a;

template <class T, class From>
py::array_t<T> read_only_copy(const std::vector<From>& values) {
  py::array_t<T> array = copy_as<T>(values);
  // pybind11 has no public way to do this but a call into Python, which costs more than the copy.
  // NOLINTNEXTLINE(bugprone-signed-bitwise): NumPy's flags are an int
  py::detail::array_proxy(array.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
  return array;
}

py::object as_number(Number number, bool integer) {
  if (!integer || !std::isfinite(number.head)) return py::float_(number.head + number.tail);
  return py::int_(py::float_(number.head)) + py::int_(py::float_(number.tail));
}

// One of a class's __slots__, which this sets several times faster than a loop in Python could.
class Slot {
 public:
  Slot(const py::type& type, const char* name) : descriptor_(type.attr(name)) {
    if (Py_TYPE(descriptor_.ptr()) != &PyMemberDescr_Type) throw py::type_error("expected a slot");
  }

  void set(py::handle object, py::handle value) const {
    if (PyMemberDescr_Type.tp_descr_set(descriptor_.ptr(), object.ptr(), value.ptr()) != 0) {
      throw py::error_already_set();
    }
  }

 private:
  py::object descriptor_;
};

// An instance of `type` for each answer, with its pairs and total. Equal rows share one array.
py::list results(const Solutions& self, const py::type& type, py::handle source) {
  const Slot rows(type, "rows");
  const Slot cols(type, "cols");
  const Slot total(type, "total");
  const Slot optimal(type, "optimal");
  const Slot its_source(type, "_source");
  const Slot problem(type, "_problem");
  auto* result_type = reinterpret_cast<PyTypeObject*>(type.ptr());
  py::list made(self.solutions.size());
  py::object last_rows;
  for (std::size_t k = 0; k < self.solutions.size(); ++k) {
    const Solution& solution = self.solutions[k];
    const auto result = py::reinterpret_steal<py::object>(result_type->tp_alloc(result_type, 0));
    if (!result) throw py::error_already_set();
    if (k == 0 || solution.rows != self.solutions[k - 1].rows) {
      last_rows = read_only_copy<std::int64_t>(solution.rows);
    }
    rows.set(result, last_rows);
    cols.set(result, read_only_copy<std::int64_t>(solution.cols));
    total.set(result, as_number(solution.total, self.integer_costs[k]));
    optimal.set(result, py::bool_(solution.optimal));
    its_source.set(result, source);
    problem.set(result, py::int_(k));
    made[k] = result;
  }
  return made;
}

py::tuple proof(const Solutions& self, std::size_t problem, bool integer_limit) {
  const Solution& solution = self.solutions.at(problem);
  const bool integer = self.integer_costs[problem] && integer_limit;
  return py::make_tuple(
      as_number(solution.bound, integer),
      py::make_tuple(copy_as<double>(solution.row_duals), copy_as<double>(solution.row_tails)),
      py::make_tuple(copy_as<double>(solution.col_duals), copy_as<double>(solution.col_tails)));
}

py::dict stats(const Solutions& self, std::size_t problem) {
  const Solution& solution = self.solutions.at(problem);
  const Counters& counters = solution.counters;
  return py::dict("arithmetic"_a = solution.arithmetic, "row_scans"_a = counters.row_scans,
                  "searches"_a = counters.searches, "search_steps"_a = counters.search_steps,
                  "bids"_a = counters.bids, "scaling_rounds"_a = counters.scaling_rounds,
                  "rematched"_a = counters.rematched);
}

py::dict block_stats(const Solutions& self, std::size_t problem) {
  const BlockStats& stats = self.solutions.at(problem).block_stats;
  return py::dict("components"_a = stats.components, "blocks"_a = stats.blocks,
                  "breadth_before"_a = stats.breadth_before,
                  "breadth_after"_a = stats.breadth_after,
                  "seconds"_a = py::dict("divide"_a = stats.divide, "solve"_a = stats.solve,
                                         "merge"_a = stats.merge, "repair"_a = stats.repair));
}

}  // namespace

void bind_solutions(py::module_& module) {
  py::class_<Solutions>(module, "Solutions", py::is_final())
      .def("results", results)
      .def("proof", proof)
      .def("stats", stats)
      .def("block_stats", block_stats);
}

}  // namespace sparsekm::bindings
