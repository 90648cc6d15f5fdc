// A problem as the strategy passes it from step to step: exact, and not yet in doubles.
#pragma once

#include "costs/costs.h"
#include "solvers/model/answer.h"
#include "solvers/model/hint.h"
#include "solvers/model/terms.h"

namespace sparsekm {

struct Job {
  const Costs& costs;
  Number unmatched_cost;  // of each row, unless there are terms
  const Options& options;
  Context& context;
  const Hint* hint = nullptr;
  bool exactly = false;  // no rounding error may bear on the answer, however small beside its costs
  const Terms* terms = nullptr;  // if members have places, or unmatched costs of their own
  bool is_part = false;

  // For a part or a relaxation of a job without terms.
  [[nodiscard]] Job with(const Costs& other_costs, const Number& other_unmatched_cost) const {
    return {other_costs, other_unmatched_cost, options, context, nullptr, exactly, nullptr, true};
  }

  // The same job, on other costs of the same shape.
  [[nodiscard]] Job on(const Costs& other_costs) const {
    return {other_costs, unmatched_cost, options, context, hint, exactly, terms, is_part};
  }

  [[nodiscard]] const Source& source() const { return *costs.rounded; }

  [[nodiscard]] Number unmatched_row(Index row) const {
    return terms == nullptr ? unmatched_cost : terms->rows.unmatched(row);
  }
  [[nodiscard]] Number unmatched_col(Index col) const {
    return terms == nullptr ? Number{} : terms->cols.unmatched(col);
  }

  // The largest finite magnitude.
  [[nodiscard]] double largest_unmatched() const {
    if (terms != nullptr) return terms->largest_unmatched;
    return unmatched_cost.head < kInfinity ? std::abs(unmatched_cost.head) : 0;
  }

  // The finite costs that a one-to-one matching pays, for its pairs and for what it leaves out.
  [[nodiscard]] Buffer<double> paid(std::span<const Index> col_of_row,
                                    std::span<const Index> row_of_col) const;

  [[nodiscard]] bool has_whole_numbers() const {
    if (terms != nullptr) return costs.integers && terms->are_whole;
    return costs.integers && (unmatched_cost.head == kInfinity || is_exact_integer(unmatched_cost));
  }

  // Leaves out any terms.
  [[nodiscard]] Problem in_doubles() const {
    return {costs.rounded, UnmatchedCosts(unmatched_cost.head), UnmatchedCosts(0.0),
            has_whole_numbers()};
  }
};

using SolveJob = Answer (*)(const Job&);

// Reads single costs exactly, even 64-bit integers that a double would round.
class ExactCosts {
 public:
  explicit ExactCosts(const Costs& costs) : costs_(costs) {}

  Number at(Index row, Index col) {
    const double head = costs_.rounded->cost_at(row, col, space_);
    if (std::abs(head) < kWholeCeiling || !costs_.open_remainders) return {head};
    if (!remainders_) remainders_ = costs_.open_remainders();
    return {head, remainders_->cost_at(row, col, space_)};
  }

 private:
  const Costs& costs_;
  SourcePointer remainders_;
  RowSpace space_;
};

}  // namespace sparsekm
