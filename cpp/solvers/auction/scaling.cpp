#include "solvers/auction/scaling.h"

#include <cmath>
#include <memory>
#include <utility>

#include "solvers/auction/bidding.h"
#include "solvers/auction/packed_auction.h"
#include "solvers/auction/reduction.h"
#include "solvers/cardinality/feasibility.h"
#include "solvers/paths/list_frontier.h"

namespace sparsekm {
namespace {

class PriceScaling {
 public:
  PriceScaling(State& state, const Scaling& terms)
      : state_(state),
        work_before_(state.context->work()),
        terms_(terms),
        budget_(terms.budget),
        epsilon_(terms.epsilon),
        few_(state.source().is_dense()
                 ? 0
                 : std::min(kMostStragglers, state.rows() / kRowsPerStraggler)) {
    if (PackedAuction::pays_for(state, epsilon_)) {
      auction_ = std::make_unique<PackedAuction>(state, epsilon_, true);
      return;
    }
    bid_exactly();
  }

  [[nodiscard]] double epsilon() const { return epsilon_; }

  bool run(int rounds = kMostRounds) {
    state_.context->begin_stage("scale", kMostRounds);
    climb();
    for (int round = 1; round < rounds && is_worth_another_round(); ++round) {
      state_.context->advance_to(round);
      lower_epsilon();
    }
    auction_->write_back();
    round_prices();
    state_.context->end_stage();
    return !is_over_budget();
  }

 private:
  static constexpr int kStep = 2;  // epsilon moves by this many bits; 3 leaves more to sKM
  static constexpr int kMostClimbs = 16;
  static constexpr int kMostTries = 2;       // rounds of climbing that do not help
  static constexpr Count kFewToUpdate = 12;  // their own searches cost less than a global update
  static constexpr int kMostRounds = 24;
  static constexpr double kLeastBidsAcross =
      32;                                  // the spread of dense costs; larger bids ignore them
  static constexpr int kLargestRaise = 4;  // bits above epsilon; keeps big constants out of prices

  // The last free rows take as many bids as all the others, one after another, so sKM gets them,
  // unless it would have to scan for them.
  static constexpr Index kRowsPerStraggler = 4000;
  static constexpr Index kMostStragglers = 8;
  static constexpr Index kRowsPerTail = 64;    // fewer free rows than this are a round's tail
  static constexpr Index kRowsPerSlack = 200;  // sKM deals cheaply with this share of slack rows

  // How much slower than random bids a round may be, while epsilon climbs and while it falls.
  static constexpr double kClimbingSlowness = 4;
  static constexpr double kFallingSlowness = 6;

  // In a large cloud, the search for one last row costs more than a whole round.
  static constexpr double kTreeSlowness = 200;
  static constexpr Index kRowsPerWanderer = 10'000;

  [[nodiscard]] bool is_over_budget() const {
    return state_.context->work() - work_before_ > budget_;
  }
  [[nodiscard]] bool must_stop() const { return state_.context->out_of_time() || is_over_budget(); }
  [[nodiscard]] Count tail() const { return state_.rows() / kRowsPerTail; }

  // Takes over from a packed auction, whose rounding hides ties and differences far below the first
  // epsilon.
  void bid_exactly() {
    if (exact_ != nullptr) return;
    if (auction_) auction_->write_back();
    auto exact = std::make_unique<Bidding>(state_, !auction_);
    exact_ = exact.get();
    auction_ = std::move(exact);
  }

  // Raises epsilon until a round matches rows quickly, since prices must get near their final
  // values while it is large.
  void climb() {
    const bool dense = state_.source().is_dense();
    const bool is_square = !state_.problem.has_spare_cols();
    int tries = 0;
    for (int round = 0; round < kMostClimbs && !must_stop(); ++round) {
      largest_raise_ = std::ldexp(epsilon_, kLargestRaise);
      if (!auction_->suits(epsilon_)) bid_exactly();
      const Count before = auction_->free_rows();
      if (run_round(kClimbingSlowness)) return;
      if (state_.source().has_tree() && auction_->free_rows() <= state_.rows() / kRowsPerWanderer &&
          run_round(kTreeSlowness))
        return;
      const Count free = auction_->free_rows();
      if (dense) {
        if (is_square && !state_.source().has_tree() &&
            discount_free_cols(state_, std::ldexp(epsilon_, kStep)))
          continue;
        // A few rows that stay free face a big penalty, which searches cross for less.
        tries += free <= 32 + tail() && 16 * free > 15 * before ? 1 : 0;
        if (tries == kMostTries) budget_ = 0;
      } else {
        if (is_square && free > kFewToUpdate && 10 * free > 7 * before) return cross_penalties();
        if (free < tail() && ++tries > kMostTries) break;  // no epsilon shortens a chain
      }
      if (epsilon_ >= largest_epsilon()) continue;
      epsilon_ = std::ldexp(epsilon_, kStep);
      if (budget_ > 0) budget_ = terms_.budget_if_climbing;
    }
    leave_stragglers();
  }

  void leave_stragglers() { few_ = std::min(auction_->free_rows(), tail()); }

  // Epsilon would take a round for each factor of four to climb over a big penalty, and as many to
  // come down. A global update of the prices takes one pass.
  void cross_penalties() {
    prove_feasible(state_);
    for (bool helps = true; helps && auction_->free_rows() > kFewToUpdate && !must_stop();) {
      const Count before = auction_->free_rows();
      auction_->write_back();
      Search<ListFrontier>(state_).update_prices();
      if (exact_ == nullptr) auction_ = std::make_unique<PackedAuction>(state_, epsilon_, false);
      if (run_round(kClimbingSlowness / 2)) return;
      helps = 10 * auction_->free_rows() < 9 * before;
    }
    leave_stragglers();
  }

