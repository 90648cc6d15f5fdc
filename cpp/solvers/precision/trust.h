// The one place that decides whether doubles can be trusted.
//
// Rounding errors are in proportion to the largest number that a solve has added up, its peak. That
// is harmless while the costs in the answer are of a like size, and ruinous when a big constant
// stands beside small costs. docs/guarantees.md states these rules for users.
#pragma once

#include <optional>
#include <span>

#include "solvers/model/job.h"
#include "solvers/precision/near_ties.h"

namespace sparsekm {

// Sums of costs up to here cannot overflow.
inline constexpr double kFloatCeiling = 0x1p900;
inline constexpr double kShrink = 0x1p-128;  // takes the largest double under that

class Trust {
 public:
  explicit Trust(const Job& job) : job_(job) {}

  // Whether an optimum that has not been refined is precise enough, given its peak and the cost of
  // each row's pair. Its costs are the job's, times the scale. Given the optimum itself, a doubt
  // may be settled by a look at its near ties.
  bool accepts(double peak, std::span<const double> paid, double scale = 1,
               const Optimum* optimum = nullptr);

  // The same after a round of refinement, given the job's own costs of the pairs.
  bool accepts_refined(double peak, std::span<const double> paid);

  // Each part of a problem was judged by its own costs, which may all be big beside the others'.
  bool accepts_parts(const Answer& answer);

  // Whether doubles can rank other matchings too. Any cost may be an ordinary one in those.
  bool accepts_gaps(double peak, std::span<const double> paid);

  // What rounding errors were in proportion to, in the optimum that was last accepted.
  [[nodiscard]] double peak() const { return peak_; }

 private:
  struct Sizes;

  [[nodiscard]] bool may_look_at_ties() const;
  bool keeps_ordinary_costs(double peak, double ratio, const Sizes& sizes, double scale);
  const Grain& grain();
  double exact_peak(const Sizes& sizes);

  const Job& job_;
  double peak_ = 0;
  std::optional<Grain> grain_;  // takes a pass over the costs
};

}  // namespace sparsekm
