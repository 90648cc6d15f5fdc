#include "bindings/shortcut.h"

#include <structmember.h>

#include <cstddef>
#include <new>
#include <optional>
#include <stdexcept>

namespace sparsekm::bindings {
namespace {

// Like any function of a module, it lives until the interpreter exits.
struct Shortcut {
  PyObject head;
  vectorcallfunc vectorcall;
  PyObject* dict;
  PyObject* function;
  PyObject* parameters;  // a tuple of interned names
  Attempt attempt;
};

// Empty for any call that is in doubt. Python interns the keywords that are written in a call.
std::optional<Arguments> arrange(PyObject* parameters, PyObject* const* values,
                                 Py_ssize_t positional, PyObject* keywords) {
  const Py_ssize_t count = PyTuple_GET_SIZE(parameters);
  if (positional > count) return std::nullopt;
  Arguments arguments;
  for (Py_ssize_t k = 0; k < positional; ++k) arguments[k] = values[k];
  for (Py_ssize_t k = 0; keywords != nullptr && k < PyTuple_GET_SIZE(keywords); ++k) {
    PyObject* keyword = PyTuple_GET_ITEM(keywords, k);
    Py_ssize_t place = positional;
    while (place < count && PyTuple_GET_ITEM(parameters, place) != keyword) ++place;
    if (place == count) return std::nullopt;
    arguments[place] = values[positional + k];
  }
  return arguments;
}

PyObject* call(PyObject* object, PyObject* const* values, std::size_t flags, PyObject* keywords) {
  const auto& self = *reinterpret_cast<Shortcut*>(object);
  try {
    if (const auto arguments =
            arrange(self.parameters, values, PyVectorcall_NARGS(flags), keywords)) {
      if (py::object result = self.attempt(*arguments)) return result.release().ptr();
    }
  } catch (py::error_already_set& error) {
    error.restore();
    return nullptr;
  } catch (const std::bad_alloc&) {
    return PyErr_NoMemory();
  } catch (const std::exception& error) {
    PyErr_SetString(PyExc_RuntimeError, error.what());
    return nullptr;
  }
  return PyObject_Vectorcall(self.function, values, flags, keywords);
}

// Having __get__ makes `inspect` and `help` see a routine. Like a builtin, it never binds.
PyObject* get(PyObject* self, PyObject* /*instance*/, PyObject* /*type*/) {
  return Py_NewRef(self);
}

PyObject* repr(PyObject* self) {
  return PyObject_Repr(reinterpret_cast<Shortcut*>(self)->function);
}

PyObject* reduce(PyObject* self, PyObject* /*unused*/) {
  return PyObject_GetAttrString(self, "__qualname__");
}

// NOLINTBEGIN(modernize-avoid-c-arrays,modernize-use-designated-initializers): CPython's tables
PyTypeObject* make_type() {
  static PyMemberDef members[] = {
      {"__vectorcalloffset__", T_PYSSIZET, offsetof(Shortcut, vectorcall), READONLY, nullptr},
      {"__dictoffset__", T_PYSSIZET, offsetof(Shortcut, dict), READONLY, nullptr},
      {}};
  static PyGetSetDef properties[] = {
      {"__dict__", PyObject_GenericGetDict, PyObject_GenericSetDict, nullptr, nullptr}, {}};
  static PyMethodDef methods[] = {{"__reduce__", reduce, METH_NOARGS, nullptr}, {}};
  static PyType_Slot slots[] = {{Py_tp_call, reinterpret_cast<void*>(PyVectorcall_Call)},
                                {Py_tp_descr_get, reinterpret_cast<void*>(get)},
                                {Py_tp_repr, reinterpret_cast<void*>(repr)},
                                {Py_tp_members, members},
                                {Py_tp_getset, properties},
                                {Py_tp_methods, methods},
                                {}};
  static PyType_Spec spec{"sparsekm._core.Shortcut", sizeof(Shortcut), 0,
                          Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_VECTORCALL |
                              Py_TPFLAGS_IMMUTABLETYPE | Py_TPFLAGS_DISALLOW_INSTANTIATION,
                          slots};
  PyObject* type = PyType_FromSpec(&spec);
  if (type == nullptr) throw py::error_already_set();
  return reinterpret_cast<PyTypeObject*>(type);
}
// NOLINTEND(modernize-avoid-c-arrays,modernize-use-designated-initializers)

}  // namespace

py::object with_shortcut(const py::function& function, Attempt attempt,
                         std::initializer_list<const char*> parameters) {
  static PyTypeObject* const kType = make_type();
  const py::object intern = py::module_::import("sys").attr("intern");
  py::list names;
  for (const char* name : parameters) names.append(intern(name));
  auto object = py::reinterpret_steal<py::object>(PyType_GenericAlloc(kType, 0));
  if (!object) throw py::error_already_set();
  auto& self = *reinterpret_cast<Shortcut*>(object.ptr());
  self.vectorcall = call;
  self.function = function.inc_ref().ptr();
  self.parameters = py::tuple(names).release().ptr();
  self.attempt = attempt;
  return object;
}

}  // namespace sparsekm::bindings
