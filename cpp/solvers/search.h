// One step of sKM: grows an alternating tree from a free row, moves the prices, and augments.
//
// The paper moves the labels each time that the tree is stuck. Here a heap of distances stands for
// those moves, and the prices change once, at the end. The work is in proportion to the entries
// that the tree touches.
//
// Loose rows may be in the tree. Their negative slacks count as 0, so that they stay no looser than
// they were, and every other row stays tight.
#pragma once

#include <algorithm>

#include "solvers/state.h"

namespace sparsekm {

template <class Value>
class Search {
 public:
  explicit Search(State<Value>& state)
      : state_(state), distances_(state.cols(), kInfinity<Value>), links_(state.cols()) {}

  // Matches a free row along a shortest path, and returns its length.
  Value augment(Index root) {
    try_augment(root, std::numeric_limits<Count>::max());
    return end_distance_;
  }

  // The same, unless the tree needs more events than this. Then no pair or price changes.
  bool try_augment(Index root, Count most_events) {
    plant(root);
    if (!grow_within(horizon_, most_events)) return false;
    const bool look_beyond = end_col_ == kNone && horizon_ < kInfinity<Value>;
    if (look_beyond && !grow_within(kInfinity<Value>, most_events)) return false;
    if (end_col_ == kNone) {
      // A way on may have been lost to overflow.
      for (const Index col : reached_) state_.refuse_blur(distances_[col]);
      throw state_.crowd(root, reached_);
    }
    state_.refuse_blur(end_distance_);
    raise_prices();
    flip_path();
    move_horizon();
    return true;
  }

 private:
  // A column that has been reached and its row, or a row whose bound has been reached.
  struct Event {
    Value distance;
    Index col;
    Index row;
  };

  // In place of an event's column: the row needs a fresh shortlist, or even that is not enough.
  static constexpr Index kRescan = -2;
  static constexpr Index kReadAll = -3;

  // The entry that a column was reached by.
  struct Link {
    Value cost;
    Index row;
  };

  static constexpr auto kLater = [](const Event& a, const Event& b) {
    return a.distance > b.distance;
  };

  void plant(Index root) {
    root_ = root;
    root_label_ = state_.least_of(state_.lists[root]);
    root_is_fresh_ = root_label_ > state_.lists[root].bound;
    if (root_is_fresh_) {
      state_.lists.refresh(root, state_.prices.data());
      root_label_ = state_.least_of(state_.lists[root]);
    }
    if (root_label_ == kInfinity<Value>) throw state_.crowd(root, {});
    state_.refuse_blur(root_label_);
    ++state_.context.counters.searches;
  }

  // Finds the shortest path, if that is shorter than the horizon. False if it runs out of events.
  bool grow_within(const Value& horizon, Count most_events) {
    for (const Index col : reached_) distances_[col] = kInfinity<Value>;
    reached_.clear();
    heap_.clear();
    queue_.clear();
    taken_ = 0;
    end_distance_ = horizon;
    end_col_ = kNone;
    add_row(root_, root_label_, Value{}, root_is_fresh_ ? kReadAll : kRescan);
    while (fill_queue()) {
      if (most_events-- == 0) return false;
      const Event event = queue_[taken_++];
      if (!is_current(event)) continue;
      if (event.col < 0) {
        look_further(event);
      } else {
        add_row(event.row, state_.cost_of_row[event.row] + state_.prices[event.col], event.distance,
                kRescan);
      }
    }
    return true;
  }

  [[nodiscard]] bool is_current(const Event& event) const {
    return event.distance < end_distance_ &&
           (event.col < 0 || event.distance == distances_[event.col]);
  }

  // A large tree waits on memory, so it takes a few events early and fetches their rows. One that
  // proves to have been too early is simply reached again. False when no event is left.
  bool fill_queue() {
    const std::size_t ahead =
        state_.is_large() ? std::min<std::size_t>(taken_ / kStepsPerAhead, kMostAhead) : 0;
    while (queue_.size() <= taken_ + ahead && !heap_.empty() &&
           heap_.front().distance < end_distance_) {
      if (heap_.front().col < 0 && queue_.size() > taken_) break;  // scans are too dear to risk
      queue_.push_back(heap_.front());
      std::ranges::pop_heap(heap_, kLater);
      heap_.pop_back();
    }
    if (ahead > 2 && taken_ + ahead - 2 < queue_.size()) {
      state_.lists.prefetch_entries(queue_[taken_ + ahead - 2].row);
      state_.prefetch_prices(queue_[taken_ + (ahead / 4)].row);
    }
    return taken_ < queue_.size();
  }

