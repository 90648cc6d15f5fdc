#include "costs/whole_rows.h"

#include <bit>

#include "costs/shortlists.h"

namespace sparsekm {
namespace {

// The cache holds 4 MB, or 64 MB where a row takes far longer to read than to search, as one that
// lies across memory does. Only the rows that are asked for take up memory.
constexpr Count kCachedEntries = 1 << 19;
constexpr Count kCachedSlowEntries = 1 << 23;

constexpr Count kNearEntries = 1 << 13;  // stay in cache, so rows across memory may be read singly

constexpr Index kNarrowRow = 64;  // the widest vectors slow the clock by more than they gain
constexpr Count kStepWork = 8;    // a kernel call and its latency, in entries searched

}  // namespace

WholeRows::WholeRows(const Source& source)
    : source_(&source),
      kernels_(source.cols() <= kNarrowRow ? &kernels_for_short_rows() : &sparsekm::kernels()),
      length_((source.cols() + kPadding - 1) / kPadding * kPadding),
      stride_(source.cols()) {
  const InPlace* stored = source.in_place();
  if (stored != nullptr && stored->matrix.type == Scalar::kFloat64 && stored->sign > 0 &&
      stored->matrix.col_stride == 1 && stored->matrix.row_stride == source.cols() && length_ > 0) {
    // The start of the next rows serves as padding, so the last rows may have none.
    in_place_ = static_cast<const double*>(stored->matrix.costs);
    rows_in_place_ = source.rows() - ((length_ - 1) / source.cols());
    rows_in_place_ = std::max(rows_in_place_, 0);
  }
  const auto left = static_cast<std::uint32_t>(source.rows() - rows_in_place_);
  std::uint32_t slots = std::bit_ceil(left);
  if (Count{left} * length_ > kCachedEntries) {
    const bool is_slow = source.rows_per_scan() * source.entry_work() > 2;
    const Count room = is_slow ? kCachedSlowEntries : kCachedEntries;
    keeps_all_ = Count{left} * length_ <= room;
    if (!keeps_all_) slots = std::bit_floor<std::uint32_t>(std::max<Count>(room / length_, 1));
  }
  slot_mask_ = static_cast<Index>(slots - 1);
}

Count WholeRows::row_work() const {
  const Count pass = kStepWork + (length_ / kScanSpeedup);
  if (keeps_all()) return pass;
  return pass +
         (Count{length_} * source_->rows_per_scan() * source_->entry_work() / (2 * kScanSpeedup));
}

const double* WholeRows::convert(Index row) {
  if (row_in_slot_.empty()) {
    row_in_slot_.assign(std::min(slot_mask_ + 1, source_->rows()), kNone);
    cache_.resize(row_in_slot_.size() * length_);
  }
  const Index together =
      source_->entries() <= kNearEntries ? 1 : std::min(source_->rows_per_scan(), slot_mask_ + 1);
  const Index first = row & -together;
  const Index count = std::min(together, source_->rows() - first);
  for (Index next = first; next < first + count; ++next) {
    row_in_slot_[next & slot_mask_] = next;
    std::fill_n(slot_of(next) + length_ - kPadding, kPadding, 0);
  }
  source_->spread(first, count, slot_of(first), length_, space_);
  return slot_of(row);
}

double WholeRows::find_minima(double* minima, Index* cols) {
  const Index rows = source_->rows();
  Scan scan{.costs = nullptr,
            .length = source_->cols(),
            .rows = 1,
            .stride = 0,
            .factor = 1,
            .prices = nullptr,
            .first = 0,
            .aim = 1,
            .most = 1,
            .cutoff = kInfinity};
  bool moderate = true;
  if (const InPlace* stored = source_->in_place(); stored != nullptr) {
    const TypedKernels& typed = kernels_->typed[static_cast<int>(stored->matrix.type)];
    const bool along = stored->matrix.col_stride == 1;
    scan.costs = stored->matrix.costs;
    scan.rows = rows;
    scan.stride = along ? stored->matrix.row_stride : stored->matrix.col_stride;
    scan.factor = stored->sign;
    moderate = (along ? typed.minima_along : typed.minima_across)(scan, minima, cols);
  } else {
    const TypedKernels& typed = kernels_->typed[static_cast<int>(Scalar::kFloat64)];
    for (Index row = 0; row < rows; ++row) {
      scan.costs = (*this)[row];
      scan.first = row;
      moderate &= typed.minima_along(scan, minima + row, cols + row);
    }
  }
  if (moderate &&
      std::all_of(minima, minima + rows, [](double least) { return least >= -kExactCeiling; })) {
    return kExactCeiling;
  }
  Extremes extremes = kNoExtremes;
  for (Index row = 0; row < rows; ++row) {
    extremes = merged(extremes, extremes_of(std::span((*this)[row], source_->cols())));
  }
  if (!is_valid(extremes)) throw InvalidEntry();
  return largest_size(extremes);
}

}  // namespace sparsekm
