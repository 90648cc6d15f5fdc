// Price scaling: rounds of Bertsekas's auction, with an epsilon that first climbs and then falls.
//
// It brings the prices close to their final values, so that sKM's searches are short. Nothing here
// bears on the answer: sKM finishes from whatever state the auction leaves. Every round has a
// budget, since an auction never ends on infeasible input, and crawls along chains.
#pragma once

#include <cmath>

#include "solvers/bidding.h"
#include "solvers/skm.h"
#include "solvers/state.h"

namespace sparsekm {

template <class Value>
class PriceScaling {
 public:
  // `epsilon` is above 0, and of the size by which prices have been rising.
  PriceScaling(State<Value>& state, const Value& epsilon)
      : state_(state), bidding_(state), epsilon_(epsilon), few_(state.rows() / TUNE("FEW", kRowsPerStraggler)) {}

  void run() {
    state_.context.begin_stage("scale", kMostRounds);
    climb();
    for (int round = 1; round < kMostRounds && is_worth_refining(); ++round) {
      state_.context.advance_to(round);
      refine();
    }
    round_prices();
    state_.context.end_stage();
  }

 private:
  static constexpr int kStep = 2;  // epsilon moves by this many bits; 3 leaves more to sKM
  static constexpr int kMostClimbs = 12;
  static constexpr int kMostRounds = 24;
  static constexpr int kLargestRaise = 4;  // bits above epsilon; keeps big constants out of prices

  // The last free rows take as many bids as all the others, one after another, so sKM gets them.
  static constexpr Index kRowsPerStraggler = 10'000;
  static constexpr Index kRowsPerTail = 64;     // fewer free rows than this are a round's tail
  static constexpr Index kRowsPerLoose = 200;   // sKM deals cheaply with this share of loose rows

  // How much slower than random bids a round may be, while epsilon climbs and while it falls.
  static constexpr double kClimbingPatience = 2;
  static constexpr double kFallingPatience = 6;

  [[nodiscard]] Count tail() const { return state_.rows() / kRowsPerTail; }

  // Prices must get near their places while epsilon is large, or sKM has to take them there. In a
  // sparse chain no epsilon shortens the tail, so it gets only a few tries.
  void climb() {
    constexpr int kTailTries = 2;
    int tries = 0;
    for (int round = 0; round < kMostClimbs; ++round) {
      largest_raise_ = shifted(epsilon_, kLargestRaise);
      state_.refuse_blur(epsilon_);
      if (bid_while_brisk(kClimbingPatience)) return;
      if (!state_.source.is_dense() && bidding_.free_rows() < tail() && ++tries > kTailTries) break;
      if (epsilon_ < largest_epsilon()) epsilon_ = shifted(epsilon_, kStep);
    }
    few_ = std::min(bidding_.free_rows(), tail());
  }

  [[nodiscard]] Value largest_epsilon() const {
    if constexpr (kRounds<Value>) {
      const Extremes& extremes = state_.lists.extremes();
      return state_.source.is_dense() ? (extremes.highest - extremes.lowest) / TUNE("SPR", 32) : kInfinity<Value>;
    } else {
      return shifted(kInfinity<Value>, -kHeadroom);
    }
  }

  void refine() {
    const Count work_before = state_.context.work();
    epsilon_ = shifted(epsilon_, -kStep);
    bidding_.free_rows_looser_than(epsilon_, loose_);
    if (!bid_while_brisk(kFallingPatience)) few_ = std::min(bidding_.free_rows(), tail());
    round_work_ = state_.context.work() - work_before;
  }

  // If bids fell on columns at random, as many bids as rows would cut the free rows by a factor of e.
  // Returns false if they take `patience` times longer than that, and true once few are free.
  bool bid_while_brisk(double patience) {
    Counters& counters = state_.context.counters;
    ++counters.scaling_rounds;
    Count bids_before = counters.bids;
    auto free_before = static_cast<double>(bidding_.free_rows());
    [[maybe_unused]] const auto n0 = bidding_.free_rows();
    while (bidding_.free_rows() > few_ && !state_.context.out_of_time()) {
      bidding_.bid_once_each(epsilon_, largest_raise_);
      prove_feasible_if_slow(state_);
      const double passes = static_cast<double>(counters.bids - bids_before) / state_.rows();
      if (passes < patience * (0.25 + (4 / free_before))) continue;  // too soon to tell
      const auto free = static_cast<double>(bidding_.free_rows());
      if (passes > patience * std::log(free_before / free)) { TRACE(state_, "drag eps %g free %ld -> %ld", dbl(epsilon_), n0, bidding_.free_rows()); return false; }
      bids_before = counters.bids;
      free_before = free;
    }
    TRACE(state_, "eps %g free %ld -> %ld", dbl(epsilon_), n0, bidding_.free_rows());
    return true;
  }

  bool is_worth_refining() {
    constexpr int kStallsToProbe = 3;
    if (state_.context.out_of_time() || shifted(epsilon_, -kStep) == Value{} || can_round_prices()) return false;
    if (state_.has_spare_cols()) bidding_.lower_prices(shifted(epsilon_, 1));
    const std::size_t loose_before = loose_.size();
    loose_ = bidding_.loose_rows();
    TRACE(state_, "  loose %zu", loose_.size());
    if (std::ssize(loose_) <= state_.rows() / TUNE("LOOSE", kRowsPerLoose)) return false;
    stalls_ = 8 * loose_.size() > 7 * loose_before ? stalls_ + 1 : 0;
    return stalls_ < kStallsToProbe || !tighten_if_cheap();
  }

  // Rows stay loose when epsilon is still too large, and when they are tied, which no epsilon mends.
  // Tied rows are cheap to tighten, so this tries, and gives up once it is on course to cost more
  // than two rounds.
  bool tighten_if_cheap() {
    const Count work_before = state_.context.work();
    Search<Value> search(state_);
    for (Count done = 0; const Index row : loose_) {
      settle(state_, search, row);
      const double share = static_cast<double>(++done) / static_cast<double>(loose_.size());
      const Count work = state_.context.work() - work_before;
      if (work > (0.125 + (2 * share)) * round_work_ || state_.context.out_of_time()) return false;
    }
    return true;
  }

  // With whole costs and a small epsilon, whole prices make nearly every loose row tight.
  [[nodiscard]] bool can_round_prices() const {
    if constexpr (kRounds<Value>) {
      if (epsilon_ > 0.125) return false;
      bool some = state_.integers;
      for (Index row = 0; row < state_.rows(); ++row) {
        const double cost = state_.col_of_row[row] < 0 ? 0 : state_.cost_of_row[row];
        if (cost != std::floor(cost)) return false;
        some |= cost != 0;
      }
      return some;
    }
    return false;
  }

  void round_prices() {
    if constexpr (kRounds<Value>) {
      if (!state_.integers && !can_round_prices()) return;
      const auto round_up = [](double value) { return std::ceil(value); };
      std::ranges::transform(state_.prices, state_.prices.begin(), round_up);
      if (state_.integers) state_.lists.change_bounds(round_up);
    }
  }

  State<Value>& state_;
  Bidding<Value> bidding_;
  Value epsilon_;
  Value largest_raise_{};
  Count few_;  // a round ends with this many rows free
  Buffer<Index> loose_;
  Count round_work_ = 0;
  int stalls_ = 0;  // rounds in a row that left nearly as many rows loose as they found
};

}  // namespace sparsekm
