// Tells when an answer in doubles has lost digits that matter.
//
// Rounding errors are in proportion to the largest price. That is harmless while the costs in the
// answer are of a like size, and ruinous when a big constant stands beside small costs.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "solvers/options.h"

namespace sparsekm {

// Labels and paths up to here cannot overflow, even added to the largest double.
inline constexpr double kFloatCeiling = 0x1p900;

// Integers up to here stay exact through the sums in a search. A fractional limit needs more bits.
inline constexpr double kIntegerCeiling = 0x1p48;
inline constexpr double kFractionCeiling = 0x1p30;

// A cost that is this many times the next one down is a big constant. Below it, the small costs
// keep 30 bits. It grows with the sides, since the constant's stand-in has to.
inline double big_ratio(Index rows, Index cols) {
  return std::max(0x1p23, 16.0 * (rows + cols + 1.0));
}

inline bool is_whole(const Number& number) {
  return number.head == std::floor(number.head) && number.tail == std::floor(number.tail);
}

// The largest label that doubles can be trusted with.
inline double ceiling_for(bool integer_costs, const Options& options) {
  if (!integer_costs) return kFloatCeiling;
  return is_whole(options.cost_limit.value_or(Number{})) ? kIntegerCeiling : kFractionCeiling;
}

// `used` holds the cost of each row's pair or exit, or 0 if it has neither. finest_size() is the
// least size above 0 of any cost in the matrix. It takes a pass, and is seldom called.
bool is_blurred(std::span<const double> used, double peak_price, double ratio,
                const std::function<double()>& finest_size);

}  // namespace sparsekm
