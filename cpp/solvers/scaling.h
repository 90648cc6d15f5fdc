// Price scaling: rounds of Bertsekas's auction, with an epsilon that first climbs and then falls.
//
// It brings the prices close to their final values, so that sKM's searches are short. Nothing here
// bears on the answer: sKM finishes from whatever state the auction leaves. Every round has a
// budget, since an auction never ends on infeasible input, and crawls along chains.
#pragma once

#include <cmath>
#include <memory>
#include <utility>

#include "solvers/bidding.h"
#include "solvers/feasibility.h"
#include "solvers/packed_auction.h"
#include "solvers/reduction.h"
#include "solvers/state.h"

namespace sparsekm {

template <class Value>
class PriceScaling {
 public:
  // `epsilon` is above 0, and of the size by which prices have been rising.
  PriceScaling(State<Value>& state, const Value& epsilon)
      : state_(state),
        first_epsilon_(epsilon),
        epsilon_(epsilon),
        few_(state.source.is_dense()
                 ? 0
                 : std::min(kMostStragglers, state.rows() / kRowsPerStraggler)) {
    if constexpr (kRounds<Value>) {
      if (PackedAuction::pays_for(state, epsilon)) {
        auction_ = std::make_unique<PackedAuction>(state, epsilon);
        return;
      }
    }
    bid_exactly();
  }

  void run() {
    state_.context.begin_stage("scale", kMostRounds);
    climb();
    for (int round = 1; round < kMostRounds && is_worth_refining(); ++round) {
      state_.context.advance_to(round);
      refine();
    }
    auction_->settle();
    round_prices();
    state_.context.end_stage();
  }

 private:
  static constexpr int kStep = 2;  // epsilon moves by this many bits; 3 leaves more to sKM
  static constexpr int kMostClimbs = 16;
  static constexpr int kMostRounds = 24;
  static constexpr double kLeastStepsAcross = 32;  // a larger epsilon only shuffles a dense matrix
  static constexpr int kLargestRaise = 4;  // bits above epsilon; keeps big constants out of prices

  // The last free rows take as many bids as all the others, one after another, so sKM gets them,
  // unless it would have to scan for them.
  static constexpr Index kRowsPerStraggler = 4000;
  static constexpr Index kMostStragglers = 8;
  static constexpr Index kRowsPerTail = 64;    // fewer free rows than this are a round's tail
  static constexpr Index kRowsPerLoose = 200;  // sKM deals cheaply with this share of loose rows

  // How much slower than random bids a round may be, while epsilon climbs and while it falls.
  static constexpr double kClimbingPatience = 4;
  static constexpr double kFallingPatience = 6;

  [[nodiscard]] Count tail() const { return state_.rows() / kRowsPerTail; }

  // Takes over from a packed auction, whose rounding hides ties and differences far below the first
  // epsilon.
  void bid_exactly() {
    if (exact_ != nullptr) return;
    if (auction_) auction_->settle();
    auto exact = std::make_unique<Bidding<Value>>(state_, !auction_);
    exact_ = exact.get();
    auction_ = std::move(exact);
  }

  // Prices must get near their places while epsilon is large, or sKM has to take them there. In a
  // sparse chain no epsilon shortens the tail, so it gets only a few tries.
  void climb() {
    constexpr int kTailTries = 2;
    const bool dense = state_.source.is_dense();
    const bool can_discount = dense && !state_.has_spare_cols();
    int tries = 0;
    for (int round = 0; round < kMostClimbs; ++round) {
      largest_raise_ = shifted(epsilon_, kLargestRaise);
      state_.refuse_blur(epsilon_);
      if (!auction_->suits(epsilon_)) bid_exactly();
      if (bid_while_brisk(kClimbingPatience)) return;
      if (can_discount && discount_free_cols(state_, shifted(epsilon_, kStep))) continue;
      if (!dense && auction_->free_rows() < tail() && ++tries > kTailTries) break;
      if (epsilon_ < largest_epsilon()) epsilon_ = shifted(epsilon_, kStep);
    }
    few_ = std::min(auction_->free_rows(), tail());
  }