  void look_further(const Event& event) {
    const Index row = event.row;
    const Value label = row == root_ ? root_label_ : state_.label(row);
    const Value distance = row == root_ ? Value{} : distances_[state_.col_of_row[row]];
    if (event.col == kRescan) {
      state_.lists.refresh(row, state_.prices.data());
      add_row(row, label, distance, kReadAll);
    } else {
      relax(row, state_.lists.whole(row), label, distance);
    }
    // Superseded events would pile up with the entries, and memory must follow the sides.
    if (std::ssize(heap_) > (kLongList + 4) * (Count{state_.rows()} + state_.cols())) {
      std::erase_if(heap_, [&](const Event& other) { return !is_current(other); });
      std::ranges::make_heap(heap_, kLater);
    }
  }

  void add_row(Index row, const Value& label, const Value& distance, Index at_bound) {
    const BoundedRow<Value> list = state_.lists[row];
    const auto distance_at = [&](const Value& value) {
      return value <= label ? distance : distance + (value - label);
    };
    if (state_.has_exits()) end_if_nearer(distance_at(state_.limit), kExit, {state_.limit, row});
    relax(row, list, label, distance);
    if (list.bound < kInfinity<Value> && distance_at(list.bound) < end_distance_) {
      // Scans wait for the tight entries to run out, but a hub among short rows is the best way on.
      const Event event{distance_at(list.bound), at_bound, row};
      const bool is_due = state_.has_short_rows() && list.bound <= label;
      is_due ? queue_.push_back(event) : push(event);
    }
    ++state_.context.counters.search_steps;
    state_.context.spend(list.size + kStepWork);
  }

  void relax(Index row, const Row<Value>& entries, const Value label, const Value base) {
    const Value* prices = state_.prices.data();
    const Value* distances = distances_.data();
    for (Index k = 0; k < entries.size; ++k) {
      if (is_unaddable(entries.costs[k])) continue;
      const Index col = entries.cols[k];
      const Value distance = std::max(base, base + ((entries.costs[k] + prices[col]) - label));
      if (distance < end_distance_ && distance < distances[col]) {
        reach(col, distance, {entries.costs[k], row}, distance == base);
      }
    }
  }

  // Tight entries skip the heap. They are followed breadth first, which finds short paths.
  void reach(Index col, const Value& distance, const Link& link, bool tight) {
    const Index owner = state_.row_of_col[col];
    if (owner == kNone) {
      end_if_nearer(distance, col, link);
      return;
    }
    if (distances_[col] == kInfinity<Value>) reached_.push_back(col);
    distances_[col] = distance;
    links_[col] = link;
    state_.prefetch_place(owner);
    tight ? queue_.push_back({distance, col, owner}) : push({distance, col, owner});
  }

  void end_if_nearer(const Value& distance, Index col, const Link& link) {
    if (distance >= end_distance_) return;
    end_distance_ = distance;
    end_col_ = col;
    end_link_ = link;
  }

  void push(const Event& event) {
    heap_.push_back(event);
    std::ranges::push_heap(heap_, kLater);
  }

  void raise_prices() {
    for (const Index col : reached_) {
      if (distances_[col] < end_distance_) state_.prices[col] += end_distance_ - distances_[col];
      distances_[col] = kInfinity<Value>;
    }
    reached_.clear();
  }

  void flip_path() {
    Index col = end_col_;
    for (Link link = end_link_;; link = links_[col]) {
      const Index given_up = state_.col_of_row[link.row];
      state_.match(link.row, col, link.cost);
      if (link.row == root_) return;
      col = given_up;
    }
  }

  // Until a search sees a free column, it queues every entry that it meets. Most are far longer
  // than any recent path, so the next search first tries without them.
  void move_horizon() {
    recent_length_ = std::max(end_distance_, recent_length_ - shifted(recent_length_, -3));
    horizon_ = recent_length_ > Value{} ? recent_length_ + recent_length_ : kInfinity<Value>;
  }

  // Events taken early: enough to hide a fetch, and few beside the tree, since some are wasted.
  static constexpr std::size_t kMostAhead = 8;
  static constexpr std::size_t kStepsPerAhead = 16;
  static constexpr Count kStepWork = 8;  // the heap's part in a step, in entries

  State<Value>& state_;
  Buffer<Value> distances_;  // infinite but at the columns reached
  Buffer<Link> links_;
  Buffer<Index> reached_;
  Buffer<Event> heap_;
  Buffer<Event> queue_;  // events that are due, of which the first `taken_` are done
  std::size_t taken_ = 0;
  Index root_ = kNone;
  Value root_label_{};
  bool root_is_fresh_ = false;
  Value end_distance_{};
  Index end_col_ = kNone;
  Link end_link_{};
  Value recent_length_{};
  Value horizon_ = kInfinity<Value>;
};

}  // namespace sparsekm
