// NumPy arrays, in and out.
#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <array>
#include <vector>

#include "bindings/parts.h"

namespace sparsekm::bindings {

// An argument that pybind11 converts to contiguous, aligned elements of T, if it is not that
// already. Buffers that come with a pickle may lie anywhere.
inline constexpr int kAligned = py::detail::npy_api::NPY_ARRAY_ALIGNED_;
template <class T>
using Contiguous = py::array_t<T, py::array::c_style + py::array::forcecast + kAligned>;

// NumPy's C API, as pybind11 has loaded it.
inline const py::detail::npy_api& numpy() { return py::detail::npy_api::get(); }

inline bool is_array(py::handle object) { return numpy().PyArray_Check_(object.ptr()); }

// pybind11's constructors allocate a shape and strides, which shows in a call of one microsecond.
template <class T, class... Sides>
py::array new_array(Sides... sides) {
  const std::array shape{static_cast<Py_intptr_t>(sides)...};
  PyObject* array =
      numpy().PyArray_NewFromDescr_(numpy().PyArray_Type_, py::dtype::of<T>().release().ptr(),
                                    sizeof...(sides), shape.data(), nullptr, nullptr, 0, nullptr);
  if (array == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::array>(array);
}

template <class T>
T* data_of(py::array& array) {
  return static_cast<T*>(array.mutable_data());
}

// Quicker than make_tuple, which converts.
template <class... Objects>
py::tuple pack(const Objects&... objects) {
  PyObject* tuple = PyTuple_Pack(sizeof...(objects), objects.ptr()...);
  if (tuple == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::tuple>(tuple);
}

template <class T, class From>
py::array copy_as(const std::vector<From>& values) {
  py::array array = new_array<T>(values.size());
  std::ranges::copy(values, data_of<T>(array));
  return array;
}

}  // namespace sparsekm::bindings
