#include "bindings/request.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "bindings/arrays.h"
#include "bindings/gil.h"
#include "bindings/scalars.h"

namespace sparsekm::bindings {
namespace {

template <auto kField>
bool into(py::handle value, Request& request) {
  return value.is_none() || read(value, request.*kField);
}

struct Option {
  std::string_view name;
  bool (*read)(py::handle value, Request& request);
};

// An option that is absent or None keeps the default of its field.
constexpr std::array kOptions{
    Option{"maximize", into<&Request::maximize>},
    Option{"method", into<&Request::method>},
    Option{"partial", into<&Request::partial>},
    Option{"cost_limit", into<&Request::cost_limit>},
    Option{"most_pairs", into<&Request::most_pairs>},
    Option{"row_capacity", into<&Request::row_capacity>},
    Option{"col_capacity", into<&Request::col_capacity>},
    Option{"row_minimum", into<&Request::row_minimum>},
    Option{"col_minimum", into<&Request::col_minimum>},
    Option{"unmatched_row_cost", into<&Request::unmatched_row_cost>},
    Option{"unmatched_col_cost", into<&Request::unmatched_col_cost>},
    Option{"start", into<&Request::start>},
    Option{"blocks", into<&Request::blocks>},
    Option{"exact", into<&Request::exact>},
    Option{"bottleneck", into<&Request::bottleneck>},
    Option{"threads", into<&Request::threads>},
    Option{"time_limit", into<&Request::time_limit>},
    Option{"progress", into<&Request::progress>},
};

constexpr std::array<std::pair<std::string_view, Method>, 5> kMethods{{{"auto", Method::kAuto},
                                                                       {"km", Method::kKm},
                                                                       {"skm", Method::kSkm},
                                                                       {"pkm", Method::kPkm},
                                                                       {"spkm", Method::kSpkm}}};

std::optional<Number> as_number(py::handle value) {
  if (const auto real = as_float(value)) return Number{.head = *real};
  const auto rounded = as_rounded_integer(value);
  if (!rounded) return std::nullopt;
  const double head = *rounded;
  if (std::abs(head) < 0x1p53 || std::abs(head) > kWidestInteger) return Number{.head = head};
  const py::object rest = owned(PyNumber_Index(value.ptr())) - py::int_(py::float_(head));
  return Number{.head = head, .tail = py::float_(rest)};
}

template <class T>
bool read_span(py::handle value, std::span<const T>& span) {
  if (!Contiguous<T>::check_(value)) return false;
  const auto array = py::reinterpret_borrow<py::array>(value);
  span = {static_cast<const T*>(array.data()), static_cast<std::size_t>(array.size())};
  return (array.flags() & kAligned) != 0;
}

}  // namespace

Request read_request(const py::dict& options, Request request) {
  for (const auto [key, value] : options) {
    const auto name = key.cast<std::string_view>();
    const auto option = std::ranges::find(kOptions, name, &Option::name);
    if (option == kOptions.end() || !option->read(value, request)) {
      throw py::type_error("the core cannot read the option " + std::string(name));
    }
  }
  return request;
}

bool read(py::handle value, bool& flag) {
  const int truth = exit_safely([&] { return PyObject_IsTrue(value.ptr()); });
  if (truth < 0) throw py::error_already_set();
  flag = truth != 0;
  return true;
}

bool read(py::handle value, int& count) {
  if (!PyLong_Check(value.ptr())) return false;
  const auto integer = as_int64(value);
  if (!integer || *integer < 1 || *integer > kMaxSide) return false;
  count = static_cast<int>(*integer);
  return true;
}

bool read(py::handle value, double& seconds) {
  const auto real = as_float(value);
  if (real) seconds = *real;
  return real.has_value();
}

bool read(py::handle value, Method& method) {
  if (!PyUnicode_Check(value.ptr())) return false;
  const auto named = std::ranges::find(kMethods, value.cast<std::string_view>(),
                                       &std::pair<std::string_view, Method>::first);
  if (named != kMethods.end()) method = named->second;
  return named != kMethods.end();
}

bool read(py::handle value, std::optional<Number>& number) {
  number = as_number(value);
  return number && std::isfinite(number->head);
}

// The rows, columns, row duals and column duals of an earlier answer.
bool read(py::handle value, std::optional<Start>& start) {
  if (!PyTuple_Check(value.ptr()) || py::len(value) != 4) return false;
  const auto arrays = py::reinterpret_borrow<py::tuple>(value);
  Start hint;
  if (!read_span(arrays[0], hint.rows) || !read_span(arrays[1], hint.cols) ||
      !read_span(arrays[2], hint.row_duals) || !read_span(arrays[3], hint.col_duals)) {
    return false;
  }
  if (hint.rows.size() == hint.cols.size()) start = hint;
  return true;
}

bool read(py::handle value, PerMember<double>& places) { return read_span(value, places.values); }

// A head and a tail for each cost.
bool read(py::handle value, PerMember<Number>& costs) {
  std::span<const double> halves;
  if (!read_span(value, halves)) return false;
  costs.values = {reinterpret_cast<const Number*>(halves.data()), halves.size() / 2};
  return true;
}

bool read(py::handle value, py::handle& function) {
  function = value;
  return PyCallable_Check(value.ptr()) != 0;
}

}  // namespace sparsekm::bindings
