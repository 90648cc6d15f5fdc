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
      : state_(state),
        distances_(state.prices.size(), kFar),
        links_(state.prices.size()),
        hits_(state.prices.size() + 1) {}

  [[nodiscard]] Length label_root(Index root) const {
    return state_.cost_of_row[root] + state_.prices[state_.col_of_row[root]];
  }

  void start_from(Index root, const Length& label, const Length& end) {
    for (const Index col : reached_) distances_[col] = kFar;
    reached_.clear();
    heap_.clear();
    tight_.clear();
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

  // Whether an entry leads anywhere cannot be predicted, so a first loop lists those that do.
  void add_row(Index row, Length label, Length base, const Length& /*end*/) {
    const bool is_spare = row == state_.spare;
    const auto* const first = is_spare ? state_.spare_entries.data() : state_.entries[row];
    const Length end = end_.distance;
    const Index* row_of_col = state_.row_of_col.data();
    const std::uint8_t* is_fixed = state_.is_fixed.data();
    const Length* distances = distances_.data();
    Hit* hits = hits_.data();
    Count count = 0;
    Length missed = state_.least_missed;
    const auto* entry = first;
    for (Length least = base + (entry->cost - label);; least = base + ((++entry)->cost - label)) {
      if (!(least < end) || entry->col == kNone) {
        state_.least_missed = lesser(missed, least);
        break;
      }
      const Index col = entry->col;
      const Length distance = greater(base, is_spare ? least : least + state_.price_of(col));
      const bool is_near = distance < end;
      const bool is_open = is_fixed[row_of_col[col]] == 0;
      const bool is_new = distance < distances[col];
      missed = lesser(missed, greater(distance, is_near ? kFar : Length{}));
      hits[count] = {distance, entry};
      const bool leads_on = is_near & is_open & is_new;
      count += leads_on ? 1 : 0;
    }
    for (const auto& [distance, hit] : std::span(hits, count)) {
      reach(hit->col, distance, {is_spare ? state_.spare_costs[hit->col] : hit->cost, row},
            distance == base);
    }
    state_.context->spend(1 + (entry - first));
  }

  Event settle_nearest(const Length& /*end*/) {
    while (!tight_.empty() || !heap_.empty()) {
      Index col = kNone;
      if (tight_.empty()) {
        const bool is_current = heap_.front().distance == distances_[heap_.front().col];
        col = heap_.front().col;
        std::ranges::pop_heap(heap_, kLater);
        heap_.pop_back();
        if (!is_current) continue;
      } else {
        col = tight_.back();
        tight_.pop_back();
      }
      if (!(distances_[col] < end_.distance)) break;
      if (state_.row_of_col[col] != state_.spare) return {distances_[col], col};
      if (spare_distance_ == kFar) return enter_spare_row({distances_[col], col});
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
  struct Hit {
    Length distance;
    const State::Entry* entry;
  };

  static constexpr Length kFar{kInfinity};
  static constexpr auto kLater = [](const Event& a, const Event& b) {
    return b.distance < a.distance || (a.distance == b.distance && b.col < a.col);
  };

  static Length lesser(const Length& a, const Length& b) { return a < b ? a : b; }
  static Length greater(const Length& a, const Length& b) { return b < a ? a : b; }

  void reach(Index col, const Length& distance, const Link& link, bool is_tight) {
    links_[col] = link;
    if (col == target_) {
      end_ = {distance, col};
      return;
    }
    if (distances_[col] == kFar) reached_.push_back(col);
    distances_[col] = distance;
    if (is_tight) return tight_.push_back(col);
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
  Buffer<Hit> hits_;
  Buffer<Event> heap_;
  Buffer<Index> tight_;  // columns that are as near as any, and skip the heap
  Index target_ = kNone;
  Event end_{};  // the target, once it has been reached
  Length spare_distance_ = kFar;
};

}  // namespace sparsekm
