// What a solve is asked, and what it answers, in the caller's rows, columns and signs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "runtime/context.h"
#include "runtime/memory.h"
#include "runtime/types.h"

namespace sparsekm {

enum class Method : std::uint8_t { kAuto, kKm, kSkm, kPkm, kSpkm };

// The exact sum of two doubles, which is enough for any integer of 106 bits.
struct Number {
  double head = 0;
  double tail = 0;
};

// Beyond this an integer counts as the nearest float, since duals would not be exact.
inline constexpr double kWidestInteger = 0x1p100;

// An earlier answer. It may be stale, of another shape, or nonsense.
struct Start {
  std::span<const std::int64_t> rows;
  std::span<const std::int64_t> cols;
  std::span<const double> row_duals;
  std::span<const double> col_duals;
};

// A value for each member of a side, one for them all, or none.
template <class T>
struct PerMember {
  std::span<const T> values;

  [[nodiscard]] bool is_given() const { return !values.empty(); }
  [[nodiscard]] T at(Index member, const T& otherwise) const {
    return values.empty() ? otherwise : values[values.size() == 1 ? 0 : member];
  }
};

struct Options {
  bool maximize = false;
  Method method = Method::kAuto;
  bool partial = false;
  std::optional<Number> cost_limit;  // finite, and never set together with `partial`
  bool most_pairs = false;  // under `cost_limit`: of the optimal answers, one with the most pairs
  std::optional<Start> start;
  Index blocks = 0;  // 0 lets the problem decide
  bool exact = true;
  bool bottleneck = false;  // the worst matched cost counts first; never with a limit of any kind
  bool pairs_only = false;  // for `find_partners`: leaves out the total and the duals
  bool with_total = false;  // but not the total after all

  // These need Method::kAuto or kSkm. Capacities and minimums are whole, and no minimum is above
  // its capacity, which may be infinite. Unmatched costs never go with `partial` or `cost_limit`.
  PerMember<double> row_capacity;
  PerMember<double> col_capacity;
  PerMember<double> row_minimum;
  PerMember<double> col_minimum;
  PerMember<Number> unmatched_row_cost;
  PerMember<Number> unmatched_col_cost;

  [[nodiscard]] double sign() const { return maximize ? -1 : 1; }
  [[nodiscard]] bool has_places() const {
    return row_capacity.is_given() || col_capacity.is_given() || row_minimum.is_given() ||
           col_minimum.is_given();
  }
  [[nodiscard]] bool has_unmatched_costs() const {
    return unmatched_row_cost.is_given() || unmatched_col_cost.is_given();
  }
};

// The duals are those that docs/api.md describes.
struct Solution {
  std::vector<Index> rows;  // ascending, and the columns of one row too
  std::vector<Index> cols;
  bool optimal = true;
  Number total;
  Number objective;
  Number bound;  // on the best objective
  std::vector<double> row_duals;
  std::vector<double> col_duals;
  // If costs, limit and unmatched costs are all integers, so are all the figures, exactly. Duals
  // too wide for a double have these added to them; otherwise both are empty.
  std::vector<double> row_tails;
  std::vector<double> col_tails;
  const char* arithmetic = "float64";
  Counters counters;
  BlockStats block_stats;
};

// All that the drop-in functions return. A member without a partner has a negative number.
struct Partners {
  Buffer<Index> of_rows;
  Buffer<Index> of_cols;
  Number total;  // if `with_total`
};

// Some members of one side need more pairs than all their partners can give them.
struct Shortage {
  bool of_rows;
  double needed;
  double offered;
};

// One of the two ascending sets has all of its partners in the other. It is the larger one, unless
// a Shortage names it.
class Infeasible : public std::invalid_argument {
 public:
  Infeasible(std::vector<Index> some_rows, std::vector<Index> some_cols,
             std::optional<Shortage> its_shortage = std::nullopt)
      : std::invalid_argument("cost matrix is infeasible"),
        rows(std::move(some_rows)),
        cols(std::move(some_cols)),
        shortage(its_shortage) {
    std::ranges::sort(rows);
    std::ranges::sort(cols);
  }

  void transpose() {
    std::swap(rows, cols);
    if (shortage) shortage->of_rows = !shortage->of_rows;
  }

  std::vector<Index> rows;
  std::vector<Index> cols;
  std::optional<Shortage> shortage;
};

}  // namespace sparsekm
