// Runs rounds of bids within a budget, on whichever form of the auction suits them best.
#pragma once

#include <cstdint>
#include <memory>

#include "solvers/auction/bidding.h"

namespace sparsekm {

inline constexpr int kLargestRaise = 4;  // bits above epsilon; keeps big constants out of prices

// The last free rows take as many bids as all the others, one after another, so sKM gets them,
// unless it would have to scan for them.
inline Count stragglers_for(const State& state) {
  constexpr Index kRowsPerStraggler = 4000;
  constexpr Index kMostStragglers = 8;
  return state.source().is_dense() ? 0
                                   : std::min(kMostStragglers, state.rows() / kRowsPerStraggler);
}

struct Round {
  double epsilon;
  double largest_raise;
  Count few;        // it ends with this many rows free
  double slowness;  // or is given up, when it is this much slower than bids at random would be
};

class Auctioneer {
 public:
  // No row may have slack.
  Auctioneer(State& state, double epsilon, Count its_budget);

  Auction* operator->() const { return auction_.get(); }
  [[nodiscard]] bool is_dense() const { return form_ == Form::kDense; }

  // Takes over from a rounded copy, which hides ties and differences far below epsilon.
  Bidding& exact();

  // Does nothing unless the problem suits a DenseAuction.
  void prefer_dense(double epsilon);

  void prepare_for(double epsilon) {
    if (!auction_->prepare_for(epsilon)) exact();
  }

  // Lets a search change the state between rounds. It may only raise prices.
  template <class Change>
  void pause_for(double epsilon, const Change& change) {
    auction_->write_back();
    change();
    if (form_ != Form::kExact) start(form_, epsilon, false);
  }

  // Returns false if the round is given up as too slow.
  bool run(const Round& round);

  // The last move: brings the state up to date, with its shortlists.
  void write_back();

  [[nodiscard]] bool is_over_budget() const {
    return state_.context->work() - work_before_ > budget;
  }
  [[nodiscard]] bool must_stop() const { return state_.context->out_of_time() || is_over_budget(); }

  Count budget;  // of work

 private:
  enum class Form : std::uint8_t { kExact, kPacked, kDense };

  void start(Form form, double epsilon, bool all_tight);

  State& state_;
  Count work_before_;
  Count scans_before_;
  Form form_{};
  std::unique_ptr<Auction> auction_;
};

}  // namespace sparsekm
