// partial=True: the best of the largest matchings, as two full problems.
//
// Take the rows that a maximum matching's free rows reach, and their columns. Every maximum
// matching gives each of those columns to one of those rows, and gives every other row some other
// column (Dulmage and Mendelsohn). So no large constant is needed to reward a pair.
#pragma once

#include "solvers/feasibility.h"
#include "solvers/outcome.h"

namespace sparsekm {

template <class Value>
class PartialSolver {
 public:
  // Supposes, until `measure` is called, that all of the shorter side can be matched.
  PartialSolver(const Source<Value>& source, Context& context)
      : source_(source), context_(context), whole_(nothing()) {
    whole_.most_pairs = std::min(source.rows(), source.cols());
    if (source.rows() <= source.cols()) return;
    crowded_rows_ = all_up_to(source.rows());
    scarce_cols_ = all_up_to(source.cols());
  }

  // Returns the size of a maximum matching.
  Index measure() {
    MaximumMatching<Value> most(source_, whole_.matching, context_);
    whole_.most_pairs = source_.rows() - static_cast<Index>(most.free_rows().size());
    std::tie(crowded_rows_, scarce_cols_) = most.crowd_around(most.free_rows());
    return whole_.most_pairs;
  }

  // Saves the maximum matching where the supposition holds, and wastes a solve where it does not.
  template <class SolveFull>
  Outcome<Value> solve_hopefully(const SolveFull& solve_full) {
    try {
      return solve(solve_full);
    } catch (const Infeasible&) {
      measure();
      return solve(solve_full);
    }
  }

  // solve_full(source) gives the Outcome of matching every row of a part.
  template <class SolveFull>
  Outcome<Value> solve(const SolveFull& solve_full) {
    if (crowded_rows_.empty()) return with_level(solve_full(source_));
    other_rows_ = all_but(crowded_rows_, source_.rows());
    other_cols_ = all_but(scarce_cols_, source_.cols());

    const Outcome<Value> crowd =
        solve_full(*source_.subset(crowded_rows_, scarce_cols_, context_)->flipped(context_));
    const Outcome<Value> others = solve_full(*source_.subset(other_rows_, other_cols_, context_));
    whole_.optimal = crowd.optimal && others.optimal;
    whole_.level = level_above(crowd, others);
    copy_crowd(crowd);
    copy_others(others);
    whole_.peak_price = std::max(crowd.peak_price, others.peak_price);
    return std::exchange(whole_, nothing());
  }

 private:
  [[nodiscard]] Outcome<Value> nothing() const {
    return {Matching<Value>(source_.rows(), source_.cols()), Buffer<Value>(source_.rows()), true};
  }

  static Outcome<Value> with_level(Outcome<Value> full) {
    full.most_pairs = full.matching.rows();
    if (full.most_pairs > 0) full.level = std::ranges::max(full.labels);
    return full;
  }

  static Buffer<Index> all_but(std::span<const Index> members, Index count) {
    const Buffer<Index> places = places_in(members, count);
    return all_where(count, [&](Index member) { return places[member] == kNone; });
  }

  // The least label for unmatched rows that makes the scarce columns too dear for the other rows.
  Value level_above(const Outcome<Value>& crowd, const Outcome<Value>& others) {
    Value level = whole_.most_pairs == 0 ? Value{} : -kInfinity<Value>;
    for (const Value& label : crowd.labels) level = std::max(level, label);
    for (const Value& label : others.labels) level = std::max(level, label);
    const Buffer<Index> places = places_in(scarce_cols_, source_.cols());
    RowSpace<Value> space;
    for (std::size_t k = 0; k < other_rows_.size(); ++k) {
      const Row<Value> entries = source_.read(other_rows_[k], space);
      entries.for_each([&](Index col, const Value& cost) {
        if (places[col] == kNone) return;
        level = std::max(level, (others.labels[k] - cost) + crowd.labels[places[col]]);
      });
      context_.spend(entries.size + 1);
    }
    return level;
  }

  // It was solved transposed, so its labels turn into prices and its prices into labels.
  void copy_crowd(const Outcome<Value>& crowd) {
    for (std::size_t k = 0; k < crowded_rows_.size(); ++k) {
      whole_.labels[crowded_rows_[k]] = whole_.level - crowd.matching.prices[k];
    }
    for (std::size_t k = 0; k < scarce_cols_.size(); ++k) {
      whole_.matching.prices[scarce_cols_[k]] = whole_.level - crowd.labels[k];
      const Index partner = crowd.matching.col_of_row[k];
      if (partner < 0) continue;
      whole_.matching.match(crowded_rows_[partner], scarce_cols_[k], crowd.matching.cost_of_row[k]);
    }
  }

  void copy_others(const Outcome<Value>& others) {
    for (std::size_t k = 0; k < other_cols_.size(); ++k) {
      whole_.matching.prices[other_cols_[k]] = others.matching.prices[k];
    }
    for (std::size_t k = 0; k < other_rows_.size(); ++k) {
      whole_.labels[other_rows_[k]] = others.labels[k];
      const Index partner = others.matching.col_of_row[k];
      if (partner < 0) continue;
      whole_.matching.match(other_rows_[k], other_cols_[partner], others.matching.cost_of_row[k]);
    }
  }

  const Source<Value>& source_;
  Context& context_;
  Outcome<Value> whole_;
  Buffer<Index> crowded_rows_;
  Buffer<Index> scarce_cols_;
  Buffer<Index> other_rows_;
  Buffer<Index> other_cols_;
};

}  // namespace sparsekm
