// The one model of a problem, to which every goal is reduced.
//
// Choose pairs so that their costs, plus the unmatched costs of the rows and columns left out, are
// least. An infinite unmatched cost means that the member must be matched.
//
//   a full matching   rows: infinite    columns: 0
//   cost_limit = L    rows: L           columns: 0
//   unmatched costs   rows: as given    columns: as given
//   partial           two full matchings; see cardinality/partial.h
//
// There are no more rows than columns. Members with capacities have a model of their own, in
// places/.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "costs/source.h"

namespace sparsekm {

// What it costs to leave each member of one side unmatched.
class UnmatchedCosts {
 public:
  explicit UnmatchedCosts(double for_all) : largest_(for_all), any_finite_(for_all < kInfinity) {}

  // The array must outlive this object and its copies.
  explicit UnmatchedCosts(std::span<const double> each) : each_(each.data()) {
    for (const double cost : each) {
      largest_ = std::max(largest_, cost);
      any_finite_ |= cost < kInfinity;
    }
  }

  double operator[](Index member) const { return each_ == nullptr ? largest_ : each_[member]; }
  [[nodiscard]] double largest() const { return largest_; }
  [[nodiscard]] bool any_finite() const { return any_finite_; }

 private:
  const double* each_ = nullptr;
  double largest_ = -kInfinity;
  bool any_finite_ = false;
};

struct Problem {
  const Source* source;
  UnmatchedCosts unmatched_row{kInfinity};
  UnmatchedCosts unmatched_col{0.0};
  bool whole_numbers = false;  // all these costs are, and so the prices must end as such

  [[nodiscard]] bool has_optional_rows() const { return unmatched_row.any_finite(); }

  // Otherwise every column gets matched, and its unmatched cost has no bearing.
  [[nodiscard]] bool has_spare_cols() const {
    return source->rows() < source->cols() || has_optional_rows();
  }

  // A pair that costs this much gains nothing over leaving both members out, so it may be pruned.
  [[nodiscard]] double cutoff() const {
    if (!has_optional_rows()) return kInfinity;
    const double sum = unmatched_row.largest() + unmatched_col.largest();
    return unmatched_col.largest() == 0 ? sum : std::nextafter(sum, kInfinity);  // it was rounded
  }

  [[nodiscard]] Problem on_transpose(const Source& transpose) const {
    return {&transpose, unmatched_col, unmatched_row, whole_numbers};
  }
};

}  // namespace sparsekm
