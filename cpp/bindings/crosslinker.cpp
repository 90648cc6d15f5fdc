// The lists behind sparsekm.Crosslinker. Costs cross as bits, and Python knows what they mean.
#include "bindings/crosslinker.h"

#include <pybind11/stl.h>

#include <cstdint>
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

void link(SharedCrosslinker& self, std::int64_t row, std::int64_t col, Bits bits) {
  Crosslinker& links = self.edit();
  links.link({.row = within(row, links.rows()), .col = within(col, links.cols()), .bits = bits});
}

void link_all(SharedCrosslinker& self, const Contiguous<std::int64_t>& rows,
              const Contiguous<std::int64_t>& cols, const Contiguous<Bits>& bits) {
  const Count count = bits.size();
  if (rows.size() != count || cols.size() != count) {
    throw py::value_error("the rows, columns and costs of a Crosslinker differ in length");
  }
  self.edit().reserve(self.read().size() + count);
  for (Count k = 0; k < count; ++k) link(self, rows.data()[k], cols.data()[k], bits.data()[k]);
}

template <class T, class Field>
py::array_t<T> gather(const std::vector<Entry>& entries, Field Entry::* field) {
  py::array_t<T> array = new_array<T>(std::ssize(entries));
  T* out = array.mutable_data();
  for (const Entry& entry : entries) *out++ = entry.*field;
  return array;
}

py::tuple as_arrays(const std::vector<Entry>& entries) {
  return py::make_tuple(gather<std::int64_t>(entries, &Entry::row),
                        gather<std::int64_t>(entries, &Entry::col),
                        gather<Bits>(entries, &Entry::bits));
}

py::tuple row_entries(const SharedCrosslinker& self, Index row) {
  std::vector<Entry> entries;
  self.read().walk_row(within(row, self.read().rows()), [&](Index col, Bits bits) {
    entries.push_back({.row = row, .col = col, .bits = bits});
  });
  return as_arrays(entries);
}

py::tuple col_entries(const SharedCrosslinker& self, Index col) {
  std::vector<Entry> entries;
  self.read().walk_col(within(col, self.read().cols()), [&](Index row, Bits bits) {
    entries.push_back({.row = row, .col = col, .bits = bits});
  });
  return as_arrays(entries);
}

}  // namespace

void bind_crosslinker(py::module_& module) {
  using Self = SharedCrosslinker;
  py::class_<Self>(module, "Links", py::is_final())
      .def(py::init([](Count rows, Count cols, char kind) {
        return Self(checked_side(rows), checked_side(cols), type_of_kind(kind));
      }))
      .def_property_readonly(
          "shape",
          [](const Self& self) { return py::make_tuple(self.read().rows(), self.read().cols()); })
      .def_property_readonly("size", [](const Self& self) { return self.read().size(); })
      .def_property_readonly("kind",
                             [](const Self& self) { return kind_of_type(self.read().type()); })
      .def("find",
           [](const Self& self, Index row, Index col) { return self.read().find(row, col); })
      .def("entries", [](const Self& self) { return as_arrays(self.read().entries()); })
      .def("row_entries", row_entries)
      .def("col_entries", col_entries)
      .def("link", link)
      .def("link_all", link_all)
      .def("unlink", [](Self& self, Index row, Index col) { return self.edit().unlink(row, col); })
      .def("convert", [](Self& self, char kind) { return self.edit().convert(type_of_kind(kind)); })
      .def("resize", [](Self& self, Count rows, Count cols) {
        self.edit().resize(checked_side(rows), checked_side(cols));
      });
}

}  // namespace sparsekm::bindings
