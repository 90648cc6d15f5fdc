// A Python function with a way round it for small problems.
//
// One Python frame and pybind11's dispatch cost as much as solving an 8 x 8 problem. So the two
// drop-in functions are objects that Python calls straight into C++. They answer the plain, small
// calls themselves and hand every other to the function that they wrap, which alone raises errors.
#pragma once

#include <pybind11/pybind11.h>

#include <array>
#include <initializer_list>

#include "bindings/parts.h"

namespace sparsekm::bindings {

// In the order of the function's parameters. One that the call leaves out is null.
using Arguments = std::array<py::handle, 4>;

// Returns the function's result, or a null object to decline.
using Attempt = py::object (*)(const Arguments& arguments);

// The result has a __dict__, for functools.update_wrapper, and pickles by name.
py::object with_shortcut(const py::function& function, Attempt attempt,
                         std::initializer_list<const char*> parameters);

}  // namespace sparsekm::bindings