  [[nodiscard]] Value largest_epsilon() const {
    if constexpr (kRounds<Value>) {
      const Extremes& extremes = state_.lists.extremes();
      return state_.source.is_dense() ? (extremes.highest - extremes.lowest) / kLeastStepsAcross
                                      : kInfinity<Value>;
    } else {
      return shifted(kInfinity<Value>, -kHeadroom);
    }
  }

  // A row that is left free costs sKM a scan of most rows, so long rows are worth more bids.
  [[nodiscard]] double falling_patience() const {
    constexpr double kUsualRow = 1000;
    const double length = static_cast<double>(state_.source.entries()) / state_.rows();
    return kFallingPatience * std::max(1.0, length / kUsualRow);
  }

  void refine() {
    epsilon_ = shifted(epsilon_, -kStep);
    auction_->free_rows_looser_than(epsilon_);
    if (!bid_while_brisk(falling_patience())) few_ = std::min(auction_->free_rows(), tail());
  }

  // If bids fell on columns at random, as many bids as rows would cut the free rows by a factor of
  // e. Returns false if they take `patience` times longer than that, and true once few are free.
  bool bid_while_brisk(double patience) {
    Counters& counters = state_.context.counters;
    ++counters.scaling_rounds;
    Count bids_before = counters.bids;
    auto free_before = static_cast<double>(auction_->free_rows());
    while (auction_->free_rows() > few_ && !state_.context.out_of_time()) {
      auction_->bid(epsilon_, largest_raise_);
      prove_feasible_if_slow(state_, auction_->free_rows());
      const double passes = static_cast<double>(counters.bids - bids_before) / state_.rows();
      if (passes < patience * (0.25 + (4 / free_before))) continue;  // too soon to tell
      const auto free = static_cast<double>(auction_->free_rows());
      if (passes > patience * std::log(free_before / free)) return false;
      bids_before = counters.bids;
      free_before = free;
    }
    return true;
  }

  bool is_worth_refining() {
    constexpr int kStallsToTighten = 2;
    constexpr int kMostTightenings = 3;  // ties that outlast these come back with every round
    if (state_.context.out_of_time() || shifted(epsilon_, -kStep) == Value{}) return false;
    if (!state_.integers && can_round_prices()) bid_exactly();  // to see the latest pairs
    if (can_round_prices()) return false;
    if (!auction_->suits(shifted(epsilon_, -kStep))) bid_exactly();
    if (state_.has_spare_cols()) auction_->lower_prices(shifted(epsilon_, 1));
    const Count loose_before = std::exchange(loose_, auction_->find_loose_rows());
    const bool stalled = epsilon_ < first_epsilon_ && !has_fallen_from(loose_before);
    stalls_ = stalled ? stalls_ + 1 : 0;
    if (stalls_ == kStallsToTighten) try_tightening();
    return !few_are_loose() && tightenings_ < kMostTightenings;
  }

  // Rows stay loose when epsilon is still too large, and when they are tied, which no epsilon
  // mends. Tied pairs are right already, and a few sweeps over the prices prove it.
  void try_tightening() {
    bid_exactly();
    loose_ = exact_->find_loose_rows();
    for (bool helps = true; helps && !few_are_loose();) {
      exact_->tighten();
      helps = has_fallen_from(std::exchange(loose_, exact_->find_loose_rows()));
    }
    stalls_ = 0;
    ++tightenings_;
  }

  [[nodiscard]] bool has_fallen_from(Count loose_before) const {
    return 8 * loose_ < 7 * loose_before;
  }

  [[nodiscard]] bool few_are_loose() const { return loose_ <= state_.rows() / kRowsPerLoose; }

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
  std::unique_ptr<Auction<Value>> auction_;
  Bidding<Value>* exact_ = nullptr;  // the same, unless it is packed
  Value first_epsilon_;
  Value epsilon_;
  Value largest_raise_{};
  Count few_;  // a round ends with this many rows free
  Count loose_ = 0;
  int stalls_ = 0;  // rounds in a row that left nearly as many rows loose as they found
  int tightenings_ = 0;
};

}  // namespace sparsekm
