// Big constants: sees one coming, and restores it in an answer that was found with its stand-in.
#pragma once

#include <cmath>
#include <vector>

#include "costs/survey.h"
#include "solvers/blur.h"
#include "solvers/number.h"
#include "solvers/outcome.h"

namespace sparsekm {

// If some shortlists hold one size far above the rest, lowers the ceiling to between the two. A
// solve that turns out to need that size then stops at once, and not after it has done all its
// work.
inline void watch_for_big_constant(State<double>& state) {
  constexpr Index kSample = 256;
  Survey<double> sample;
  for (Index row = 0; row < state.rows(); row += 16 + (state.rows() / kSample)) {
    state.lists[row].for_each([&](Index /*col*/, double cost) { sample.add(cost); });
  }
  const double ratio = big_ratio(state.rows(), state.cols());
  if (sample.runner_up > 0 && sample.top > ratio * sample.runner_up) {
    state.ceiling = std::min(state.ceiling, sample.top / 2);
  }
}

// Large enough that one more use of it outweighs any change in the other costs, and that Restorer
// finds its gap. A power of two keeps integers whole.
inline double stand_in_for(double runner_up, Index rows, Index cols) {
  int exponent = 0;
  std::frexp(4 * (rows + cols + 2.0) * runner_up, &exponent);
  return std::ldexp(1.0, exponent);
}

// Each label and price is some whole number of stand-ins, plus a rest. Two that an entry ties
// together have rests that differ by a small cost at most. So if all are rounded at a point that no
// rest is near, the counts are duals for the number of constants used, and can be weighted anew.
class Restorer {
 public:
  Restorer(const Outcome<double>& outcome, double stand_in, const Number& constant)
      : stand_in_(stand_in), constant_(constant) {
    std::vector<double> fractions{0, 1, fraction_of(outcome.level)};
    for (const double label : outcome.labels) fractions.push_back(fraction_of(label));
    for (const double price : outcome.matching.prices) fractions.push_back(fraction_of(price));
    std::ranges::sort(fractions);
    double widest = 0;
    for (std::size_t k = 1; k < fractions.size(); ++k) {
      if (fractions[k] - fractions[k - 1] <= widest) continue;
      widest = fractions[k] - fractions[k - 1];
      rounding_point_ = fractions[k] - (widest / 2);
    }
  }

  [[nodiscard]] Number cost(double value) const {
    return std::abs(value) == stand_in_ ? (value / stand_in_) * constant_ : Number{value, 0};
  }

  [[nodiscard]] Number dual(double value) const {
    const double count =
        std::floor(value / stand_in_) + (fraction_of(value) > rounding_point_ ? 1 : 0);
    return (count * constant_) + Number{value - (count * stand_in_), 0};
  }

 private:
  [[nodiscard]] double fraction_of(double value) const {
    return (value / stand_in_) - std::floor(value / stand_in_);
  }

  double stand_in_;
  Number constant_;
  double rounding_point_ = 0;
};

}  // namespace sparsekm
