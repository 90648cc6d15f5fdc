#include "solvers/blur.h"

namespace sparsekm {
namespace {

// Above a gap, more sizes than this are a spread of costs and not constants, and what lies below
// the gap is rounding noise to them.
constexpr int kMostConstants = 8;
constexpr double kSameConstant = 1 - 0x1p-20;  // allows for a small cost added to a big constant

// A chain of pairs can raise prices to a row's cost times the rows. Only junk goes far beyond.
constexpr double kPriceMargin = 0x1p10;

double largest_below(std::span<const double> costs, double roof) {
  double largest = 0;
  for (const double cost : costs)
    largest = std::max(largest, std::abs(cost) < roof ? std::abs(cost) : 0);
  return largest;
}

}  // namespace

bool is_blurred(std::span<const double> used, double peak_price, double ratio,
                const std::function<double()>& finest_size) {
  if (peak_price == 0) return false;  // every row has its own best, found by exact comparisons
  double size = 0;
  double least = HUGE_VAL;
  std::size_t negatives = 0;
  for (const double cost : used) {
    size = std::max(size, std::abs(cost));
    least = std::min(least, std::abs(cost));
    negatives += cost < 0 ? 1 : 0;
  }
  // Zeros show no size, and constants of both signs can stand where small costs would do better.
  const bool may_hide = least == 0 || (negatives > 0 && negatives < used.size());
  const double most_price = std::min(ratio, kPriceMargin * static_cast<double>(used.size())) * size;
  if (size > 0 && peak_price > most_price) return true;
  if (!may_hide && size <= ratio * least) return false;
  for (int constants = 0; constants < kMostConstants; ++constants) {
    const double next = largest_below(used, kSameConstant * size);
    if (next == 0) return may_hide && peak_price > ratio * finest_size();
    if (size > ratio * next) return true;
    size = next;
  }
  return false;
}

}  // namespace sparsekm
