#include "solvers/auction/scaling.h"

#include <cmath>
#include <utility>

#include "solvers/auction/auctioneer.h"
#include "solvers/auction/reduction.h"
#include "solvers/cardinality/feasibility.h"
#include "solvers/paths/list_frontier.h"
#include "solvers/paths/row_frontier.h"

namespace sparsekm {
namespace {

// How much slower than random bids a round may be, while epsilon climbs and while it falls.
constexpr double kClimbingSlowness = 4;
constexpr double kFallingSlowness = 6;

class PriceScaling {
 public:
  PriceScaling(State& state, const Scaling& terms)
      : state_(state),
        terms_(terms),
        auction_(state, terms.epsilon, terms.budget),
        epsilon_(terms.epsilon),
        few_(stragglers_for(state)) {}

  [[nodiscard]] double epsilon() const { return epsilon_; }

  // Returns false if it runs out of budget, with little to show for it.
  bool run(int rounds = kMostRounds) {
    state_.context->begin_stage("scale", kMostRounds);
    const Count free_at_first = auction_->free_rows();
    const bool has_climbed = climb();
    for (int round = 1; round < rounds && is_worth_another_round(); ++round) {
      state_.context->advance_to(round);
      lower_epsilon();
    }
    if (state_.source().has_tree() && auction_->free_rows() > few_) run_round(kTreeSlowness);
    const Count unsettled = auction_->free_rows() + slack_rows_;
    const bool is_near = 2 * unsettled < free_at_first;
    const bool has_paid = !auction_.is_over_budget() || (has_climbed && is_near);
    if (has_paid || state_.context->out_of_time()) {
      auction_.write_back();
      round_prices();
    }
    state_.context->end_stage();
    return has_paid || state_.context->out_of_time();
  }

 private:
  static constexpr int kStep = 2;  // epsilon moves by this many bits; 3 leaves more to sKM
  static constexpr int kMostClimbs = 32;
  static constexpr int kMostTries = 2;       // rounds of climbing that do not help
  static constexpr Count kFewToUpdate = 12;  // their own searches cost less than a global update
  static constexpr int kMostRounds = 40;
  static constexpr double kLeastBidsAcross =
      32;                                      // the spread of the costs; fewer would ignore them
  static constexpr Index kRowsPerTail = 64;    // fewer free rows than this are a round's tail
  static constexpr Index kRowsPerSlack = 200;  // sKM deals cheaply with this share of slack rows

  static constexpr Index kRowsPerLastSlack = 6;  // a dense auction would need a new copy for fewer

  // In a large cloud, the search for one last row costs more than a whole round.
  static constexpr double kTreeSlowness = 200;

  // After an easy start, the last rows of a cloud wander at random, which does little for the
  // prices and uses up every shortlist on their way. They can wait for the next round.
  static constexpr double kEasySlowness = 1.5;
  [[nodiscard]] Count wanderers() const {
    constexpr Index kRowsPerWanderer = 10'000;
    return state_.source().has_tree() ? state_.rows() / kRowsPerWanderer : 0;
  }

  [[nodiscard]] Count tail() const { return state_.rows() / kRowsPerTail; }
  bool run_round(double slowness, Count may_wait = 0) {
    return auction_.run({epsilon_, largest_raise_, std::max(few_, may_wait), slowness});
  }

  // Raises epsilon until a round matches rows quickly, since prices must get near their final
  // values while it is large. Returns whether that was within the budget.
  bool climb() {
    int tries = 0;
    for (int round = 0; round < kMostClimbs && !auction_.must_stop(); ++round) {
      largest_raise_ = std::ldexp(epsilon_, kLargestRaise);
      auction_.prepare_for(epsilon_);
      const Count before = auction_->free_rows();
      if (wanderers() > 0 && run_round(kEasySlowness, wanderers())) return !auction_.must_stop();
      if (run_round(kClimbingSlowness)) return !auction_.must_stop();
      if (auction_->free_rows() <= wanderers() && run_round(kTreeSlowness)) return true;
      const Count free = auction_->free_rows();
      if (state_.source().is_dense()) {
        auction_.prefer_dense(epsilon_);
        if (unblock_dense(before, tries)) continue;
      } else if (!state_.problem.has_spare_cols() && free > kFewToUpdate &&
                 10 * free > 7 * before) {
        update_prices();
        return true;
      } else if (free < tail() && ++tries > kMostTries) {
        break;  // no epsilon shortens a chain
      }
      if (epsilon_ >= largest_epsilon()) continue;
      epsilon_ = std::ldexp(epsilon_, kStep);
      if (auction_.budget > 0) auction_.budget = terms_.budget_if_climbing;
    }
    leave_stragglers();
    return !auction_.must_stop();
  }

  // Tries what is quicker than a larger epsilon, after a slow round. Returns whether it has.
  bool unblock_dense(Count free_before, int& tries) {
    const Count free = auction_->free_rows();
    const bool is_stuck = 16 * free > 15 * free_before;  // behind a big penalty, if few rows are
    if (auction_.is_dense()) {
      const bool may_be_penalty =
          epsilon_ <= kPenalty * terms_.epsilon && kPenalty * epsilon_ < largest_epsilon();
      if (!is_stuck || !may_be_penalty || free > 32 + (state_.rows() / 8)) return false;
      epsilon_ = std::max(terms_.epsilon, std::ldexp(epsilon_, -kStep));
      auction_.pause_for(epsilon_, [&] { search_across_penalties(); });
      return true;
    }
    if (!state_.problem.has_spare_cols() && !state_.source().has_tree() &&
        discount_free_cols(state_, std::ldexp(epsilon_, kStep)))
      return true;
    if (is_stuck && free <= 32 + tail() && ++tries == kMostTries) auction_.budget = 0;
    return false;
  }

