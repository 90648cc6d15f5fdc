// A frontier for the search from a row back to its own column. Such a cycle is the cheapest way to
// give that row another one.
//
// Costs are the reduced ones of near_entries.h, and prices start at 0 and only rise. So a row's
// list can be left at the first cost that is too high.
#pragma once

#include "solvers/paths/search.h"
#include "solvers/ranking/near_entries.h"

namespace sparsekm {

template <class Length>
struct CycleState {
  using Entry = NearEntries<Length>::Entry;

  // The best matching.
  CycleState(const NearEntries<Length>& its_entries, Context& its_context)
      : entries(its_entries),
        context(&its_context),
        spare(entries.rows()),
        col_of_row(spare + 1),
        cost_of_row(spare + 1, Length{}),
        row_of_col(entries.cols(), spare),
        prices(entries.cols(), Length{}),
        is_fixed(spare + 1, 0) {
    for (Index row = 0; row < spare; ++row) match(row, entries.best_col(row), {});
    for (Index col = 0; col < entries.cols(); ++col) spare_costs.push_back(entries.spare_cost(col));
  }

  void match(Index row, Index col, const Length& cost) {
    col_of_row[row] = col;
    cost_of_row[row] = cost;
    row_of_col[col] = row;
  }

  // All the spare row's columns have the same value to it, so their prices need not be kept.
  [[nodiscard]] Length price_of(Index col) const {
    return row_of_col[col] == spare ? spare_label - spare_costs[col] : prices[col];
  }

  const NearEntries<Length>& entries;
  Context* context;
  Index spare;  // the row that holds every unmatched column
  Buffer<Index> col_of_row;
  Buffer<Length> cost_of_row;
  Buffer<Index> row_of_col;
  Buffer<Length> prices;
  Buffer<std::uint8_t> is_fixed;  // by row
  Buffer<Length> spare_costs;
  Length spare_label{};
  Buffer<Entry> spare_entries;  // the columns that may become unmatched, by ascending value
  Buffer<Index> forbidden;      // to the next root, beside its own column

  // No cycle that a search has failed to find is shorter.
  Length least_missed{kInfinity};
};

template <class Length>
class CycleFrontier {
 public:
  using State = CycleState<Length>;

  struct Event {
    Length distance;
    Index col;
  };
  struct Link {
    Length cost;
    Index row;
  };

  explicit CycleFrontier(State& state)
      : state_(state), distances_(state.prices.size(), kFar), links_(state.prices.size()) {}

  [[nodiscard]] Length label_root(Index root) const {
    return state_.cost_of_row[root] + state_.prices[state_.col_of_row[root]];
  }

  void start_from(Index root, const Length& label, const Length& end) {
    for (const Index col : reached_) distances_[col] = kFar;
    reached_.clear();
    heap_.clear();
    target_ = state_.col_of_row[root];
    end_ = {end, kNone};
    spare_distance_ = kFar;
    const auto bar = [&](const Length& distance) {
      distances_[target_] = distance;
      for (const Index col : state_.forbidden) distances_[col] = distance;
    };
    bar({});
    add_row(root, label, {}, end);
    bar(kFar);
  }

  void add_row(Index row, Length label, Length base, const Length& /*end*/) {
    const bool is_spare = row == state_.spare;
    const auto* const first = is_spare ? state_.spare_entries.data() : state_.entries[row];
    const auto* entry = first;
    for (; base < end_.distance; ++entry) {
      const auto [cost, col] = *entry;
      const Length least = base + (cost - label);
      if (!(least < end_.distance) || col == kNone) {
        miss(least);
        break;
      }
      if (state_.is_fixed[state_.row_of_col[col]] != 0) continue;
      const Length distance = is_spare ? least : least + state_.price_of(col);
      reach(col, std::max(base, distance, std::less()),
            {is_spare ? state_.spare_costs[col] : cost, row});
    }
    state_.context->spend(1 + (entry - first));
  }

  Event settle_nearest(const Length& /*end*/) {
    while (!heap_.empty() && heap_.front().distance < end_.distance) {
      const Event event = heap_.front();
      std::ranges::pop_heap(heap_, kLater);
      heap_.pop_back();
      if (distances_[event.col] < event.distance) continue;
      if (state_.row_of_col[event.col] != state_.spare) return event;
      if (spare_distance_ == kFar) return enter_spare_row(event);
    }
    return end_;
  }

  [[nodiscard]] Index holder_of(Index col) const {
    return col == target_ ? kNone : state_.row_of_col[col];
  }
  [[nodiscard]] Link link_to(Index col) const { return links_[col]; }

  void raise_prices(const Length& radius) {
    const auto raise = [&](Length& price, const Length& distance) {
      if (distance < radius) price = price + (radius - distance);
    };
    for (const Index col : reached_) raise(state_.prices[col], distances_[col]);
    raise(state_.spare_label, spare_distance_);
  }

 private:
  static constexpr Length kFar{kInfinity};
  static constexpr auto kLater = [](const Event& a, const Event& b) {
    return b.distance < a.distance || (a.distance == b.distance && b.col < a.col);
  };

  void miss(Length distance) {
    state_.least_missed = std::min(state_.least_missed, distance, std::less());
  }

  void reach(Index col, Length distance, Link link) {
    if (!(distance < distances_[col])) return;
    if (!(distance < end_.distance)) return miss(distance);
    links_[col] = link;
    if (col == target_) {
      end_ = {distance, col};
      return;
    }
    if (distances_[col] == kFar) reached_.push_back(col);
    distances_[col] = distance;
    heap_.push_back({distance, col});
    std::ranges::push_heap(heap_, kLater);
  }

  Event enter_spare_row(const Event& event) {
    spare_distance_ = event.distance;
    state_.prices[event.col] = state_.price_of(event.col);
    state_.match(state_.spare, event.col, state_.spare_costs[event.col]);
    return event;
  }

  State& state_;
  Buffer<Length> distances_;  // infinite but at the columns reached
  Buffer<Link> links_;
  Buffer<Index> reached_;
  Buffer<Event> heap_;
  Index target_ = kNone;
  Event end_{};  // the target, once it has been reached
  Length spare_distance_ = kFar;
};

}  // namespace sparsekm
