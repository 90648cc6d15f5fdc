// Price scaling: rounds of Bertsekas's auction with a falling epsilon.
//
// It brings the prices close to their final values, so that sKM's searches are short. Nothing here
// bears on the answer: sKM finishes from whatever state the auction leaves.
#pragma once

#include <cmath>

#include "solvers/feasibility.h"
#include "solvers/state.h"

namespace sparsekm {

template <class Value>
class Auction {
 public:
  // `epsilon` is above 0, and of the size by which prices have been rising.
  Auction(State<Value>& state, const Value& epsilon)
      : state_(state), epsilon_(epsilon), bidders_(state.free_rows()) {}

  void run() {
    state_.context.begin_stage("scale", kMostRounds);
    climb();
    for (int round = 1; round < kMostRounds && !state_.context.out_of_time(); ++round) {
      state_.context.advance_to(round);
      const Value finer = shifted(epsilon_, -int(TUNE("DIV", 2)));
      if (finer == Value{}) break;
      epsilon_ = finer;
      if (!free_loose_rows()) break;
      bid_until_few_are_free(TUNE("CAP", 16) * state_.rows());
    }
    round_prices();
    state_.context.end_stage();
  }

 private:
  static constexpr int kMostRounds = 24;

  // Raises epsilon until a round ends promptly.
  void climb() {
    for (int round = 0; round < kMostRounds; ++round) {
      largest_raise_ = shifted(epsilon_, TUNE("LR", 4));
      state_.refuse_blur(epsilon_);
      bid_until_few_are_free(TUNE("UPB", 4) * state_.rows());
      if (std::ssize(bidders_) <= state_.rows() / TUNE("UPF", 32) || state_.context.out_of_time()) return;
      if (epsilon_ > shifted(kInfinity<Value>, -kHeadroom)) return;
      epsilon_ = shifted(epsilon_, TUNE("UP", 2));
    }
  }

  void bid_until_few_are_free(Count budget) {
    const Count few = state_.rows() / TUNE("FEW", 1000);
    Counters& counters = state_.context.counters;
    ++counters.scaling_rounds;
    const auto n0 = bidders_.size();
    const Count end = counters.bids + budget;
    while (std::ssize(bidders_) > few && counters.bids < end && !state_.context.out_of_time()) {
      bid_once_each();
      prove_feasible_if_slow(state_);
    }
    TRACE(state_, "eps %g free %zu -> %zu", dbl(epsilon_), n0, bidders_.size());
  }

  // Those who are outbid, or need a fresh shortlist, bid next time.
  void bid_once_each() {
    constexpr std::size_t kAhead = 6;
    const std::size_t count = bidders_.size();
    std::size_t kept = 0;
    for (std::size_t k = 0; k < count; ++k) {
      if (k + (2 * kAhead) < count) state_.lists.prefetch_place(bidders_[k + (2 * kAhead)]);
      if (k + kAhead < count) state_.lists.prefetch_entries(bidders_[k + kAhead]);
      const Index next = bid(bidders_[k]);
      bidders_[kept] = next;
      kept += next == kNone ? 0 : 1;
      if (stale_.size() >= TUNE("BATCH", 32)) refresh_and_bid(kept);
    }
    if (!stale_.empty()) refresh_and_bid(kept);
    bidders_.resize(kept);
  }

  void refresh_and_bid(std::size_t& kept) {
    waiting_ = stale_;
    state_.lists.refresh(stale_, state_.prices.data());
    for (const Index row : waiting_) {
      const Index next = bid(row);
      if (next != kNone) bidders_[kept++] = next;
    }
    for (const Index row : stale_) bidders_[kept++] = row;
    stale_.clear();
  }

  // Returns the row that loses its column, if any.
  Index bid(Index row) {
    const BoundedRow<Value> list = state_.lists[row];
    Value* prices = state_.prices.data();
    Value best = state_.limit;
    Value second = kInfinity<Value>;
    Index choice = kNone;
    for (Index k = 0; k < list.size; ++k) {
      const Value value = list.costs[k] + prices[list.cols[k]];
      second = std::min(second, std::max(value, best));
      choice = value < best ? k : choice;
      best = std::min(value, best);
    }
    state_.context.spend(list.size + 1);
    if (best > list.bound + (TUNE("ST", 0) ? epsilon_ : Value{})) {
      stale_.push_back(row);
      return kNone;
    }
    ++state_.context.counters.bids;
    if (choice == kNone) {
      state_.match(row, kExit, best);
      return kNone;
    }
    // Up to the gap the row stays tight, and only a bid of epsilon beyond it makes the row loose.
    const Index col = list.cols[choice];
    const Index loser = state_.row_of_col[col];
    const Value gap = std::min(second, list.bound) - best;
    if (TUNE("PLUS", 0)) prices[col] += std::min(gap, largest_raise_) + epsilon_; else
    prices[col] += std::clamp(gap, loser == kNone && TUNE("FZ", 0) ? Value{} : epsilon_, largest_raise_);
    if constexpr (!kRounds<Value>) prices[col] = std::min(prices[col], shifted(kInfinity<Value>, -4));
    state_.col_of_row[loser == kNone ? row : loser] = kNone;
    state_.match(row, col, list.costs[choice]);
    return loser;
  }

  // Frees the rows that are looser than epsilon, unless so few are loose that sKM should finish.
  bool free_loose_rows() {
    lower_prices_to_spare_cols();
    Count loose = 0;
    waiting_.clear();
    for (Index row = 0; row < state_.rows(); ++row) {
      if (state_.is_free(row)) continue;
      const Value floor = state_.floor_of(row);
      loose += state_.exceeds(row, floor) ? 1 : 0;
      if (state_.label(row) - floor > epsilon_) waiting_.push_back(row);
      state_.context.spend(kShortlist);
    }
    TRACE(state_, "   loose %ld beyond %zu", loose, waiting_.size());
    if (loose <= state_.rows() / TUNE("LOOSE", 16)) return false;
    for (const Index row : waiting_) {
      state_.unmatch(row);
      bidders_.push_back(row);
    }
    return true;
  }

  // Bids overshoot, and strand columns. This takes the overshoot off every price, down to 0.
  void lower_prices_to_spare_cols() {
    Buffer<Index> stranded = state_.stranded_cols();
    if (!state_.has_spare_cols()) return;
    Value cut = shifted(epsilon_, TUNE("CUT", 3));
    TRACE(state_, "   stranded %zu", stranded.size());
    for (Value& price : state_.prices) price = std::max(price - cut, Value{});
    state_.lists.change_bounds([&](const Value& bound) { return bound - cut; });
  }

  // With whole costs, whole prices make nearly every loose row tight.
  void round_prices() {
    if constexpr (kRounds<Value>) {
      const auto has_whole_cost = [&](Index row) {
        return state_.is_free(row) || state_.cost_of_row[row] == std::floor(state_.cost_of_row[row]);
      };
      const bool looks_whole = epsilon_ > 0x1p-20 && std::ranges::all_of(all_up_to(state_.rows()), has_whole_cost);
      if (!state_.integers && !looks_whole) return;
      const auto round_up = [](double value) { return std::ceil(value); };
      std::ranges::transform(state_.prices, state_.prices.begin(), round_up);
      if (state_.integers) state_.lists.change_bounds(round_up);
    }
  }

  State<Value>& state_;
  Value epsilon_;
  Value largest_raise_{};
  Buffer<Index> bidders_;
  Buffer<Index> stale_;
  Buffer<Index> waiting_;
};

}  // namespace sparsekm
