#include "solvers/precision/levels.h"

#include <ranges>
#include <utility>

namespace sparsekm {
namespace {

// Scaled costs can underflow, which errs by no more than rounding does at this peak.
constexpr double kUnderflow = 0x1p-890;

// The grid lies this many bits below the peak, which leaves room to add a label to a price.
constexpr int kGridBits = 49;

constexpr double kLeastGain = 0x1p8;  // a round that cuts the peak by less has stalled

}  // namespace

bool Levels::scale_if_huge(double largest_cost) {
  largest_cost_ = largest_cost;
  if (std::max(largest_cost, job_.largest_unmatched()) <= kFloatCeiling) return false;
  scale_ = kShrink;
  reopen({});
  return true;
}

bool Levels::needs_round(double peak, std::span<const double> paid,
                         const std::function<Buffer<double>()>& paid_in_job,
                         const Optimum* optimum) {
  const bool is_refined = arithmetic() == Arithmetic::kRefined;
  if (!is_refined && trust_.accepts(peak, paid, scale_, optimum)) return false;
  peak = std::max({peak, largest_size(extremes_of(paid)), scale_ == 1 ? 0 : kUnderflow});
  if (is_refined && trust_.accepts_refined(peak / scale_, paid_in_job())) return false;
  stalls_ = peak > last_peak_ / kLeastGain ? stalls_ + 1 : 0;
  last_peak_ = peak;
  return stalls_ <= 1;  // searches alone stall only where no bits are left
}

// The offsets are the duals rounded to multiples of a power of two, so that their sums are exact.
bool Levels::add_level(std::span<const double> labels, std::span<double> prices) {
  if (!remainders_ && job_.costs.open_remainders && largest_cost_ >= kWholeCeiling) {
    remainders_ = job_.costs.open_remainders();
  }
  const double finest = job_.has_whole_numbers() ? 1 : std::numeric_limits<double>::denorm_min();
  const double grid = std::max(std::ldexp(1.0, std::ilogb(last_peak_) - kGridBits), finest);
  const double growth = scale_ != 1 && last_peak_ * kShrink < kUnderflow ? 1 / kShrink : 1;
  Offsets offsets{grid, scale_, Buffer<double>(labels.size()), Buffer<double>(prices.size())};
  for (std::size_t row = 0; row < labels.size(); ++row)
    offsets.of_rows[row] = -round_to(grid, labels[row]);
  for (std::size_t col = 0; col < prices.size(); ++col) {
    offsets.of_cols[col] = round_to(grid, prices[col]);
    prices[col] = growth * (prices[col] - offsets.of_cols[col]);
  }
  scale_ *= growth;
  last_peak_ *= growth;
  std::vector<Offsets> levels = reduced_ ? reduced_->levels() : std::vector<Offsets>();
  levels.push_back(std::move(offsets));
  reopen(std::move(levels));
  return growth == 1;
}

void Levels::reopen(std::vector<Offsets> levels) {
  const Source& whole = job_.source();
  reduced_ =
      std::make_unique<ReducedSource>(borrowed(whole), remainders_, std::move(levels), scale_);
  if (whole.is_dense()) return;
  sparse_copy_ = reduced_->subset(all_up_to(whole.rows()), all_up_to(whole.cols()), job_.context);
}

// The scaled levels are summed as they are, since an offset can round up to 2^1024.
template <class OffsetIn>
Number Levels::restored(const Number& own, const OffsetIn& offset_in) const {
  if (!reduced_) return own;
  Number plain;
  Number scaled;
  (scale_ == 1 ? plain : scaled) = own;
  for (const Offsets& level : reduced_->levels() | std::views::reverse) {
    Number& sum = level.scale == 1 ? plain : scaled;
    sum = sum + Number{offset_in(level)};
  }
  return plain + ((1 / kShrink) * scaled);
}

Number Levels::label(Index row, const Number& own) const {
  return restored(own, [&](const Offsets& level) { return -level.of_rows[row]; });
}

Number Levels::price(Index col, const Number& own) const {
  return restored(own, [&](const Offsets& level) { return level.of_cols[col]; });
}

}  // namespace sparsekm
