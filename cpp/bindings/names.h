// Looking at Python objects in nanoseconds: by interned names, and without raising errors.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>

#include "bindings/parts.h"

namespace sparsekm::bindings {

// An interned string that lives as long as the process. Keep one in a static.
//
// It is made on first use, and not by the static's initialiser. A thread that waited for another to
// run that would keep free-threaded Python from pausing all threads, and both could hang.
class Name {
 public:
  explicit constexpr Name(const char* text) : text_(text) {}

  [[nodiscard]] PyObject* ptr() const {
    if (PyObject* known = string_.load(std::memory_order_acquire)) return known;
    PyObject* interned = PyUnicode_InternFromString(text_);
    if (interned == nullptr) throw py::error_already_set();
    string_.store(interned, std::memory_order_release);
    return interned;
  }

  // The attribute of this name in a class or its bases, or null. It runs no Python code.
  [[nodiscard]] PyObject* in_class(PyTypeObject* type) const { return _PyType_Lookup(type, ptr()); }
  [[nodiscard]] bool in_class_of(py::handle object) const {
    return in_class(Py_TYPE(object.ptr())) != nullptr;
  }

 private:
  const char* text_;
  mutable std::atomic<PyObject*> string_ = nullptr;
};

}  // namespace sparsekm::bindings
