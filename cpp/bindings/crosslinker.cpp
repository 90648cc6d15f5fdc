// The lists behind sparsekm.Crosslinker. Each call is one step under the Crosslinker's lock, so a
// cost always crosses together with its type, which another thread may change between calls.
#include "bindings/crosslinker.h"

#include <pybind11/stl.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "bindings/arrays.h"
#include "bindings/parts.h"
#include "bindings/views.h"

namespace sparsekm::bindings {
namespace {

using Bits = Crosslinker::Bits;
using Entry = Crosslinker::Entry;

// NumPy's kinds name the three types.
Scalar type_of_kind(char kind) {
  if (kind == 'f') return Scalar::kFloat64;
  return kind == 'u' ? Scalar::kUint64 : Scalar::kInt64;
}

char kind_of_type(Scalar type) {
  if (type == Scalar::kFloat64) return 'f';
  return type == Scalar::kUint64 ? 'u' : 'i';
}

// The package checks indices too, but another thread may have resized the matrix since.
Index within(std::int64_t index, Index side) {
  if (index < 0 || index >= side) throw py::index_error("an index is outside the Crosslinker");
  return static_cast<Index>(index);
}

Entry entry_in(const Crosslinker& links, std::int64_t row, std::int64_t col, Bits bits) {
  return {.row = within(row, links.rows()), .col = within(col, links.cols()), .bits = bits};
}

// False, with nothing changed, if the other costs cannot take the type of this one.
bool link(SharedCrosslinker& self, std::int64_t row, std::int64_t col, char kind, Bits bits) {
  return self.edit([&](Crosslinker& links) {
    const Entry entry = entry_in(links, row, col, bits);
    if (!links.convert(type_of_kind(kind))) return false;
    links.link(entry);
    return true;
  });
}

void link_all(SharedCrosslinker& self, const Contiguous<std::int64_t>& rows,
              const Contiguous<std::int64_t>& cols, const Contiguous<Bits>& bits) {
  const Count count = bits.size();
  if (rows.size() != count || cols.size() != count) {
    throw py::value_error("the rows, columns and costs of a Crosslinker differ in length");
  }
  self.edit([&](Crosslinker& links) {
    links.reserve(links.size() + count);
    for (Count k = 0; k < count; ++k) {
      links.link(entry_in(links, rows.data()[k], cols.data()[k], bits.data()[k]));
    }
  });
}

bool unlink(SharedCrosslinker& self, Index row, Index col) {
  return self.edit([&](Crosslinker& links) { return links.unlink(row, col); });
}

void resize(SharedCrosslinker& self, Count rows, Count cols) {
  self.edit([&](Crosslinker& links) { links.resize(checked_side(rows), checked_side(cols)); });
}

py::object find(const SharedCrosslinker& self, Index row, Index col) {
  const auto [bits, type] = self.read(
      [&](const Crosslinker& links) { return std::pair(links.find(row, col), links.type()); });
  if (!bits) return py::none();
  if (type == Scalar::kFloat64) return py::float_(std::bit_cast<double>(*bits));
  return type == Scalar::kUint64 ? py::int_(*bits) : py::int_(std::bit_cast<std::int64_t>(*bits));
}

template <class T, class Field>
py::array gather(const std::vector<Entry>& entries, const Field& field) {
  py::array array = new_array<T>(entries.size());
  std::ranges::transform(entries, static_cast<T*>(array.mutable_data()), field);
  return array;
}

template <class T>
py::array costs_as(const std::vector<Entry>& entries) {
  return gather<T>(entries, [](const Entry& entry) { return std::bit_cast<T>(entry.bits); });
}

std::pair<Index, Index> shape_of(const Crosslinker& links) { return {links.rows(), links.cols()}; }

// The rows, columns and costs of the entries that `list` gives, and the shape of their matrix.
template <class List>
py::tuple as_arrays(const SharedCrosslinker& self, const List& list) {
  const auto [entries, type, shape] = self.read([&](const Crosslinker& links) {
    return std::tuple(list(links), links.type(), shape_of(links));
  });
  const py::array costs = type == Scalar::kFloat64  ? costs_as<double>(entries)
                          : type == Scalar::kUint64 ? costs_as<std::uint64_t>(entries)
                                                    : costs_as<std::int64_t>(entries);
  return py::make_tuple(gather<std::int64_t>(entries, &Entry::row),
                        gather<std::int64_t>(entries, &Entry::col), costs, shape);
}

py::tuple all_entries(const SharedCrosslinker& self) {
  return as_arrays(self, std::mem_fn(&Crosslinker::entries));
}

py::tuple row_entries(const SharedCrosslinker& self, Index row) {
  return as_arrays(self, [&](const Crosslinker& links) {
    std::vector<Entry> entries;
    links.walk_row(within(row, links.rows()), [&](Index col, Bits bits) {
      entries.push_back({.row = row, .col = col, .bits = bits});
    });
    return entries;
  });
}

py::tuple col_entries(const SharedCrosslinker& self, Index col) {
  return as_arrays(self, [&](const Crosslinker& links) {
    std::vector<Entry> entries;
    links.walk_col(within(col, links.cols()), [&](Index row, Bits bits) {
      entries.push_back({.row = row, .col = col, .bits = bits});
    });
    return entries;
  });
}

}  // namespace

Loan::Loan(const SharedCrosslinker& lender) {
  auto& [mutex, records] = ledger();
  const std::scoped_lock lock(mutex, lender.state_->mutex);
  record_ = records.insert(records.end(),
                           {.borrower = std::this_thread::get_id(), .lender = lender.state_});
  ++lender.state_->loans;
}

Loan::~Loan() {
  auto& [mutex, records] = ledger();
  const std::scoped_lock lock(mutex);
  --record_->lender->loans;
  records.erase(record_);
}

void Loan::end_those_of_other_threads() {
  ledger().records.remove_if([](const Record& record) {
    const bool is_lost = record.borrower != std::this_thread::get_id();
    if (is_lost) --record.lender->loans;
    return is_lost;
  });
}

// Never destroyed, since a daemon thread may still be solving while the process exits.
Loan::Ledger& Loan::ledger() {
  static auto* const kLedger = new Ledger;
  return *kLedger;
}

void bind_crosslinker(py::module_& module) {
  if (const py::module_ os = py::module_::import("os"); py::hasattr(os, "register_at_fork")) {
    os.attr("register_at_fork")(py::arg("after_in_child") =
                                    py::cpp_function(Loan::end_those_of_other_threads));
  }
  using Self = SharedCrosslinker;
  py::class_<Self>(module, "Links", py::is_final())
      .def(py::init([](Count rows, Count cols, char kind) {
        return Self(checked_side(rows), checked_side(cols), type_of_kind(kind));
      }))
      .def_property_readonly("shape", [](const Self& self) { return self.read(shape_of); })
      .def_property_readonly(
          "size", [](const Self& self) { return self.read(std::mem_fn(&Crosslinker::size)); })
      .def_property_readonly(
          "kind",
          [](const Self& self) { return kind_of_type(self.read(std::mem_fn(&Crosslinker::type))); })
      .def("find", find)
      .def("entries", all_entries)
      .def("row_entries", row_entries)
      .def("col_entries", col_entries)
      .def("link", link)
      .def("link_all", link_all)
      .def("unlink", unlink)
      .def("resize", resize);
}

}  // namespace sparsekm::bindings
