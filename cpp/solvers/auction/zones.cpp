#include "solvers/auction/zones.h"

#include <array>
#include <tuple>
#include <utility>

#include "solvers/model/structure.h"

namespace sparsekm {
namespace {

// Each row hangs from one of its columns, and is read when that is reached. This spares the
// transpose that a true band order needs, which would cost more than the zones gain.
class BreadthFirst {
 public:
  explicit BreadthFirst(const State& state)
      : state_(state),
        slots_(state.cols(), kNone),
        first_row_(state.row_of_col),
        next_row_(state.rows(), kNone) {
    rows_.reserve(state.rows());
    cols_.reserve(state.cols());
    for (Index row = 0; row < state.rows(); ++row) {
      if (state.col_of_row[row] >= 0) continue;
      const Row entries = state.lists[row];
      const Index col = entries.size > 0 ? entries.cols[0] : 0;
      next_row_[row] = std::exchange(first_row_[col], row);
    }
  }

  // Returns the slot of each column, and the rows in their order.
  std::pair<Buffer<Index>, Buffer<Index>> run() && {
    for (Index col = 0; col < state_.cols(); ++col) {
      reach(col);
      while (queue_rows()) read_row();
    }
    return {std::move(slots_), std::move(rows_)};
  }

 private:
  static constexpr std::size_t kAhead = 4;  // rows that one fetch from memory takes

  void reach(Index col) {
    if (slots_[col] != kNone) return;
    slots_[col] = static_cast<Index>(cols_.size());
    cols_.push_back(col);
    prefetch(&first_row_[col]);
  }

  // Returns whether any is waiting.
  bool queue_rows() {
    for (; cols_done_ < cols_.size() && rows_.size() < rows_done_ + (6 * kAhead); ++cols_done_) {
      for (Index row = first_row_[cols_[cols_done_]]; row != kNone; row = next_row_[row]) {
        rows_.push_back(row);
        state_.lists.prefetch_place(row);
      }
    }
    return rows_done_ < rows_.size();
  }

  void read_row() {
    if (rows_done_ + (4 * kAhead) < rows_.size()) {
      const Row later = state_.lists[rows_[rows_done_ + (4 * kAhead)]];
      prefetch(later.cols);
      prefetch(later.cols + later.size);
      const Row soon = state_.lists[rows_[rows_done_ + kAhead]];
      for (Index k = 0; k < soon.size; ++k) prefetch(&slots_[soon.cols[k]]);
    }
    const Row entries = state_.lists[rows_[rows_done_++]];
    for (Index k = 0; k < entries.size; ++k) reach(entries.cols[k]);
    state_.context->spend(entries.size + 1);
  }

  const State& state_;
  Buffer<Index> slots_;
  Buffer<Index> first_row_;  // that hangs from each column
  Buffer<Index> next_row_;   // that hangs from the same column
  Buffer<Index> rows_;
  Buffer<Index> cols_;
  std::size_t rows_done_ = 0;
  std::size_t cols_done_ = 0;
};

}  // namespace

Zones::Zones(const State& state) {
  constexpr Index kLeastRows = 1 << 15;
  if (state.rows() < kLeastRows) return;
  if (divide(state.source()) || guess_structure(state) != Structure::kNeighbourhoods) return;
  std::tie(slots_, rows_) = BreadthFirst(state).run();
  divide(state.source());
}

// Rows that lie across a border bid on one thread, and so do those of a zone that has nearly all.
bool Zones::divide(const Source& source) {
  constexpr int kMostZones = 4;  // more would each have too few free rows to prefetch for
  constexpr Count kSample = 127;
  RowSpace space;
  for (count_ = kMostZones; count_ > 1; count_ /= 2) {
    width_ = 1 + (source.cols() / count_);
    std::array<Count, kMostZones + 1> rows{};  // of each zone, and then of none
    for (Count k = 0; k < kSample; ++k) {
      const Row entries = source.read(static_cast<Index>(k * source.rows() / kSample), space);
      ++rows[std::min(zone_of(entries), kMostZones)];
    }
    if (rows.back() <= kSample / 16 && std::ranges::max(rows) <= 3 * kSample / 4) return true;
  }
  count_ = 0;
  return false;
}

int Zones::zone_of(const Row& entries) const {
  if (count_ == 0 || entries.size == 0) return kAcross;
  Index first = slot_of(entries.cols[0]);
  Index last = first;
  for (Index k = 1; k < entries.size; ++k) {
    first = std::min(first, slot_of(entries.cols[k]));
    last = std::max(last, slot_of(entries.cols[k]));
  }
  return first / width_ == last / width_ ? first / width_ : kAcross;
}

}  // namespace sparsekm
