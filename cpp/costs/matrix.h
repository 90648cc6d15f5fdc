// The caller's costs, as views on memory that the caller owns and that is never written.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <variant>

#include "runtime/types.h"
#include "simd/kernels.h"

namespace sparsekm {

class Crosslinker;

// Any strides, counted in elements. Elements are aligned and in the machine's byte order.
struct DenseMatrix {
  const void* costs;
  Scalar type;
  Index rows;
  Index cols;
  std::ptrdiff_t row_stride;
  std::ptrdiff_t col_stride;

  [[nodiscard]] DenseMatrix transposed() const {
    return {costs, type, cols, rows, col_stride, row_stride};
  }

  // Solvers take the shorter side as their rows, and a square matrix the way that it lies in
  // memory.
  [[nodiscard]] bool is_best_transposed() const {
    return rows == cols ? row_stride == 1 && col_stride != 1 : rows > cols;
  }
};

// CSR or CSC. Nothing in the arrays is trusted, except that `starts` has one more element than
// there are lines, and that `costs` and `indices` have at least `capacity`.
struct CompressedMatrix {
  const void* costs;
  Scalar type;
  Index rows;
  Index cols;
  bool by_rows;
  bool wide_indices;  // `starts` and `indices` are both int64, or both int32
  const void* starts;
  const void* indices;
  Count capacity;
};

// The cost of a pair is scale * metric(row point, column point), and must be finite. Each cloud is
// a C-order array with one point a line.
struct PointMatrix {
  const double* row_points;
  const double* col_points;
  Index rows;
  Index cols;
  Index dimensions;
  Metric metric;
  double scale;
};

using Matrix = std::variant<DenseMatrix, CompressedMatrix, PointMatrix, const Crosslinker*>;

// A NaN, or an infinity that would be better than every cost.
class InvalidEntry : public std::invalid_argument {
 public:
  InvalidEntry() : std::invalid_argument("matrix contains invalid numeric entries") {}
};

// A sound CompressedMatrix whose indices do not ascend strictly, so that it may hold duplicates.
class NotCanonical : public std::invalid_argument {
 public:
  NotCanonical() : std::invalid_argument("the sparse matrix has unsorted or repeated indices") {}
};

// Calls visit(T{}) with the C++ type of an element.
template <class Visit>
auto with_type(Scalar type, const Visit& visit) {
  switch (type) {
    case Scalar::kFloat32:
      return visit(float{});
    case Scalar::kFloat64:
      return visit(double{});
    case Scalar::kInt32:
      return visit(std::int32_t{});
    case Scalar::kInt64:
      return visit(std::int64_t{});
    default:
      return visit(std::uint64_t{});
  }
}

inline bool is_integer(Scalar type) { return type >= Scalar::kInt32; }

}  // namespace sparsekm
