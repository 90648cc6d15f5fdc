// One-dimensional NumPy arrays, in and out.
#pragma once

#include <pybind11/numpy.h>

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "bindings/parts.h"

namespace sparsekm::bindings {

// An argument that pybind11 converts to contiguous, aligned elements of T, if it is not that
// already. Buffers that come with a pickle may lie anywhere.
inline constexpr int kAligned = py::detail::npy_api::NPY_ARRAY_ALIGNED_;
template <class T>
using Contiguous = py::array_t<T, py::array::c_style + py::array::forcecast + kAligned>;

template <class T>
std::span<const T> span_of(const Contiguous<T>& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

// pybind11's constructors allocate a shape and strides, which shows in a call of one microsecond.
template <class T>
py::array_t<T> new_array(Py_intptr_t length) {
  const auto& numpy = py::detail::npy_api::get();
  PyObject* array =
      numpy.PyArray_NewFromDescr_(numpy.PyArray_Type_, py::dtype::of<T>().release().ptr(), 1,
                                  &length, nullptr, nullptr, 0, nullptr);
  if (array == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::array_t<T>>(array);
}

template <class T, class From>
py::array_t<T> copy_as(const std::vector<From>& values) {
  py::array_t<T> array = new_array<T>(std::ssize(values));
  std::copy(values.begin(), values.end(), array.mutable_data());
  return array;
}

}  // namespace sparsekm::bindings
