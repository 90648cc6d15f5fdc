// The moves of an auction. A free row takes its best column, and raises that column's price.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "solvers/state.h"

namespace sparsekm {

template <class Value>
class Bidding {
 public:
  explicit Bidding(State<Value>& state)
      : state_(state), bidders_(state.free_rows()), suspects_(state.rows(), 0) {}

  [[nodiscard]] Count free_rows() const { return std::ssize(bidders_); }

  // Each raise is between the two amounts. The rows that are outbid are the next to bid.
  void bid_once_each(const Value& epsilon, const Value& largest_raise) {
    epsilon_ = epsilon;
    largest_raise_ = largest_raise;
    const std::size_t count = bidders_.size();
    const bool fetch_early = state_.is_large();
    outbid_ = 0;
    for (std::size_t k = 0; k < count; ++k) {
      if (fetch_early) prefetch_after(k);
      bid(bidders_[k]);
      if (stale_.size() == kBatch) refresh_and_bid();
    }
    if (!stale_.empty()) refresh_and_bid();
    bidders_.resize(outbid_);
    if (fetch_early) prefetch_first();
  }

  Buffer<Index> loose_rows() {
    return all_where(state_.rows(), [&](Index row) {
      if (suspects_[row] == 0) return false;
      state_.context.spend(kShortList);
      suspects_[row] = !state_.is_free(row) && state_.may_be_loose(row) ? 1 : 0;
      return suspects_[row] == 1;
    });
  }

  void free_rows_looser_than(const Value& epsilon, std::span<const Index> loose) {
    for (const Index row : loose) {
      if (state_.label(row) - state_.floor_of(row) <= epsilon) continue;
      state_.unmatch(row);
      bidders_.push_back(row);
    }
  }

  // Tightens rows without a change of pairs, at the risk of loosening others (Goldberg's price
  // refinement). The loosest go first, since that tightens all the rows that they tie with.
  void tighten(std::span<const Index> loose) {
    std::vector<std::pair<Value, Index>> ranked;
    for (const Index row : loose)
      ranked.emplace_back(state_.least_of(state_.lists[row]) - state_.label(row), row);
    std::ranges::sort(ranked);
    for (const auto& [slack, row] : ranked) tighten(row);
  }

  // Bids overshoot, and so strand columns. This takes the overshoot off every price, down to 0.
  void lower_prices(const Value& cut) {
    for (Index row = 0; row < state_.rows(); ++row) {
      const Index col = state_.col_of_row[row];
      if (col == kExit || (col != kNone && state_.prices[col] < cut)) suspects_[row] = 1;
    }
    state_.note_peak_price();
    for (Value& price : state_.prices) price = std::max(price - cut, Value{});
    state_.lists.change_bounds([&](const Value& bound) { return bound - cut; });
  }

 private:
  // Rows to scan at once. More keep more threads busy, but their lists go stale together.
  static constexpr std::size_t kBatch = 32;
  static constexpr std::size_t kAhead = 4;  // bids that one fetch from memory takes

  void prefetch_after(std::size_t k) const {
    const std::size_t count = bidders_.size();
    if (k + (3 * kAhead) < count) state_.prefetch_place(bidders_[k + (3 * kAhead)]);
    if (k + (2 * kAhead) < count) state_.lists.prefetch_entries(bidders_[k + (2 * kAhead)]);
    if (k + (kAhead / 2) < count) state_.prefetch_prices(bidders_[k + (kAhead / 2)]);
  }

  // The first bidders have none before them to fetch their rows, and in a tail they are all there
  // is.
  void prefetch_first() const {
    const std::span<const Index> all = bidders_;
    for (const Index row : all.first(std::min(all.size(), 3 * kAhead))) state_.prefetch_place(row);
    for (const Index row : all.first(std::min(all.size(), 2 * kAhead)))
      state_.lists.prefetch_entries(row);
  }

  // Raises the price of every column that a matched row would rather have.
  void tighten(Index row) {
    if (!state_.may_be_loose(row)) return;
    const Value label = state_.label(row);
    const BoundedRow<Value> list = state_.lists[row];
    const bool beyond_list = state_.exceeds(row, list.bound);
    (beyond_list ? state_.lists.whole(row) : Row<Value>(list))
        .for_each([&](Index col, const Value& cost) {
          if (cost + state_.prices[col] >= label || !state_.exceeds(row, cost + state_.prices[col]))
            return;
          state_.prices[col] = label - cost;
          if (state_.row_of_col[col] != kNone) suspects_[state_.row_of_col[col]] = 1;
        });
    if (beyond_list) state_.lists.raise_bound(row, label);
    state_.context.spend(list.size + 1);
  }

  // The first of them is sure to bid, though the others may find their new lists stale already.
  void refresh_and_bid() {
    waiting_ = stale_;
    state_.lists.refresh(stale_, state_.prices.data());
    for (const Index row : waiting_) bid(row);
    for (const Index row : stale_) bidders_[outbid_++] = row;
    stale_.clear();
  }

  void bid(Index row) {
    const BoundedRow<Value> list = state_.lists[row];
    const auto [best, second, choice] = state_.offers_in(list);
    state_.context.spend(list.size + 1);
    if (best - epsilon_ > list.bound) {
      stale_.push_back(row);
      return;
    }
    ++state_.context.counters.bids;
    // A raise up to the gap leaves the row tight. Only one beyond it makes the row loose.
    const Value gap = std::min(second, list.bound) - best;
    suspects_[row] = gap < epsilon_ ? 1 : 0;
    if (choice == kNone) {
      state_.match(row, kExit, best);
      return;
    }
    const Index col = list.cols[choice];
    Value& price = state_.prices[col];
    price += std::min(std::max(gap, epsilon_), largest_raise_);
    if constexpr (!kRounds<Value>) price = std::min(price, shifted(kInfinity<Value>, -4));
    const Index loser = state_.row_of_col[col];
    state_.col_of_row[loser == kNone ? row : loser] = kNone;
    state_.match(row, col, list.costs[choice]);
    bidders_[outbid_] = loser;
    outbid_ += loser == kNone ? 0 : 1;
  }

  State<Value>& state_;
  Buffer<Index> bidders_;  // the free rows; in a pass, the first `outbid_` are those for the next
  std::size_t outbid_ = 0;
  Buffer<std::uint8_t> suspects_;  // the rows that may be loose
  Buffer<Index> stale_;            // bidders who need a fresh shortlist first
  Buffer<Index> waiting_;
  Value epsilon_{};
  Value largest_raise_{};
};

}  // namespace sparsekm
