#include "bindings/errors.h"

#include <exception>
#include <new>
#include <stdexcept>

#include "bindings/arrays.h"
#include "costs/matrix.h"
#include "runtime/memory.h"
#include "solvers/batch.h"
#include "solvers/options.h"

namespace sparsekm::bindings {
namespace {

// Found without an import, which could run Python code.
py::handle core_module;

py::object core_type(const char* name) { return core_module.attr(name); }

py::object to_python_with_problem(const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const ProblemFailed& failed) {
    py::object error = to_python(failed.cause);
    error.attr("problem") = failed.problem;
    return error;
  } catch (const std::exception&) {
    return to_python(thrown);
  }
}

}  // namespace

py::object to_python(const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Infeasible& infeasible) {
    py::object error = core_type("Infeasible")(infeasible.what());
    error.attr("rows") = copy_as<std::int64_t>(infeasible.rows);
    error.attr("cols") = copy_as<std::int64_t>(infeasible.cols);
    const auto& shortage = infeasible.shortage;
    error.attr("shortage") = py::none();
    if (shortage)
      error.attr("shortage") =
          py::make_tuple(shortage->of_rows, shortage->needed, shortage->offered);
    return error;
  } catch (const InvalidEntry& invalid) {
    return core_type("InvalidEntry")(invalid.what());
  } catch (const NotCanonical& unsorted) {
    return core_type("NotCanonical")(unsorted.what());
  } catch (const std::invalid_argument& invalid) {
    return py::handle(PyExc_ValueError)(invalid.what());
  } catch (const TooLarge& large) {
    return py::handle(PyExc_MemoryError)(large.what());
  } catch (const std::bad_alloc&) {
    return py::handle(PyExc_MemoryError)("there is not enough memory for this problem");
  }
}

void bind_errors(py::module_& module) {
  core_module = module.inc_ref();
  py::exception<Infeasible>(module, "Infeasible", PyExc_ValueError).release();
  py::exception<InvalidEntry>(module, "InvalidEntry", PyExc_ValueError).release();
  py::exception<NotCanonical>(module, "NotCanonical", PyExc_ValueError).release();
  py::register_local_exception_translator(
      // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
      [](std::exception_ptr thrown) { set_error(to_python_with_problem(thrown)); });
}

}  // namespace sparsekm::bindings
