#include "costs/reduced.h"

#include <array>
#include <utility>

namespace sparsekm {

ReducedSource::ReducedSource(SharedSource rounded, SharedSource remainders,
                             std::vector<Offsets> levels, double scale)
    : Source(rounded->rows(), rounded->cols(), rounded->entries()),
      rounded_(std::move(rounded)),
      remainders_(std::move(remainders)),
      levels_(std::move(levels)),
      scale_(scale) {}

// `out` may be `costs`, and `work` has room for twice the count.
template <class OffsetAt>
void ReducedSource::reduce_all(const double* costs, Index count, const OffsetAt& offset_at,
                               double* out, double* work) const {
  double scale = levels_.empty() ? scale_ : levels_.front().scale;
  if (levels_.size() == 1 && scale == scale_) {  // one addition rounds only its result
    for (Index k = 0; k < count; ++k) out[k] = (scale * costs[k]) + offset_at(levels_.front(), k);
    return;
  }
  double* __restrict sum = work;
  double* __restrict rest = work + count;
  for (Index k = 0; k < count; ++k) {
    sum[k] = 0;
    rest[k] = scale * costs[k];
  }
  const auto rescale_to = [&](double new_scale) {
    if (new_scale == scale) return;
    for (Index k = 0; k < count; ++k) {
      const double lost_to_underflow = costs[k] - (scale * costs[k] / scale);
      sum[k] /= scale;
      rest[k] = (rest[k] / scale) + lost_to_underflow;
    }
    scale = new_scale;
  };
  for (const Offsets& level : levels_) {
    rescale_to(level.scale);
    const double grid = level.grid;
    for (Index k = 0; k < count; ++k) {
      const double part = round_to(grid, rest[k]);
      rest[k] -= part;
      sum[k] = (sum[k] + part) + offset_at(level, k);
    }
  }
  rescale_to(scale_);
  for (Index k = 0; k < count; ++k) {
    const double cost = sum[k] + rest[k];  // NaN if the pair is forbidden
    out[k] = cost < kInfinity ? cost : kInfinity;
  }
}

void ReducedSource::reduce_row(Index row, const Row& entries, double* out, RowSpace& space) const {
  const Index size = entries.size;
  double* work = room_for(2 * Count{size}, space.work);
  const auto reduce_with = [&](const auto& col_at) {
    const auto offset_at = [&](const Offsets& level, Index k) {
      return level.of_rows[row] + level.of_cols[col_at(k)];
    };
    reduce_all(entries.costs, size, offset_at, out, work);
  };
  is_dense() ? reduce_with([](Index k) { return k; })
             : reduce_with([&](Index k) { return entries.cols[k]; });
  if (remainders_) {
    RowSpace own_space;
    const double* remainders = remainders_->read(row, own_space).costs;
    for (Index k = 0; k < size; ++k) out[k] += scale_ * remainders[k];
  }
}

Row ReducedSource::read(Index row, RowSpace& space) const {
  const Row entries = rounded_->read(row, space);
  double* out = room_for(entries.size, space.costs);
  reduce_row(row, entries, out, space);
  return {entries.cols, out, entries.size};
}

void ReducedSource::spread(Index first, Index count, double* out, Count stride,
                           RowSpace& space) const {
  if (!is_dense()) return Source::spread(first, count, out, stride, space);
  for (Index row = first; row < first + count; ++row, out += stride) {
    reduce_row(row, rounded_->read(row, space), out, space);
  }
}

double ReducedSource::cost_at(Index row, Index col, RowSpace& space) const {
  const double cost = reduce(rounded_->cost_at(row, col, space), row, col);
  return remainders_ ? cost + (scale_ * remainders_->cost_at(row, col, space)) : cost;
}

double ReducedSource::reduce(double cost, Index row, Index col) const {
  const auto offset_at = [&](const Offsets& level, Index /*k*/) {
    return (row == kNone ? 0 : level.of_rows[row]) + (col == kNone ? 0 : level.of_cols[col]);
  };
  std::array<double, 2> work{};
  reduce_all(&cost, 1, offset_at, &cost, work.data());
  return cost;
}

Count ReducedSource::entry_work() const {
  return rounded_->entry_work() + std::ssize(levels_) + (rounded_->rows_per_scan() / 4);
}

SourcePointer ReducedSource::flipped(Context& context) const {
  std::vector<Offsets> levels = levels_;
  for (Offsets& level : levels) std::swap(level.of_rows, level.of_cols);
  return std::make_unique<ReducedSource>(rounded_->flipped(context),
                                         remainders_ ? remainders_->flipped(context) : nullptr,
                                         std::move(levels), scale_);
}

SourcePointer ReducedSource::subset(std::span<const Index> rows, std::span<const Index> cols,
                                    Context& context) const {
  if (!is_dense()) return Source::subset(rows, cols, context);
  std::vector<Offsets> levels;
  levels.reserve(levels_.size());
  for (const Offsets& level : levels_) {
    levels.push_back({level.grid, level.scale, chosen_from(level.of_rows, rows),
                      chosen_from(level.of_cols, cols)});
  }
  return std::make_unique<ReducedSource>(
      rounded_->subset(rows, cols, context),
      remainders_ ? remainders_->subset(rows, cols, context) : nullptr, std::move(levels), scale_);
}

}  // namespace sparsekm
