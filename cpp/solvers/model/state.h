// The state of a solve, and the notation that all the solvers share.
//
// Each column has a price, which is its dual negated. An entry's value is its cost plus that price.
// A row's label is its dual: the value of its pair, or its unmatched cost if it has been left out.
// An entry's reduced cost is its value less the label, and it is tight if that is 0.
//
// By complementary slackness, the matching is optimal when
//   1. no row is free, that is, yet to be matched or left out;
//   2. no row has slack, that is, a label above its least value (a negative reduced cost) or above
//      its unmatched cost; and
//   3. if there are columns to spare, none is overpriced, that is, unmatched at a price above its
//      floor. The floor is its unmatched cost negated, and no price is ever below it.
//
// A State is a value. It can be copied, edited in any way that keeps the prices at or above their
// floors, and taken to the optimum again by `resume` in strategy/strategy.h.
#pragma once

#include <algorithm>
#include <cmath>

#include "costs/shortlists.h"
#include "costs/whole_rows.h"
#include "runtime/threads.h"
#include "solvers/model/problem.h"
#include "solvers/options.h"

namespace sparsekm {

// In place of the column of a row that pays its unmatched cost. A free row has kNone.
inline constexpr Index kLeftOut = -2;

struct Matching {
  Matching(Index rows, Index cols)
      : col_of_row(rows, kNone), row_of_col(cols, kNone), cost_of_row(rows, 0), prices(cols, 0) {}

  [[nodiscard]] Index rows() const { return static_cast<Index>(col_of_row.size()); }
  [[nodiscard]] Index cols() const { return static_cast<Index>(row_of_col.size()); }
  [[nodiscard]] bool is_free(Index row) const { return col_of_row[row] == kNone; }

  [[nodiscard]] Buffer<Index> free_rows() const {
    return all_where(rows(), [&](Index row) { return is_free(row); });
  }

  // Of a row that is not free.
  [[nodiscard]] double label(Index row) const {
    const Index col = col_of_row[row];
    return col == kLeftOut ? cost_of_row[row] : cost_of_row[row] + prices[col];
  }

  // Does not free the former partner of either: the caller must.
  void match(Index row, Index col, double cost) {
    col_of_row[row] = col;
    cost_of_row[row] = cost;
    if (col != kLeftOut) row_of_col[col] = row;
  }

  void unmatch(Index row) {
    if (col_of_row[row] >= 0) row_of_col[col_of_row[row]] = kNone;
    col_of_row[row] = kNone;
  }

  // An alternating tree that can grow no further has one more row than columns.
  [[nodiscard]] Infeasible hall_violator(Index root, std::span<const Index> tree) const;

  Buffer<Index> col_of_row;
  Buffer<Index> row_of_col;
  Buffer<double> cost_of_row;
  Buffer<double> prices;
};

// The two least values among some entries and the row's unmatched cost, and the place of the first.
struct BestTwo {
  double best;
  double second;
  Index choice;  // kNone for leaving the row out, which wins a tie
};

struct State : Matching {
  State(const Problem& its_problem, Context& its_context)
      : State(its_problem, {its_problem.source->rows(), its_problem.source->cols()}, its_context) {}

  // The costs of the pairs must be those of this problem.
  State(const Problem& its_problem, Matching matching, Context& its_context)
      : Matching(std::move(matching)),
        problem(its_problem),
        context(&its_context),
        lists(*its_problem.source, its_context),
        whole_rows(*its_problem.source),
        work_at_start(its_context.work()) {}

  [[nodiscard]] const Source& source() const { return *problem.source; }
  [[nodiscard]] double floor_of(Index col) const { return 0 - problem.unmatched_col[col]; }

  void leave_out(Index row) { match(row, kLeftOut, problem.unmatched_row[row]); }

  // The first pass over the costs, which validates them and makes the shortlists. Those made
  // without the prices hold for any that are not negative.
  void scan(const double* with_prices = nullptr);

  // For after a row's costs have changed: frees it, and forgets what was known of them.
  void reload(Index row);

  [[nodiscard]] double least_of(Index row, const Row& entries) const {
    double least = problem.unmatched_row[row];
    for (Index k = 0; k < entries.size; ++k) {
      least = std::min(least, entries.costs[k] + prices[entries.cols[k]]);
    }
    return least;
  }

  // No branch depends on the values, since none could be predicted.
  [[nodiscard]] BestTwo best_two_of(Index row, const Row& entries) const {
    BestTwo two{problem.unmatched_row[row], kInfinity, kNone};
    for (Index k = 0; k < entries.size; ++k) {
      const double value = entries.costs[k] + prices[entries.cols[k]];
      two.second = std::min(two.second, std::max(two.best, value));
      two.choice = value < two.best ? k : two.choice;
      two.best = std::min(value, two.best);
    }
    return two;
  }

  // No more than the row's least value, and equal to it if the shortlist is fresh.
  [[nodiscard]] double least_listed(Index row) const {
    const BoundedRow list = lists[row];
    return std::min(least_of(row, list), list.bound);
  }

  // The most that rounding can add to or take from a value near the label of a row.
  [[nodiscard]] double rounding_at(Index row) const {
    if (problem.whole_numbers) return 0;
    return 0x1p-50 * (std::abs(label(row)) + std::abs(cost_of_row[row]));
  }
  [[nodiscard]] bool label_exceeds(Index row, double value) const {
    return label(row) - value > rounding_at(row);
  }
  [[nodiscard]] bool may_have_slack(Index row) const {
    return label_exceeds(row, least_listed(row));
  }

  [[nodiscard]] bool has_short_rows() const {
    return !source().is_dense() && source().entries() <= kShortRow * rows();
  }

  // Whether the lists, or the prices alone, outgrow a core's cache, so that prefetching pays.
  [[nodiscard]] bool has_many_entries() const {
    return std::min(source().entries(), Count{rows()} * kLongList) > 1 << 16;
  }
  [[nodiscard]] bool has_many_prices() const { return cols() >= 1 << 15; }

  // Calls look(row) for every row, on several threads if that pays. It may read a shortlist.
  template <class Look>
  void look_at_rows(const Look& look) const {
    const Count grain = has_many_prices() ? kEntriesPerTask / kShortList : rows();
    parallel_for(*context, rows(), grain, [&](Count begin, Count end, int /*worker*/) {
      for (auto row = static_cast<Index>(begin); row < end; ++row) look(row);
    });
  }

  // A row is prefetched in three steps: where its list lies, the entries, and their prices.
  void prefetch_place(Index row) const {
    lists.prefetch_place(row);
    prefetch(&cost_of_row[row]);
  }
  void prefetch_prices(Index row) const {
    if (!has_many_prices()) return;
    const Row list = lists[row];
    for (Index k = 0; k < list.size; ++k) prefetch(&prices[list.cols[k]]);
  }

  // To be called before prices fall.
  void note_peak() { peak = std::max(peak, largest_size(extremes_of(prices))); }

  Problem problem;
  Context* context;
  Shortlists lists;
  WholeRows whole_rows;

  // Of the finite costs.
  double largest_cost = 0;
  double cost_spread = kInfinity;

  // The largest magnitude that a price or a distance has had. Rounding errors grow with it.
  double peak = 0;

  // What decides when to check for infeasibility.
  Count work_at_start;
  bool proven_feasible = false;
  bool nearly_matched = false;  // at some time, all but a few rows have been matched
};

}  // namespace sparsekm
