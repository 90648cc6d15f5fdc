// Costs with an offset added for each row and each column, and only the result rounded.
//
// Offsets come in levels, each far smaller than the last. Those of a level are multiples of its
// grid, small enough that a row's plus a column's is exact. A cost is cut into
// its parts on each grid, so that large terms cancel before small ones are added.
#pragma once

#include <vector>

#include "costs/source.h"

namespace sparsekm {

// The nearest multiple of a grid, which is a power of two, for a value of up to 2^51 grids.
inline double round_to(double grid, double value) {
  const double shift = 0x1.8p52 * grid;
  return (value + shift) - shift;
}

struct Offsets {
  double grid;
  double scale;  // what the costs have been multiplied by at this level
  Buffer<double> of_rows;
  Buffer<double> of_cols;
};

class ReducedSource final : public Source {
 public:
  // `remainders` may be null. The scale, a power of two, is that of the result. It may change once
  // on the way there, from that of the first level back to 1.
  ReducedSource(SharedSource rounded, SharedSource remainders, std::vector<Offsets> levels,
                double scale);

  Row read(Index row, RowSpace& space) const override;
  void spread(Index first, Index count, double* out, Count stride, RowSpace& space) const override;
  double cost_at(Index row, Index col, RowSpace& space) const override;

  // Any cost, as if it stood in this row and column. Either may be kNone, which has no offsets.
  [[nodiscard]] double reduce(double cost, Index row, Index col) const;

  [[nodiscard]] const std::vector<Offsets>& levels() const { return levels_; }
  [[nodiscard]] Count entry_work() const override;
  [[nodiscard]] bool is_dense() const override { return rounded_->is_dense(); }

  SourcePointer flipped(Context& context) const override;
  SourcePointer subset(std::span<const Index> rows, std::span<const Index> cols,
                       Context& context) const override;

 private:
  void reduce_row(Index row, const Row& entries, double* out, RowSpace& space) const;

  template <class OffsetAt>
  void reduce_all(const double* costs, Index count, const OffsetAt& offset_at, double* out,
                  double* work) const;

  SharedSource rounded_;
  SharedSource remainders_;
  std::vector<Offsets> levels_;
  double scale_;
};

}  // namespace sparsekm
