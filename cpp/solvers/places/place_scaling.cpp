#include "solvers/places/place_scaling.h"

#include <deque>
#include <optional>
#include <utility>

namespace sparsekm {
namespace {

class PlaceScaling {
 public:
  PlaceScaling(PlaceState& state, double epsilon)
      : state_(state),
        context_(*state.context),
        epsilon_(epsilon),
        is_queued_(state.columns.size(), 0) {
    for (const Column& column : state.columns) spare_ += column.quota - column.held;
    if (epsilon == 0) epsilon_ = usual_lead() / kStep;
  }

  [[nodiscard]] double epsilon() const { return epsilon_; }

  // Until no more than a few places have slack. Returns false if it gives up before.
  bool run(Count few) {
    if (epsilon_ == 0) return false;
    context_.begin_stage("scale", kMostRounds);
    move_places_with_slack(epsilon_);
    bool goes_on = climb(1);
    for (int round = 1; goes_on && round < kMostRounds && is_worth_another_round(few); ++round) {
      context_.advance_to(round);
      epsilon_ /= kStep;
      move_places_with_slack(epsilon_);
      goes_on = run_round(state_.source().is_dense() ? kFallingPasses : kSparsePasses) ||
                (may_climb_again() && climb(kStep * kStep * kStep));
    }
    context_.end_stage();
    return goes_on;
  }

  // Gives every row its best entries again.
  void finish() {
    if (state_.whole_numbers) {
      for (double& price : state_.prices) price = std::ceil(price);
      state_.base = std::ceil(state_.base);
    }
    move_places_with_slack(0);
    state_.set_quotas();
  }

 private:
  static constexpr double kStep = 4;     // of epsilon
  static constexpr Count kBidWork = 32;  // in entries
  static constexpr int kMostClimbs = 28;
  static constexpr double kResolution = 0x1p-46;  // of the prices; smaller raises would be lost
  static constexpr Count kPlacesPerStraggler = 64;
  static constexpr int kMostRounds = 40;
  static constexpr Index kSampledRows = 256;
  static constexpr Count kFallingPasses = 8;      // a round that takes more is left to the searches
  static constexpr Count kSparsePasses = 3;       // where those need few scans
  static constexpr double kLeastSlack = 0x1p-10;  // of epsilon; less is as likely to be rounding

  // By how much a row's last choice beats the next, or 0 if all tie.
  [[nodiscard]] double usual_lead() const {
    Buffer<double> leads;
    for (Index row = 0; row < state_.rows(); row += 1 + (state_.rows() / kSampledRows)) {
      const Index worst = state_.worst_place(row);
      const double lead = worst == kNone ? 0 : state_.least_unheld(row) - state_.value_of(worst);
      if (lead > 0 && lead < kInfinity) leads.push_back(lead);
    }
    if (leads.empty()) return 0;
    std::ranges::sort(leads);
    return leads[leads.size() / 2];
  }

  // Prices must get near their final values while epsilon is large.
  bool climb(double first_step) {
    for (epsilon_ *= first_step; climbs_ < kMostClimbs && !is_stuck_ && !context_.out_of_time();
         epsilon_ *= kStep) {
      ++climbs_;
      if (run_round(1)) return true;
    }
    return false;
  }

  // Once, since a big penalty may have yet to be crossed. A few stragglers are left to the
  // searches.
  bool may_climb_again() {
    return state_.excess() * kPlacesPerStraggler > std::ssize(state_.col_of_row) &&
           !std::exchange(has_climbed_again_, true);
  }

  bool is_worth_another_round(Count few) {
    if (state_.whole_numbers && epsilon_ <= 0.125) return false;
    if (epsilon_ <= kResolution * largest_size(extremes_of(state_.prices))) return false;
    Count slack = 0;
    for (Index col = 0; col <= state_.out(); ++col) {
      const double least = state_.prices[col] - (kLeastSlack * epsilon_);
      for (const Holder& holder : state_.holders[col]) slack += holder.bid < least ? 1 : 0;
    }
    return slack > few && epsilon_ / kStep > 0;
  }

  // Returns false if it takes more than so many moves for each place.
  bool run_round(Count passes) {
    ++context_.counters.scaling_rounds;
    const Count most = context_.counters.bids + (passes * std::ssize(state_.col_of_row));
    for (Index col = 0; col <= state_.out(); ++col) note(col);
    while (!queue_.empty() || spare_ > 0) {
      if (context_.counters.bids > most || is_stuck_ || context_.out_of_time()) return false;
      if (queue_.empty()) {
        take_back_spare_places();
        continue;
      }
      const Index col = queue_.front();
      queue_.pop_front();
      is_queued_[col] = 0;
      relieve(col);
    }
    return true;
  }

  void note(Index col) {
    if (state_.columns[col].is_overfull() && std::exchange(is_queued_[col], 1) == 0)
      queue_.push_back(col);
  }

