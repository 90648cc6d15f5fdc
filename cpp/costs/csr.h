// A source in compressed rows, which it borrows from the caller or builds from another source.
#pragma once

#include <numeric>
#include <utility>

#include "costs/source.h"

namespace sparsekm {

struct CsrArrays {
  Buffer<Count> starts;
  Buffer<Index> cols;
  Buffer<double> costs;
  std::optional<Extremes> extremes = std::nullopt;  // of the costs, if they are known
};

class CsrSource final : public Source {
 public:
  // Borrowed columns or costs take the place of those in `arrays`.
  CsrSource(Index cols, CsrArrays arrays, const Index* borrowed_cols = nullptr,
            const double* borrowed_costs = nullptr)
      : Source(static_cast<Index>(arrays.starts.size() - 1), cols, arrays.starts.back()),
        arrays_(std::move(arrays)),
        csr_{arrays_.starts.data(), borrowed_cols != nullptr ? borrowed_cols : arrays_.cols.data(),
             borrowed_costs != nullptr ? borrowed_costs : arrays_.costs.data()} {}

  Row read(Index row, RowSpace& /*space*/) const override { return csr_[row]; }
  [[nodiscard]] Csr csr() const override { return csr_; }
  [[nodiscard]] std::optional<Extremes> known_extremes() const override { return arrays_.extremes; }

 private:
  CsrArrays arrays_;
  Csr csr_;
};

// The given rows, with each column renamed to new_col(row, col, cost), or left out if that is
// kNone.
template <class NewCol>
SourcePointer extract(const Source& source, std::span<const Index> rows, Index cols,
                      const NewCol& new_col, Context& context) {
  constexpr std::size_t kAhead = 8;
  const Csr csr = source.csr();
  CsrArrays arrays;
  RowSpace space;
  arrays.starts.resize(rows.size() + 1);
  arrays.starts[0] = 0;
  const Count per_row = source.is_dense() ? 1 : source.entries() / std::max(source.rows(), 1);
  const Count expected = std::ssize(rows) * (1 + per_row);
  arrays.cols.reserve(expected);
  arrays.costs.reserve(expected);
  Count size = 0;
  for (std::size_t k = 0; k < rows.size(); ++k) {
    if (csr.starts != nullptr && k + (2 * kAhead) < rows.size()) {
      prefetch(csr.starts + rows[k + (2 * kAhead)]);
      prefetch_row(csr[rows[k + kAhead]]);
    }
    const Row row = source.read(rows[k], space);
    Index* kept_cols = room_for(size + row.size, arrays.cols);
    double* kept_costs = room_for(size + row.size, arrays.costs);
    row.for_each([&](Index col, double cost) {
      kept_cols[size] = new_col(rows[k], col, cost);
      kept_costs[size] = cost;
      size += kept_cols[size] == kNone ? 0 : 1;
    });
    arrays.starts[k + 1] = size;
    context.spend(row.size + 1);
  }
  return std::make_unique<CsrSource>(cols, std::move(arrays));
}

inline SourcePointer transpose(const Source& source, Context& context) {
  constexpr Count kAhead = 16;
  CsrArrays arrays;
  RowSpace space;
  // Column c is counted at c + 2 and filled from c + 1, which leaves its start at c.
  arrays.starts.assign(source.cols() + 2, 0);
  Count* next = arrays.starts.data() + 1;
  for (Index row = 0; row < source.rows(); ++row) {
    const Row entries = source.read(row, space);
    for (Index k = 0; k < entries.size; ++k) ++next[entries.cols[k] + 1];
    context.spend(entries.size + 1);
  }
  std::partial_sum(arrays.starts.begin(), arrays.starts.end(), arrays.starts.begin());
  arrays.cols.resize(arrays.starts.back());
  arrays.costs.resize(arrays.starts.back());
  arrays.starts.pop_back();
  const Csr csr = source.csr();
  for (Index row = 0; row < source.rows(); ++row) {
    const Row entries = source.read(row, space);
    for (Index k = 0; k < entries.size; ++k) {
      if (csr.starts != nullptr && csr.starts[row] + k + (2 * kAhead) < source.entries()) {
        prefetch(next + entries.cols[k + (2 * kAhead)]);
        prefetch(arrays.cols.data() + next[entries.cols[k + kAhead]]);
        prefetch(arrays.costs.data() + next[entries.cols[k + kAhead]]);
      }
      const Count place = next[entries.cols[k]]++;
      arrays.cols[place] = row;
      arrays.costs[place] = entries.costs[k];
    }
    context.spend(entries.size + 1);
  }
  return std::make_unique<CsrSource>(source.rows(), std::move(arrays));
}

}  // namespace sparsekm
