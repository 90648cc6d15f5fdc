// The options of a call, read from Python. Every way into the core reads them here.
#pragma once

#include <pybind11/pybind11.h>

#include <limits>
#include <optional>

#include "bindings/parts.h"
#include "solvers/options.h"

namespace sparsekm::bindings {

// What the core is asked, and how the call runs. It borrows from the objects that it was read from.
struct Request : Options {
  int threads = 0;
  double time_limit = std::numeric_limits<double>::infinity();
  py::handle progress;
};

// Reads options that the package has checked. Throws for a name or a value that it does not know,
// so that none is ever ignored. They replace those of `request`.
Request read_request(const py::dict& options, Request request = {});

// One reader for each type of option. It returns false for a value that the package must look at.
bool read(py::handle value, bool& flag);
bool read(py::handle value, int& count);
bool read(py::handle value, double& seconds);
bool read(py::handle value, Method& method);
bool read(py::handle value, std::optional<Number>& number);
bool read(py::handle value, std::optional<Start>& start);
bool read(py::handle value, PerMember<double>& places);
bool read(py::handle value, PerMember<Number>& costs);
bool read(py::handle value, py::handle& function);

}  // namespace sparsekm::bindings