  // One search lifts all the prices on the near side of a penalty.
  static constexpr double kPenalty = 64;  // times epsilon, or more
  void search_across_penalties() {
    constexpr int kShortPaths = 4;  // in a row show that no penalty is left
    Search<RowFrontier> search(state_);
    int short_paths = 0;
    for (const Index row : interleaved(state_.free_rows())) {
      short_paths = search.augment(row) < kPenalty * epsilon_ ? short_paths + 1 : 0;
      if (short_paths == kShortPaths || auction_.must_stop()) break;
    }
  }

  void leave_stragglers() { few_ = std::min(auction_->free_rows(), tail()); }

  // Epsilon would take a round for each factor of four to climb over a big penalty, and as many to
  // come down. A global update of the prices takes one pass.
  void update_prices() {
    prove_feasible(state_);
    for (bool helps = true;
         helps && auction_->free_rows() > kFewToUpdate && !auction_.must_stop();) {
      const Count before = auction_->free_rows();
      auction_.pause_for(epsilon_, [&] { Search<ListFrontier>(state_).update_prices(); });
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
    if (auction_.is_dense()) return 2 * kFallingSlowness;
    const double length = static_cast<double>(state_.source().entries()) / state_.rows();
    return kFallingSlowness * std::max(1.0, length / kUsualRow);
  }

  void lower_epsilon() {
    epsilon_ = std::ldexp(epsilon_, -kStep);
    if (epsilon_ < terms_.epsilon) {  // most is done
      auction_.budget =
          auction_.is_dense() ? kUnlimited : std::max(auction_.budget, terms_.budget_if_climbing);
    }
    auction_->free_rows_with_slack_above(epsilon_);
    if (!run_round(falling_slowness())) leave_stragglers();
  }

  bool is_worth_another_round() {
    constexpr int kStallsToTighten = 2;
    constexpr int kMostTightenings = 3;  // ties that outlast these come back with every round
    const double next = std::ldexp(epsilon_, -kStep);
    if (auction_.must_stop() || next == 0.0) return false;
    if (!state_.problem.whole_numbers && !auction_.is_dense() && can_round_prices())
      auction_.exact();  // to see the latest pairs
    if (can_round_prices()) return false;
    if (auction_.is_dense() && slack_rows_ > 0 && slack_rows_ < state_.rows() / kRowsPerLastSlack)
      return false;
    auction_.prepare_for(next);
    if (state_.problem.has_spare_cols()) auction_->lower_prices(std::ldexp(epsilon_, 1));
    const Count slack_before = std::exchange(slack_rows_, auction_->find_slack_rows());
    const bool has_gained = auction_.is_dense() && total_has_fallen();
    const bool stalled = epsilon_ < terms_.epsilon && !has_fallen_from(slack_before) && !has_gained;
    stalls_ = stalled ? stalls_ + 1 : 0;
    if (stalls_ < kStallsToTighten) return !few_have_slack();
    const bool was_dense = auction_.is_dense();
    try_tightening();
    if (was_dense && 2 * slack_rows_ < state_.rows()) return false;
    return !few_have_slack() && tightenings_ < kMostTightenings;
  }

  // Whether the last round has found better pairs, and not just other ones that tie.
  bool total_has_fallen() {
    constexpr double kLeastGain = 1.0 / 40;  // in epsilons, for each row with slack
    double total = 0;
    RowSpace space;
    for (Index row = 0; row < state_.rows(); ++row) total += paid_by(row, space);
    if (auction_->free_rows() > 0)
      total = std::numeric_limits<double>::quiet_NaN();  // says nothing
    return std::exchange(total_, total) - total >
           kLeastGain * epsilon_ * static_cast<double>(slack_rows_);
  }

  // A dense auction keeps the pairs in the state, but not their costs.
  [[nodiscard]] double paid_by(Index row, RowSpace& space) const {
    const Index col = state_.col_of_row[row];
    if (col == kNone) return 0;
    return col >= 0 && auction_.is_dense() ? state_.source().cost_at(row, col, space)
                                           : state_.cost_of_row[row];
  }

  // Rows keep their slack when epsilon is still too large, and when they are tied, which no epsilon
  // mends. Tied pairs are right already, and a few sweeps over the prices prove it.
  void try_tightening() {
    Bidding& exact = auction_.exact();
    slack_rows_ = exact.find_slack_rows();
    for (bool helps = true; helps && !few_have_slack();) {
      exact.tighten();
      helps = has_fallen_from(std::exchange(slack_rows_, exact.find_slack_rows()));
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
    RowSpace space;
    for (Index row = 0; row < state_.rows(); ++row) {
      const double cost = state_.col_of_row[row] < 0 ? 0 : paid_by(row, space);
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
  Scaling terms_;
  Auctioneer auction_;
  double epsilon_;
  double largest_raise_{};
  Count few_;  // a round ends with this many rows free
  double total_ = kInfinity;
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
  if (PriceScaling(state, terms).run()) return true;
  static_cast<Matching&>(state) = std::move(matching);
  state.lists = std::move(lists);
  state.peak = peak;
  return false;
}

}  // namespace sparsekm
