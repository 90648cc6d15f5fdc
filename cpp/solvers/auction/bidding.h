// An auction on the State itself, which suits any source and keeps every digit.
#pragma once

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "runtime/threads.h"
#include "solvers/auction/auction.h"
#include "solvers/model/state.h"

namespace sparsekm {

class Bidding final : public Auction {
 public:
  // Unless `all_tight`, any row may have slack.
  Bidding(State& state, bool all_tight)
      : state_(state), suspects_(state.rows(), all_tight ? 0 : 1) {
    std::ranges::copy(state.free_rows(), std::back_inserter(bidders_));
  }

  [[nodiscard]] Count free_rows() const override { return std::ssize(bidders_); }

  void bid(double epsilon, double largest_raise) override {
    epsilon_ = epsilon;
    largest_raise_ = largest_raise;
    const Count count = std::min(free_rows(), kTurn);
    const auto end = bidders_.begin() + count;
    turn_.assign(bidders_.begin(), end);
    bidders_.erase(bidders_.begin(), end);
    make_offers();
    for (Count k = 0; k < count; ++k) {
      if (state_.has_many_entries() && k + kAhead < count) prefetch_col(offers_[k + kAhead].col);
      const Offer& offer = offers_[k];
      const bool overtaken = offer.col >= 0 && offer.price != state_.prices[offer.col];
      accept(turn_[k], overtaken ? offer_of(turn_[k]) : offer);
      if (stale_.size() == kBatch) refresh_and_bid();
    }
    const Count more = count < kFewBidders ? follow_losers() : 0;
    if (!stale_.empty()) refresh_and_bid();
    state_.context->spend((count + more) * kBidWork);
  }

  Count find_slack_rows() override {
    const Count checked = std::ranges::count(suspects_, 1);
    state_.look_at_rows([&](Index row) {
      if (suspects_[row] == 1 && (state_.is_free(row) || !state_.may_have_slack(row)))
        suspects_[row] = 0;
    });
    state_.context->spend(checked * kShortList);
    slack_rows_ = all_where(state_.rows(), [&](Index row) { return suspects_[row] == 1; });
    return std::ssize(slack_rows_);
  }

  void free_rows_with_slack_above(double epsilon) override {
    for (const Index row : slack_rows_) {
      if (state_.label(row) - state_.least_listed(row) <= epsilon) continue;
      state_.unmatch(row);
      bidders_.push_back(row);
    }
  }

  // Tightens those rows without a change of pairs, at the risk of giving others slack (Goldberg's
  // price refinement). The most slack goes first, since that tightens all the rows that they tie
  // with.
  void tighten() {
    std::vector<std::pair<double, Index>> ranked;
    for (const Index row : slack_rows_)
      ranked.emplace_back(state_.least_of(row, state_.lists[row]) - state_.label(row), row);
    std::ranges::sort(ranked);
    for (const auto& [slack, row] : ranked) tighten(row);
  }

  void lower_prices(double cut) override {
    for (Index row = 0; row < state_.rows(); ++row) {
      const Index col = state_.col_of_row[row];
      if (col == kLeftOut || (col != kNone && state_.prices[col] - cut < state_.floor_of(col)))
        suspects_[row] = 1;
    }
    state_.note_peak();
    for (Index col = 0; col < state_.cols(); ++col) {
      state_.prices[col] = std::max(state_.prices[col] - cut, state_.floor_of(col));
    }
    state_.lists.change_bounds([&](double bound) { return bound - cut; });
  }

 private:
  // Rows to scan at once. More keep more threads busy, but their lists go stale together.
  static constexpr std::size_t kBatch = 32;
  static constexpr Count kFewBidders = 16;
  static constexpr Count kOffersPerTask = 128;
  static constexpr Count kAhead = 6;  // bids that one fetch from memory takes

  // A row's best column, at the price that it saw. The column is kNone if its list is stale.
  struct Offer {
    double price;
    double gap;  // to the second best
    double cost;
    Index col;
  };

  [[nodiscard]] Offer offer_of(Index row) const {
    const BoundedRow list = state_.lists[row];
    const auto [best, second, choice] = state_.best_two_of(row, list);
    if (best - epsilon_ > list.bound) return {{}, {}, {}, kNone};
    const double gap = std::min(second, list.bound) - best;
    if (choice == kNone) return {{}, gap, best, kLeftOut};
    return {state_.prices[list.cols[choice]], gap, list.costs[choice], list.cols[choice]};
  }

