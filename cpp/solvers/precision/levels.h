// Iterative refinement: any precision, from solvers that know only doubles.
//
// Adding a constant to a row or a column, and to its unmatched cost, changes no optimum. So once a
// state is optimal but for rounding, its labels and prices can be moved into the costs. The entries
// that matter are then as small as the rounding errors were, and doubles hold some 45 more of their
// bits. The pairs stay, so the next round is a repair and not a solve.
#pragma once

#include <functional>

#include "costs/reduced.h"
#include "solvers/model/job.h"
#include "solvers/precision/trust.h"

namespace sparsekm {

// The costs of a job as each round sees them: scaled down if they are huge, and less one level of
// offsets for each round before.
class Levels {
 public:
  // If the largest cost is not known yet, `scale_if_huge` will be told it.
  explicit Levels(const Job& job, double largest_cost = 0)
      : job_(job), trust_(job), largest_cost_(largest_cost) {}

  [[nodiscard]] const Source& source() const {
    if (sparse_copy_) return *sparse_copy_;
    return reduced_ ? *reduced_ : job_.source();
  }

  // Any of the job's costs, as if it stood in this row and column. Either may be kNone.
  [[nodiscard]] double reduce(const Number& cost, Index row, Index col) const {
    if (!reduced_ || cost.head == kInfinity) return cost.head;
    return reduced_->reduce(cost.head, row, col) + (scale_ * cost.tail);
  }

  // Scales the costs down, and returns true, if sums of them could overflow.
  bool scale_if_huge(double largest_cost);

  // Whether an optimum needs another round, given its peak and what it pays in this round's costs
  // and in the job's.
  bool needs_round(double peak, std::span<const double> paid,
                   const std::function<Buffer<double>()>& paid_in_job,
                   const Optimum* optimum = nullptr);

  // Moves the duals into the costs, and leaves each price its remainder. Sources of the last round
  // are then gone. Returns false if the scale has changed.
  bool add_level(std::span<const double> labels, std::span<double> prices);

  // A dual of this round, in the job's costs.
  [[nodiscard]] Number label(Index row, const Number& own) const;
  [[nodiscard]] Number price(Index col, const Number& own) const;

  [[nodiscard]] Arithmetic arithmetic() const {
    if (!reduced_) return Arithmetic::kPlain;
    return reduced_->levels().empty() ? Arithmetic::kScaled : Arithmetic::kRefined;
  }
  [[nodiscard]] double scale() const { return scale_; }
  [[nodiscard]] const Offsets& last_level() const { return reduced_->levels().back(); }
  [[nodiscard]] bool has_remainders() const { return remainders_ != nullptr; }
  [[nodiscard]] double last_peak() const { return last_peak_; }
  [[nodiscard]] double trusted_peak() const { return trust_.peak(); }

  // Whether the last round gained little, as an auction that overshoots can cause.
  [[nodiscard]] bool has_stalled() const { return stalls_ > 0; }

 private:
  void reopen(std::vector<Offsets> levels);

  template <class OffsetIn>
  Number restored(const Number& own, const OffsetIn& offset_in) const;

  const Job& job_;
  Trust trust_;
  double largest_cost_;
  double scale_ = 1;
  double last_peak_ = kInfinity;
  int stalls_ = 0;
  SharedSource remainders_;
  std::unique_ptr<const ReducedSource> reduced_;
  SourcePointer sparse_copy_;  // of the reduced costs, which is faster to read
};

}  // namespace sparsekm
