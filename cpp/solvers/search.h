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
    plant(root);
    while (grow()) {
    }
    if (end_distance_ == kInfinity<Value>) throw state_.crowd(root_, tree_);
    state_.refuse_blur(end_distance_);
    raise_prices();
    flip_path();
    return end_distance_;
  }

 private:
  // What happens when the search gets to a distance.
  enum class Step : std::uint8_t {
    kSettle,   // a column and its row join the tree
    kRescan,   // a row's bound is reached, so it gets a fresh shortlist
    kReadAll,  // even that bound is reached, so all of the row is used
  };

  struct Event {
    Value distance;
    Index subject;  // a column to settle, or else a row
    Step step;
  };

  // The entry that a column was reached by.
  struct Link {
    Value cost;
    Index row;
  };

  static constexpr auto kLater = [](const Event& a, const Event& b) {
    return a.distance > b.distance;
  };

  void plant(Index root) {
    for (const Index col : touched_) distances_[col] = kInfinity<Value>;
    touched_.clear();
    tree_.clear();
    heap_.clear();
    grown_ = 0;
    now_ = Value{};
    end_distance_ = kInfinity<Value>;
    root_ = root;
    root_label_ = state_.least_of(state_.lists[root]);
    const bool stale = root_label_ > state_.lists[root].bound;
    if (stale) {
      state_.lists.refresh(root, state_.prices.data());
      root_label_ = state_.least_of(state_.lists[root]);
    }
    if (root_label_ == kInfinity<Value>) throw state_.crowd(root_, tree_);
    state_.refuse_blur(root_label_);
    ++state_.context.counters.searches;
    add_row(root, root_label_, now_, stale ? Step::kReadAll : Step::kRescan);
  }

  // False once nothing is nearer than the end of the best path.
  bool grow() {
    if (end_distance_ <= now_) return false;
    if (grown_ < tree_.size()) {
      const Index col = tree_[grown_++];
      const Index row = state_.row_of_col[col];
      add_row(row, state_.cost_of_row[row] + state_.prices[col], now_, Step::kRescan);
      return true;
    }
    if (heap_.empty() || heap_.front().distance >= end_distance_) return false;
    std::ranges::pop_heap(heap_, kLater);
    const Event event = heap_.back();
    heap_.pop_back();
    now_ = event.distance;
    if (event.step != Step::kSettle) {
      look_further(event);
    } else if (is_current(event)) {
      tree_.push_back(event.subject);
    }
    return true;
  }

  [[nodiscard]] bool is_current(const Event& event) const {
    return event.step != Step::kSettle || event.distance == distances_[event.subject];
  }

  void look_further(const Event& event) {
    const Index row = event.subject;
    const Value label = row == root_ ? root_label_ : state_.label(row);
    const Value distance = row == root_ ? Value{} : distances_[state_.col_of_row[row]];
    if (event.step == Step::kRescan) {
      state_.lists.refresh(row, state_.prices.data());
      add_row(row, label, distance, Step::kReadAll);
    } else {
      relax(row, state_.lists.whole(row), label, distance);
    }
    // Superseded events would let the heap grow with the entries, and not with the sides.
    if (std::ssize(heap_) > (kShortlist + 4) * Count{state_.cols()}) {
      std::erase_if(heap_, [&](const Event& other) { return !is_current(other); });
      std::ranges::make_heap(heap_, kLater);
    }
  }

  void add_row(Index row, const Value& label, const Value& distance, Step at_bound) {
    const BoundedRow<Value> list = state_.lists[row];
    if (state_.has_exits()) {
      end_if_nearer(std::max(now_, distance + (state_.limit - label)), kExit, {state_.limit, row});
    }
    relax(row, list, label, distance);
    if (list.bound < kInfinity<Value>) {
      const Value reach = list.bound <= label ? now_ : distance + (list.bound - label);
      if (reach < end_distance_) push({std::max(now_, reach), row, at_bound});
    }
    ++state_.context.counters.search_steps;
    state_.context.spend(list.size + kStepWork);
  }

  void relax(Index row, const Row<Value>& entries, const Value label, const Value base) {
    const Value* prices = state_.prices.data();
    Value* distances = distances_.data();
    for (Index k = 0; k < entries.size; ++k) {
      if (!kRounds<Value> && entries.costs[k] == kInfinity<Value>) continue;
      const Index col = entries.cols[k];
      const Value distance = std::max(now_, base + ((entries.costs[k] + prices[col]) - label));
      if (distance < std::min(end_distance_, distances[col])) {
        reach(col, distance, {entries.costs[k], row});
      }
    }
  }

  void reach(Index col, const Value& distance, const Link& link) {
    const Index owner = state_.row_of_col[col];
    if (owner == kNone) return end_if_nearer(distance, col, link);
    if (distances_[col] == kInfinity<Value>) touched_.push_back(col);
    distances_[col] = distance;
    links_[col] = link;
    state_.lists.prefetch_place(owner);
    // Ties skip the heap, and are taken breadth first, which finds short paths.
    if (distance == now_) {
      tree_.push_back(col);
    } else {
      push({distance, col, Step::kSettle});
    }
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
    for (const Index col : tree_) state_.prices[col] += end_distance_ - distances_[col];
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

  static constexpr Count kStepWork = 8;  // the heap's part in a step, in entries

  State<Value>& state_;
  Buffer<Value> distances_;  // infinite but at the touched columns
  Buffer<Link> links_;
  Buffer<Index> touched_;
  Buffer<Index> tree_;  // settled columns; the rows of the first `grown_` have been added
  std::size_t grown_ = 0;
  Buffer<Event> heap_;
  Value now_{};
  Index root_ = kNone;
  Value root_label_{};
  Value end_distance_{};
  Index end_col_ = kNone;
  Link end_link_{};
};

}  // namespace sparsekm
