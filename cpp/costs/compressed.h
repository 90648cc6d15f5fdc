// Sources for SciPy's CSR and CSC arrays. Their rows are the matrix's lines, whichever those are.
#pragma once

#include <utility>

#include "costs/csr.h"
#include "costs/reading.h"

namespace sparsekm {

struct CheckedLines {
  Buffer<Count> starts;
  Extremes extremes;  // unless the costs are integers
};

// Throws unless the structure and the costs are sound.
CheckedLines checked_lines(const CompressedMatrix& matrix, double sign, Context& context);

// Converts each row as it is read.
class CompressedSource final : public Source {
 public:
  CompressedSource(const CompressedMatrix& matrix, const Reading& reading, Buffer<Count> starts)
      : Source(matrix.by_rows ? matrix.rows : matrix.cols,
               matrix.by_rows ? matrix.cols : matrix.rows, starts.back()),
        matrix_(matrix),
        reading_(reading),
        starts_(std::move(starts)) {}

  Row read(Index row, RowSpace& space) const override {
    const Count start = starts_[row];
    const auto size = static_cast<Index>(starts_[row + 1] - start);
    double* costs = room_for(size, space.costs);
    with_type(matrix_.type, [&]<class T>(T) {
      const T* stored = static_cast<const T*>(matrix_.costs) + start;
      std::transform(stored, stored + size, costs, reading_);
    });
    if (!matrix_.wide_indices)
      return {static_cast<const Index*>(matrix_.indices) + start, costs, size};
    Index* cols = room_for(size, space.cols);
    const std::int64_t* stored = static_cast<const std::int64_t*>(matrix_.indices) + start;
    std::transform(stored, stored + size, cols, [](Count col) { return static_cast<Index>(col); });
    return {cols, costs, size};
  }

 private:
  CompressedMatrix matrix_;
  Reading reading_;
  Buffer<Count> starts_;
};

inline SourcePointer compressed_source(const CompressedMatrix& matrix, const Reading& reading,
                                       Context& context) {
  auto [starts, extremes] = checked_lines(matrix, reading.sign, context);
  if (matrix.type == Scalar::kFloat64 && !matrix.wide_indices && reading.sign > 0) {
    return std::make_unique<CsrSource>(
        matrix.by_rows ? matrix.cols : matrix.rows, CsrArrays{std::move(starts), {}, {}, extremes},
        static_cast<const Index*>(matrix.indices), static_cast<const double*>(matrix.costs));
  }
  return std::make_unique<CompressedSource>(matrix, reading, std::move(starts));
}

}  // namespace sparsekm
