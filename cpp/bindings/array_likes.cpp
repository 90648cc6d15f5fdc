#include "bindings/array_likes.h"

#include <pybind11/stl.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "bindings/arrays.h"
#include "bindings/gil.h"
#include "bindings/names.h"
#include "bindings/scalars.h"

namespace sparsekm::bindings {
namespace {

constexpr double kExactInDouble = 0x1p53;  // as is every integer below it

bool is_sequence(py::handle object) {
  return PyList_Check(object.ptr()) || PyTuple_Check(object.ptr());
}

// The items of a list or a tuple. In free-threaded Python, another thread could free a list's items
// while they are read, so there they come from a copy.
class Items {
 public:
  explicit Items(py::handle sequence) : sequence_(sequence) {
#ifdef Py_GIL_DISABLED
    if (PyList_Check(sequence.ptr())) sequence_ = copy_ = owned(PyList_AsTuple(sequence.ptr()));
#endif
  }

  [[nodiscard]] Py_ssize_t size() const { return PySequence_Fast_GET_SIZE(sequence_.ptr()); }
  [[nodiscard]] PyObject** begin() const { return PySequence_Fast_ITEMS(sequence_.ptr()); }
  [[nodiscard]] PyObject** end() const { return begin() + size(); }

 private:
  py::handle sequence_;
  py::object copy_;
};

// `_mask` is what numpy.ma.getmask reads: an array, or a false scalar.
bool may_be_masked(py::handle object) {
  static const Name kMask("_mask");
  if (Py_TYPE(object.ptr()) == numpy().PyArray_Type_ || !is_array(object)) return false;
  if (PyObject_HasAttr(object.ptr(), kMask.ptr()) == 0) return false;
  const py::object mask = object.attr(kMask.ptr());
  if (!is_array(mask)) return as_int64(mask) != 0;
  const auto bytes = py::reinterpret_borrow<py::array>(mask);
  if ((bytes.flags() & (py::array::c_style | py::array::f_style)) == 0) return true;
  const auto* first = static_cast<const char*>(bytes.data());
  return std::any_of(first, first + bytes.nbytes(), [](char byte) { return byte != 0; });
}

// Floats of this size may be integers that were rounded.
bool is_large(double value) { return std::abs(value) >= kExactInDouble && std::isfinite(value); }

// Among integers, the package turns an infinity into a mask.
bool could_be_integers(std::span<const double> values) {
  return std::ranges::all_of(values, [](double value) {
    return std::isinf(value) || (std::abs(value) <= 0x1p64 && value == std::trunc(value));
  });
}

template <class T>
std::span<const T> values_of(const py::array& array) {
  return {static_cast<const T*>(array.data()), static_cast<std::size_t>(array.size())};
}

// Empty if `read` is, for any entry, or if another thread has changed the length of a row.
template <class T, class Read>
std::optional<py::array> filled(const Items& rows, Py_intptr_t cols, const Read& read) {
  if (const Items row(*rows.begin()); row.size() != cols || !read(*row.begin()))
    return std::nullopt;
  py::array array = new_array<T>(rows.size(), cols);
  T* out = data_of<T>(array);
  for (PyObject* row : rows) {
    const Items numbers(row);
    if (numbers.size() != cols) return std::nullopt;
    for (PyObject* number : numbers) {
      const std::optional<T> value = read(number);
      if (!value) return std::nullopt;
      *out++ = *value;
    }
  }
  return array;
}

std::optional<std::int64_t> as_whole(py::handle number) {
  const auto real = as_float(number);
  if (!real) return as_int64(number);
  const bool whole = std::abs(*real) < 0x1p63 && *real == std::trunc(*real);
  return whole ? std::optional(static_cast<std::int64_t>(*real)) : std::nullopt;
}

// Floats, unless they would round an integer where integers could hold every cost.
std::optional<py::array> filled_from_mixed(const Items& rows, Py_intptr_t cols) {
  bool rounds = false;
  auto floats = filled<double>(rows, cols, [&](py::handle number) {
    if (const auto real = as_float(number)) return real;
    const auto rounded = as_rounded_integer(number);
    if (rounded && is_large(*rounded)) {
      const bool fits = std::abs(*rounded) < 0x1p63;
      rounds = rounds || !fits || as_int64(number) != static_cast<std::int64_t>(*rounded);
    }
    return rounded;
  });
  if (!floats || !rounds || !could_be_integers(values_of<double>(*floats))) return floats;
  return filled<std::int64_t>(rows, cols, as_whole);
}

std::optional<py::array> from_lists(py::handle lists) {
  const Items rows(lists);
  if (rows.size() == 0 || !std::ranges::all_of(rows, is_sequence)) return std::nullopt;
  const Py_ssize_t cols = Py_SIZE(*rows.begin());
  const auto is_ragged = [&](py::handle row) { return Py_SIZE(row.ptr()) != cols; };
  if (std::ranges::any_of(rows, is_ragged)) return std::nullopt;
  if (cols == 0) return new_array<double>(rows.size(), cols);
  if (auto integers = filled<std::int64_t>(rows, cols, as_int64)) return integers;
  return filled_from_mixed(rows, cols);
}

// A sparse array may offer __array__ too, which would turn absent pairs into zeros.
bool offers_dense_array(py::handle cost) {
  static const Name kArray("__array__");
  static const Name kInterface("__array_interface__");
  static const Name kStoredCount("nnz");
  if (is_sequence(cost)) {
    return std::ranges::none_of(
        Items(cost), [](py::handle row) { return is_sequence(row) || may_be_masked(row); });
  }
  if (kArray.in_class_of(cost)) return !kStoredCount.in_class_of(cost);
  return PyObject_CheckBuffer(cost.ptr()) != 0 ||
         exit_safely([&] { return PyObject_HasAttr(cost.ptr(), kInterface.ptr()); }) != 0;
}

// The package meets any error again, and explains it.
py::object convert(py::handle cost) {
  static const Name kToNumpy("to_numpy");
  static const Name kColumns("columns");
  // NumPy's own probing of a DataFrame takes 30 times as long as its to_numpy.
  const bool is_frame = kToNumpy.in_class_of(cost) && kColumns.in_class_of(cost);
  PyObject* array = exit_safely([&] {
    return is_frame ? PyObject_CallMethodNoArgs(cost.ptr(), kToNumpy.ptr())
                    : numpy().PyArray_FromAny_(cost.ptr(), nullptr, 0, 0, 0, nullptr);
  });
  if (array != nullptr || PyErr_ExceptionMatches(PyExc_Exception) == 0) return owned(array);
  PyErr_Clear();
  return py::none();
}

// Lines of different types meet in float64, which rounds large integers.
bool may_have_rounded(py::handle cost, const py::array& array) {
  static const Name kDtype("dtype");
  if (!is_sequence(cost) && kDtype.in_class_of(cost)) return false;
  if (!py::isinstance<py::array_t<double>>(array)) return false;
  const auto is_float64 = [](py::handle row) { return py::isinstance<py::array_t<double>>(row); };
  if (is_sequence(cost) && std::ranges::all_of(Items(cost), is_float64)) return false;
  const int flags = array.flags();
  // What NumPy or pandas has just put together lies in one piece.
  if ((flags & (py::array::c_style | py::array::f_style)) == 0) return false;
  if ((flags & kAligned) == 0) return false;
  const std::span values = values_of<double>(array);
  return could_be_integers(values) && std::ranges::any_of(values, is_large);
}

}  // namespace

std::optional<py::array> plain_array(py::handle cost) {
  if (is_array(cost)) {
    if (may_be_masked(cost)) return std::nullopt;
    return py::reinterpret_borrow<py::array>(cost);
  }
  return is_sequence(cost) ? from_lists(cost) : std::nullopt;
}

std::optional<py::array> converted_array(py::handle cost) {
  if (auto plain = plain_array(cost)) return plain;
  if (is_array(cost) || !offers_dense_array(cost)) return std::nullopt;
  std::optional<py::array> array = plain_array(convert(cost));
  if (!array || array->ndim() != 2) return std::nullopt;
  if (array->dtype().kind() == 'O') return from_lists(array->attr("tolist")());
  return may_have_rounded(cost, *array) ? std::nullopt : array;
}

void bind_array_likes(py::module_& module) { module.def("plain_array", plain_array); }

}  // namespace sparsekm::bindings