  // The lowest bidder of a column and where it would go, unless no bid is below the limit. The bids
  // in the heap may be out of date, and too low.
  std::optional<std::pair<Holder, Choice>> lowest_below(Index col, double limit) {
    while (!state_.holders[col].empty() && state_.holders[col].front().bid < limit) {
      const Holder lowest = state_.holders[col].front();
      const Choice other =
          state_.best_of(state_.row_of(lowest.place), state_.prices.data(), col != state_.out());
      const double bid = other.value - state_.cost_of_row[lowest.place];
      context_.spend(kBidWork);
      state_.holders.raise_bid(col, lowest.place, bid);
      state_.holders.restore(col, lowest.place);
      if (bid < limit && state_.holders[col].front().place == lowest.place)
        return {{{bid, lowest.place}, other}};
    }
    return std::nullopt;
  }

  void move(Index place, const Choice& to) {
    ++context_.counters.bids;
    state_.match(place, to.col, to.cost);
    note(to.col);
  }

  // One place at a time, or a crowd would pass through every column before any price had risen.
  void relieve(Index col) {
    Column& column = state_.columns[col];
    if (!column.is_overfull()) return;
    double& price = state_.prices[col];
    const double floor = column.quota < column.capacity ? state_.floor_of(col) : kInfinity;
    if (const auto lowest = lowest_below(col, floor)) {
      price = std::max(price, lowest->first.bid + epsilon_);
      move(lowest->first.place, lowest->second);
    } else if (floor < kInfinity) {
      price = std::max(price, floor);
      set_quota(column, std::min(column.held, column.capacity));
    } else {
      is_stuck_ = true;
    }
    note(col);
  }

  void set_quota(Column& column, Count quota) {
    spare_ += quota - std::exchange(column.quota, quota);
  }

  // The floors rise to the lowest price of a column that could do with less, and beyond.
  void take_back_spare_places() {
    double lowest = kInfinity;
    const auto premium = [&](Index col) {
      const Column& column = state_.columns[col];
      return column.quota > column.minimum ? state_.prices[col] - state_.floor_of(col) : kInfinity;
    };
    for (Index col = 0; col <= state_.out(); ++col) lowest = std::min(lowest, premium(col));
    is_stuck_ = lowest == kInfinity;
    if (is_stuck_) return;
    state_.base += std::max(lowest + epsilon_, 0.0);
    for (Index col = 0; col <= state_.out() && spare_ > 0; ++col) {
      if (premium(col) > std::min(lowest, 0.0)) continue;
      Column& column = state_.columns[col];
      set_quota(column, std::max(column.quota - spare_, column.minimum));
      note(col);
    }
    context_.spend(state_.out());
    context_.counters.bids += 1 + (state_.out() / kBidWork);
  }

  void move_places_with_slack(double slack) {
    for (Index col = 0; col <= state_.out(); ++col) {
      while (const auto lowest = lowest_below(col, state_.prices[col] - slack)) {
        move(lowest->first.place, lowest->second);
      }
      Column& column = state_.columns[col];
      const double premium = state_.prices[col] - state_.floor_of(col);
      if (premium > slack) set_quota(column, column.capacity);
      if (premium < -slack) set_quota(column, column.minimum);
    }
  }

  PlaceState& state_;
  Context& context_;
  double epsilon_;
  int climbs_ = 0;
  bool has_climbed_again_ = false;
  Count spare_ = 0;          // by how much the quotas exceed the places
  bool is_stuck_ = false;    // the problem is infeasible, which a search will prove
  std::deque<Index> queue_;  // the overfull columns
  Buffer<std::uint8_t> is_queued_;
};

}  // namespace

void adopt_prices(PlaceState& state, const Estimate& estimate) {
  for (std::size_t col = 0; col < estimate.prices.size(); ++col) {
    state.base = std::max(state.base, state.prices[col] - estimate.prices[col]);
  }
  for (std::size_t col = 0; col < estimate.prices.size(); ++col) {
    state.prices[col] = std::max(state.prices[col], state.base + estimate.prices[col]);
  }
}

Estimate scale_roughly(PlaceState& state, double epsilon, Count few) {
  PlaceScaling scaling(state, epsilon);
  if (!scaling.run(few)) return {};
  Estimate estimate{state.prices, scaling.epsilon()};
  for (double& price : estimate.prices) price -= state.base;
  return estimate;
}

void scale_prices(PlaceState& state, const Estimate& estimate) {
  constexpr Count kFew = 4;            // searches deal cheaply with so many places,
  constexpr Count kColsPerSlack = 50;  // and with one more for so many columns
  adopt_prices(state, estimate);
  PlaceScaling scaling(state, estimate.epsilon);
  scaling.run(kFew + (state.out() / kColsPerSlack));
  scaling.finish();
}

}  // namespace sparsekm
