// The module itself, and the facts about this build and this machine.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <cstdlib>
#include <string>

#include "bindings/parts.h"
#include "runtime/checks.h"
#include "runtime/control_groups.h"
#include "runtime/threads.h"
#include "simd/dispatch.h"

namespace sparsekm::bindings {
namespace {

#ifdef SPARSEKM_SANITIZE
constexpr bool kSanitized = true;
#else
constexpr bool kSanitized = false;
#endif

void bind_facts(py::module_& module) {
  module.attr("VERSION") = SPARSEKM_VERSION;
  module.attr("COMPILER") = SPARSEKM_COMPILER;
  module.attr("OPENMP") = has_openmp();
  module.attr("CHECKS") = kChecks;
  module.attr("SANITIZED") = kSanitized;
  module.attr("MAX_SIDE") = kMaxSide;
  module.attr("MAX_THREADS") = kMaxThreads;
  module.def("default_threads", default_threads);
  module.def(
      "cpu_quota",
      [](const std::string& root, const std::string& membership) {
        return cpu_quota(ControlGroups(root, membership));
      },
      py::arg("root"), py::arg("membership"));
  module.def(
      "memory_quota",
      [](const std::string& root, const std::string& membership) {
        return ControlGroups(root, membership).memory_bytes();
      },
      py::arg("root"), py::arg("membership"));
  module.def("instruction_set", [] { return kernels().name; });
  module.def("instruction_sets", instruction_sets);
  module.def("use_instruction_set", use_instruction_set, py::arg("name"));
}

// Not left to the first solve: a child forked in the middle of the choice would wait for ever.
void choose_instruction_set() {
  kernels();
  const char* name = std::getenv("SPARSEKM_ISA");  // NOLINT(concurrency-mt-unsafe): at import
  if (name != nullptr && *name != '\0') use_instruction_set(name);
}

}  // namespace
}  // namespace sparsekm::bindings

PYBIND11_MODULE(_core, module, pybind11::mod_gil_not_used()) {
  using namespace sparsekm::bindings;
  module.doc() = "The compiled core of sparsekm. Private: use the names in sparsekm.";
  choose_instruction_set();
  bind_facts(module);
  bind_errors(module);
  bind_crosslinker(module);
  bind_array_likes(module);
  bind_views(module);
  bind_solutions(module);
  bind_solve(module);
  bind_plain_calls(module);
}
