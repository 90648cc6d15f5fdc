#include "solvers/model/job.h"

namespace sparsekm {

Buffer<double> Job::paid(std::span<const Index> col_of_row,
                         std::span<const Index> row_of_col) const {
  Buffer<double> amounts;
  amounts.reserve(col_of_row.size());
  RowSpace space;
  for (Index row = 0; const Index col : col_of_row) {
    const double cost = col < 0 ? unmatched_row(row).head : source().cost_at(row, col, space);
    if (cost < kInfinity) amounts.push_back(cost);
    ++row;
  }
  for (Index col = 0; terms != nullptr && col < terms->cols.count; ++col) {
    const double cost = unmatched_col(col).head;
    if (row_of_col[col] == kNone && cost != 0 && cost < kInfinity) amounts.push_back(cost);
  }
  return amounts;
}

}  // namespace sparsekm