  // This is where bids wait on memory, and it changes nothing, so threads can share it.
  void make_offers() {
    const Count count = std::ssize(turn_);
    Offer* offers = room_for(count, offers_);
    if (!state_.has_many_entries()) {
      for (Count k = 0; k < count; ++k) offers[k] = offer_of(turn_[k]);
      return;
    }
    const auto make_some = [&](Count begin, Count end, int /*worker*/) {
      const auto is_mine = [&](Count k) { return k >= begin && k < end; };
      for (Count k = begin - (3 * kAhead); k < end; ++k) {
        if (is_mine(k + (3 * kAhead))) state_.lists.prefetch_place(turn_[k + (3 * kAhead)]);
        if (is_mine(k + (2 * kAhead))) state_.lists.prefetch_entries(turn_[k + (2 * kAhead)]);
        if (is_mine(k + (kAhead / 2))) state_.prefetch_prices(turn_[k + (kAhead / 2)]);
        if (is_mine(k)) offers[k] = offer_of(turn_[k]);
      }
    };
    if (count < kOffersPerTask / 2 || !state_.has_many_prices()) {
      make_some(0, count, 0);
    } else {
      parallel_for(*state_.context, count, std::min(kOffersPerTask, (count + 1) / 2), make_some);
    }
  }

  // The last few rows bid on until their lists go stale, since a turn costs more than its bids.
  Count follow_losers() {
    const Count most = std::min<Count>(kTurn, state_.rows() / 16);
    Count count = 0;
    for (; count < most && !bidders_.empty(); ++count) {
      const Index row = bidders_.front();
      bidders_.pop_front();
      accept(row, offer_of(row));
      if (bidders_.empty()) continue;
      state_.lists.prefetch_place(bidders_.back());
      state_.lists.prefetch_entries(bidders_.back());
    }
    return count;
  }

  void prefetch_col(Index col) const {
    if (col < 0) return;
    prefetch(&state_.prices[col]);
    prefetch(&state_.row_of_col[col]);
  }

  // Raises the price of every column that a matched row would rather have.
  void tighten(Index row) {
    if (!state_.may_have_slack(row)) return;
    const double label = state_.label(row);
    const double rounding = state_.rounding_at(row);
    double* prices = state_.prices.data();
    const BoundedRow list = state_.lists[row];
    const bool beyond_list = state_.label_exceeds(row, list.bound);
    const Row entries = beyond_list ? state_.lists.below(label, row, prices) : Row(list);
    entries.for_each([&](Index col, double cost) {
      if (label - (cost + prices[col]) <= rounding) return;
      prices[col] = label - cost;
      if (state_.row_of_col[col] != kNone) suspects_[state_.row_of_col[col]] = 1;
    });
    if (beyond_list) state_.lists.raise_bound(row, label);
    state_.context->spend(list.size + 1);
  }

  // Scans the bidders whose shortlists are stale, and lets them bid. The first always can, so this
  // makes progress.
  void refresh_and_bid() {
    waiting_ = stale_;
    state_.lists.scan(std::exchange(stale_, {}), state_.prices.data());
    for (const Index row : waiting_) accept(row, offer_of(row));
    bidders_.insert(bidders_.end(), stale_.begin(), stale_.end());
    stale_.clear();
  }

  void accept(Index row, const Offer& offer) {
    if (offer.col == kNone) {
      stale_.push_back(row);
      return;
    }
    ++state_.context->counters.bids;
    // A raise up to the gap leaves the row tight. Only one beyond it gives the row slack.
    suspects_[row] = offer.gap < epsilon_ ? 1 : 0;
    if (offer.col != kLeftOut) {
      double& price = state_.prices[offer.col];
      price += std::min(std::max(offer.gap, epsilon_), largest_raise_);
      if (const Index loser = state_.row_of_col[offer.col]; loser != kNone) {
        state_.col_of_row[loser] = kNone;
        bidders_.push_back(loser);
      }
    }
    state_.match(row, offer.col, offer.cost);
  }

  State& state_;
  std::deque<Index> bidders_;  // the free rows
  Buffer<Index> turn_;         // those that are bidding now
  Buffer<Offer> offers_;
  Buffer<std::uint8_t> suspects_;  // the rows that may have slack
  Buffer<Index> stale_;            // bidders who need a fresh shortlist first
  Buffer<Index> waiting_;
  Buffer<Index> slack_rows_;
  double epsilon_{};
  double largest_raise_{};
};

}  // namespace sparsekm
