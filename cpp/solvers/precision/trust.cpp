#include "solvers/precision/trust.h"

#include <bit>
#include <cstdint>

namespace sparsekm {
namespace {

// A peak this far above the ordinary costs still leaves them 30 bits.
constexpr double kMostRatio = 0x1p23;

// A refinement goes further, and leaves them 45.
constexpr double kRefinedRatio = 0x1p8;

// A long augmenting path can raise a price to the largest cost times the number of rows. Prices
// this many times higher still are needlessly large, and cost the answer digits.
constexpr double kPriceMargin = 0x1p10;

// So many of the largest magnitudes in an answer may be big constants. Two that agree to 20 bits
// count as one, since a small cost is often added to a constant.
constexpr int kMostConstants = 8;
constexpr double kSameConstant = 1 - 0x1p-20;

// Integer costs beside a fractional limit leave its fraction 23 bits up to here.
constexpr double kFractionCeiling = 0x1p30;

// Magnitudes order as their bits do, and the compiler can take a maximum of integers in any order.
double largest_below(std::span<const double> costs, double roof) {
  std::int64_t largest = 0;
  for (const double cost : costs) {
    largest =
        std::max(largest, std::bit_cast<std::int64_t>(std::abs(cost) < roof ? std::abs(cost) : 0));
  }
  return std::bit_cast<double>(largest);
}

}  // namespace

struct Trust::Sizes {
  std::span<const double> costs;
  Extremes extremes = extremes_of(costs);
  double largest = largest_size(extremes);

  [[nodiscard]] bool have_one_sign() const { return extremes.lowest >= 0 || extremes.highest < 0; }

  [[nodiscard]] double least() const {
    if (have_one_sign()) return extremes.lowest >= 0 ? extremes.lowest : -extremes.highest;
    return std::abs(std::ranges::min(costs, {}, [](double cost) { return std::abs(cost); }));
  }
};

bool Trust::accepts(double peak, std::span<const double> paid, double scale,
                    const Optimum* optimum) {
  const bool has_added = peak > 0;  // or else every row has its own best, found by comparisons
  if (!has_added && scale == 1 && !job_.costs.integers) return true;
  const Sizes sizes{paid};
  peak = std::max(peak, sizes.largest);
  if (job_.has_whole_numbers()) return peak <= kExactCeiling;
  if (job_.costs.integers && peak > scale * kFractionCeiling) return false;
  if (scale != 1 && sizes.least() < 1 / kFloatCeiling) return false;  // costs may have underflowed
  if (!has_added) return true;
  peak_ = peak / scale;
  if (sizes.largest > 0 && peak > kPriceMargin * job_.source().rows() * sizes.largest) return false;
  if (keeps_ordinary_costs(peak, kMostRatio, sizes, scale)) return true;
  if (optimum == nullptr || scale != 1 || !may_look_at_ties()) return false;
  const double among_ties = peak_among_near_ties(*optimum, job_.unmatched_cost.head, peak);
  return among_ties == 0 || keeps_ordinary_costs(among_ties, kRefinedRatio, sizes, 1);
}

// The look vouches only for the pairs. A part is judged again by its duals, and lap's ties are
// found by them.
bool Trust::may_look_at_ties() const {
  const Source& source = job_.source();
  return source.is_dense() && source.cols() <= Optimum::kMostCols && !job_.costs.integers &&
         job_.terms == nullptr && job_.unmatched_cost.tail == 0 && !job_.exactly && !job_.is_part &&
         !job_.options.most_pairs;
}

bool Trust::accepts_parts(const Answer& answer) {
  if (!answer.optimal || answer.peak == 0 || job_.has_whole_numbers()) return true;
  const Buffer<double> paid = job_.paid(answer.col_of_row, answer.row_of_col);
  return keeps_ordinary_costs(answer.peak, kMostRatio, Sizes{paid}, 1);
}

bool Trust::accepts_refined(double peak, std::span<const double> paid) {
  peak_ = peak;
  if (job_.has_whole_numbers()) return peak <= kExactCeiling;
  if (job_.costs.integers && peak > kFractionCeiling) return false;
  return keeps_ordinary_costs(peak, kRefinedRatio, Sizes{paid}, 1);
}

bool Trust::accepts_gaps(double peak, std::span<const double> paid) {
  if (job_.costs.integers)
    return peak <= (job_.has_whole_numbers() ? kExactCeiling : kFractionCeiling);
  return peak <= std::max(kMostRatio * grain().least_size, exact_peak(Sizes{paid}));
}

// Whether the peak is within `ratio` of the answer's ordinary size: its largest magnitude once any
// big constants are set aside. docs/guarantees.md defines that size in full.
bool Trust::keeps_ordinary_costs(double peak, double ratio, const Sizes& sizes, double scale) {
  if (job_.exactly) return peak <= scale * exact_peak(sizes);
  // A zero shows no size, and constants of both signs can cancel where small costs would do better.
  if (sizes.have_one_sign() && peak <= ratio * sizes.least()) return true;
  double size = sizes.largest;
  for (int constants = 0; size > 0; ++constants) {
    if (peak > ratio * size) return false;
    if (constants == kMostConstants) return true;
    size = largest_below(sizes.costs, kSameConstant * size);
  }
  return peak <= scale * std::max(ratio * grain().least_size, exact_peak(sizes));
}

// The largest peak at which rounding cannot change which matching is best: the errors of all the
// pairs together stay below the lowest bit of any cost.
double Trust::exact_peak(const Sizes& sizes) {
  const auto pairs = std::max<Count>(job_.source().rows(), std::ssize(sizes.costs));
  return grain().lowest_bit * (0x1p46 / static_cast<double>(pairs));
}

const Grain& Trust::grain() {
  if (grain_) return *grain_;
  const Source& source = job_.source();
  const Kernels& simd = kernels_for_short_rows();
  Buffer<double> unmatched(1, job_.unmatched_cost.head);
  for (const auto& given : {job_.options.unmatched_row_cost, job_.options.unmatched_col_cost}) {
    for (const Number& cost : given.values) unmatched.push_back(std::abs(cost.head));
  }
  Grain all = simd.grain(unmatched.data(), std::ssize(unmatched));
  const auto add = [&](const Source& lines) {
    RowSpace space;
    for (Index line = 0; line < lines.rows(); ++line) {
      const Row entries = lines.read(line, space);
      const Grain some = simd.grain(entries.costs, entries.size);
      all = {std::min(all.least_size, some.least_size), std::min(all.lowest_bit, some.lowest_bit)};
      job_.context.spend(1 + (entries.size / kScanSpeedup));
    }
  };
  source.rows_per_scan() > 1 ? add(*source.flipped(job_.context)) : add(source);
  if (job_.costs.integers) all.lowest_bit = std::min(all.lowest_bit, 1.0);  // of the remainders
  return grain_.emplace(all);
}

}  // namespace sparsekm