  [[nodiscard]] double largest_epsilon() const {
    return state_.source().is_dense() ? state_.cost_spread / kLeastBidsAcross : kInfinity;
  }

  // A row that is left free costs sKM a scan of most rows, so long rows are worth more bids.
  [[nodiscard]] double falling_slowness() const {
    constexpr double kUsualRow = 1000;
    if (state_.source().has_tree()) return kTreeSlowness;
    const double length = static_cast<double>(state_.source().entries()) / state_.rows();
    return kFallingSlowness * std::max(1.0, length / kUsualRow);
  }

  void lower_epsilon() {
    epsilon_ = std::ldexp(epsilon_, -kStep);
    auction_->free_rows_with_slack_above(epsilon_);
    if (!run_round(falling_slowness())) leave_stragglers();
  }

  // If bids fell on columns at random, as many bids as rows would cut the free rows by a factor of
  // e. Returns false if they take `slowness` times longer than that, and true once few are free.
  bool run_round(double slowness) {
    Counters& counters = state_.context->counters;
    ++counters.scaling_rounds;
    Count bids_before = counters.bids;
    auto free_before = static_cast<double>(auction_->free_rows());
    while (auction_->free_rows() > few_ && !must_stop()) {
      auction_->bid(epsilon_, largest_raise_);
      prove_feasible_if_slow(state_, auction_->free_rows());
      const double passes = static_cast<double>(counters.bids - bids_before) / state_.rows();
      if (passes < slowness * (0.25 + (4 / free_before))) continue;  // too soon to tell
      const auto free = static_cast<double>(auction_->free_rows());
      if (passes > slowness * std::log(free_before / free)) return false;
      bids_before = counters.bids;
      free_before = free;
    }
    return true;
  }

  bool is_worth_another_round() {
    constexpr int kStallsToTighten = 2;
    constexpr int kMostTightenings = 3;  // ties that outlast these come back with every round
    if (must_stop() || std::ldexp(epsilon_, -kStep) == 0.0) return false;
    if (!state_.problem.whole_numbers && can_round_prices())
      bid_exactly();  // to see the latest pairs
    if (can_round_prices()) return false;
    if (!auction_->suits(std::ldexp(epsilon_, -kStep))) bid_exactly();
    if (state_.problem.has_spare_cols()) auction_->lower_prices(std::ldexp(epsilon_, 1));
    const Count slack_before = std::exchange(slack_rows_, auction_->find_slack_rows());
    const bool stalled = epsilon_ < terms_.epsilon && !has_fallen_from(slack_before);
    stalls_ = stalled ? stalls_ + 1 : 0;
    if (stalls_ == kStallsToTighten) try_tightening();
    return !few_have_slack() && tightenings_ < kMostTightenings;
  }

  // Rows keep their slack when epsilon is still too large, and when they are tied, which no epsilon
  // mends. Tied pairs are right already, and a few sweeps over the prices prove it.
  void try_tightening() {
    bid_exactly();
    slack_rows_ = exact_->find_slack_rows();
    for (bool helps = true; helps && !few_have_slack();) {
      exact_->tighten();
      helps = has_fallen_from(std::exchange(slack_rows_, exact_->find_slack_rows()));
    }
    stalls_ = 0;
    ++tightenings_;
  }

  [[nodiscard]] bool has_fallen_from(Count slack_before) const {
    return 8 * slack_rows_ < 7 * slack_before;
  }

  [[nodiscard]] bool few_have_slack() const { return slack_rows_ <= state_.rows() / kRowsPerSlack; }

  // With whole costs and a small epsilon, whole prices make nearly every slack row tight.
  [[nodiscard]] bool can_round_prices() const {
    if (epsilon_ > 0.125) return false;
    bool some = state_.problem.whole_numbers;
    for (Index row = 0; row < state_.rows(); ++row) {
      const double cost = state_.col_of_row[row] < 0 ? 0 : state_.cost_of_row[row];
      if (cost != std::floor(cost)) return false;
      some |= cost != 0;
    }
    return some;
  }

  void round_prices() {
    if (!state_.problem.whole_numbers && !can_round_prices()) return;
    const auto round_up = [](double value) { return std::ceil(value); };
    std::ranges::transform(state_.prices, state_.prices.begin(), round_up);
    if (state_.problem.whole_numbers) state_.lists.change_bounds(round_up);
  }

  State& state_;
  Count work_before_;
  Scaling terms_;
  Count budget_;
  std::unique_ptr<Auction> auction_;
  Bidding* exact_ = nullptr;  // the same, unless it is packed
  double epsilon_;
  double largest_raise_{};
  Count few_;  // a round ends with this many rows free
  Count slack_rows_ = 0;
  int stalls_ = 0;  // rounds in a row that left nearly as many slack rows as they found
  int tightenings_ = 0;
};

}  // namespace

double scale_roughly(State& state, double epsilon) {
  constexpr int kRounds = 3;
  PriceScaling scaling(state, {epsilon, kUnlimited, kUnlimited});
  scaling.run(kRounds);
  return scaling.epsilon();
}

bool scale_prices(State& state, const Scaling& terms) {
  if (terms.budget == kUnlimited) return PriceScaling(state, terms).run();
  Matching matching = state;
  Shortlists lists = state.lists;
  const double peak = state.peak;
  if (PriceScaling(state, terms).run() || state.context->out_of_time()) return true;
  static_cast<Matching&>(state) = std::move(matching);
  state.lists = std::move(lists);
  state.peak = peak;
  return false;
}

}  // namespace sparsekm
