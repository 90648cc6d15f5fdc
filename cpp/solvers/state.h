// A solve in progress, and the notation that all the solvers share.
//
// There are no more rows than columns, and costs are minimised. Each column has a price, which is
// the paper's column label negated. An entry's value is its cost plus that price, and a row's label
// is the value of its pair. With a limit, each row also has a private exit whose value is the
// limit.
//
// The matching is optimal when
//   1. no row is free;
//   2. no row is loose, that is, matched at more than its least value; and
//   3. if columns can stay unmatched, none is stranded, that is, unmatched at a price above 0.
#pragma once

#include <algorithm>

#include "costs/shortlists.h"
#include "solvers/options.h"

namespace sparsekm {

// The column of a row that has taken its exit.
inline constexpr Index kExit = -2;

// Doubles cannot be trusted with this problem as it is read now.
struct Blurred {};

template <class Value>
struct Terms {
  Value limit = kInfinity<Value>;
  Value ceiling = kInfinity<Value>;  // a label or a path beyond this is Blurred
  bool integers = false;             // prices must end as whole numbers
  bool wary = false;                 // the ceiling may be lowered on suspicion of a big constant
};

template <class Value>
struct Matching {
  Matching(Index rows, Index cols)
      : col_of_row(rows, kNone),
        row_of_col(cols, kNone),
        cost_of_row(rows, Value{}),
        prices(cols, Value{}) {}

  [[nodiscard]] Index rows() const { return static_cast<Index>(col_of_row.size()); }
  [[nodiscard]] Index cols() const { return static_cast<Index>(row_of_col.size()); }
  [[nodiscard]] bool is_free(Index row) const { return col_of_row[row] == kNone; }

  [[nodiscard]] Buffer<Index> free_rows() const {
    return all_where(rows(), [&](Index row) { return is_free(row); });
  }

  // Of a row that is not free.
  [[nodiscard]] Value label(Index row) const {
    return col_of_row[row] == kExit ? cost_of_row[row] : cost_of_row[row] + prices[col_of_row[row]];
  }

  // Whatever the two had before is the caller's to deal with.
  void match(Index row, Index col, const Value& cost) {
    col_of_row[row] = col;
    cost_of_row[row] = cost;
    if (col != kExit) row_of_col[col] = row;
  }

  // The proof that a search has failed: its tree has one more row than columns, and no way out.
  [[nodiscard]] Infeasible crowd(Index root, std::span<const Index> tree) const {
    std::vector<Index> rows{root};
    for (const Index col : tree) rows.push_back(row_of_col[col]);
    return {std::move(rows), {tree.begin(), tree.end()}};
  }

  void unmatch(Index row) {
    if (col_of_row[row] >= 0) row_of_col[col_of_row[row]] = kNone;
    col_of_row[row] = kNone;
  }

  Buffer<Index> col_of_row;
  Buffer<Index> row_of_col;
  Buffer<Value> cost_of_row;
  Buffer<Value> prices;
};

// The two least values that a row's list and its exit offer, and the place in the list of the
// first.
template <class Value>
struct Offers {
  Value best;
  Value second;
  Index choice;  // kNone for the exit, which wins a tie
};

template <class Value>
struct State : Matching<Value>, Terms<Value> {
  State(const Source<Value>& costs, const Terms<Value>& terms, Context& its_context)
      : Matching<Value>(costs.rows(), costs.cols()),
        Terms<Value>(terms),
        source(costs),
        context(its_context),
        lists(costs, its_context),
        work_at_start(its_context.work()) {}

  [[nodiscard]] bool has_exits() const { return this->limit < kInfinity<Value>; }
  [[nodiscard]] bool has_spare_cols() const { return this->rows() < this->cols() || has_exits(); }

  [[nodiscard]] Buffer<Index> stranded_cols() const {
    return all_where(has_spare_cols() ? this->cols() : 0, [&](Index col) {
      return this->row_of_col[col] == kNone && this->prices[col] > Value{};
    });
  }

  // The least value among some entries and the exit.
  [[nodiscard]] Value least_of(const Row<Value>& entries) const {
    Value least = this->limit;
    for (Index k = 0; k < entries.size; ++k) {
      if (is_unaddable(entries.costs[k])) continue;
      least = std::min(least, entries.costs[k] + this->prices[entries.cols[k]]);
    }
    return least;
  }

  // No branch depends on the values, since none could be predicted.
  [[nodiscard]] Offers<Value> offers_in(const Row<Value>& entries) const {
    Offers<Value> offers{this->limit, kInfinity<Value>, kNone};
    for (Index k = 0; k < entries.size; ++k) {
      if (is_unaddable(entries.costs[k])) continue;
      const Value value = entries.costs[k] + this->prices[entries.cols[k]];
      offers.second = std::min(offers.second, std::max(offers.best, value));
      offers.choice = value < offers.best ? k : offers.choice;
      offers.best = std::min(value, offers.best);
    }
    return offers;
  }

  // No more than the row's least value, and equal to it if the shortlist is fresh.
  [[nodiscard]] Value floor_of(Index row) const {
    const BoundedRow<Value> list = lists[row];
    return std::min(least_of(list), list.bound);
  }

  // Whether a matched row's label is above a value by more than rounding explains.
  [[nodiscard]] bool exceeds(Index row, const Value& value) const {
    if constexpr (kRounds<Value>) {
      const double label = this->label(row);
      return label - value > 0x1p-50 * (std::abs(label) + std::abs(this->cost_of_row[row]));
    } else {
      return this->label(row) > value;
    }
  }

  [[nodiscard]] bool may_be_loose(Index row) const { return exceeds(row, floor_of(row)); }

  // Whether the rows and prices outgrow a core's cache, so that fetching them early pays.
  [[nodiscard]] bool is_large() const {
    return std::min(source.entries(), Count{this->rows()} * kLongList) > kEntriesInCache;
  }

  [[nodiscard]] bool has_short_rows() const {
    return !source.is_dense() && source.entries() <= kShortRow * this->rows();
  }

  [[nodiscard]] bool has_many_prices() const { return this->cols() >= kPricesInCache; }

  // A row is fetched in three steps: its place, its entries (from `lists`), and their prices.
  void prefetch_place(Index row) const {
    lists.prefetch_place(row);
    prefetch(&this->cost_of_row[row]);
  }
  void prefetch_prices(Index row) const {
    if (!has_many_prices()) return;
    const Row<Value> list = lists[row];
    for (Index k = 0; k < list.size; ++k) prefetch(&this->prices[list.cols[k]]);
  }

  void refuse_blur(const Value& amount) const {
    if (kRounds<Value> && magnitude(amount) > this->ceiling) throw Blurred{};
  }

  void start_afresh() {
    static_cast<Matching<Value>&>(*this) = {this->rows(), this->cols()};
    lists.refresh_all(nullptr);
  }

  // To be called before prices fall.
  void note_peak_price() { peak_price = std::max(peak_price, largest_size<Value>(this->prices)); }

  static constexpr Count kEntriesInCache = 1 << 16;
  static constexpr Index kPricesInCache = 1 << 15;

  const Source<Value>& source;
  Context& context;
  Shortlists<Value> lists;
  Count work_at_start;
  Value peak_price{};
  bool proven_feasible = false;
  bool nearly_matched = false;  // at some time, all but a few rows have been matched
};

}  // namespace sparsekm
