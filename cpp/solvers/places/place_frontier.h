// A frontier for columns that hold many places: a heap over shortlists, as in
// paths/list_frontier.h.
//
// No path through a place is shorter than its column's distance plus what it bids above the price.
// So a column's holders join the tree lowest bid first, and most of them never do.
#pragma once

#include <algorithm>

#include "solvers/paths/search.h"
#include "solvers/places/place_state.h"

namespace sparsekm {

class PlaceFrontier {
 public:
  using State = PlaceState;

  explicit PlaceFrontier(State& state)
      : state_(state),
        distances_(state.columns.size(), kInfinity),
        arrivals_(state.columns.size()),
        visits_(state.rows(), Visit{}) {}

  void on_freed(Index /*col*/) {}

  double label_root(Index root) {
    return root_label_ = state_.best_of(state_.row_of(root), state_.prices.data()).value;
  }

  // From now on a tree grows from kSpare, and on past the short columns that it reaches.
  void pass_free_cols() { stops_at_free_cols_ = false; }
  [[nodiscard]] double distance_to(Index col) const { return distances_[col]; }
  [[nodiscard]] std::span<const Index> ends() const { return ends_; }

  [[nodiscard]] double likely_radius() const {
    return recent_length_ > 0 ? 2 * recent_length_ : kInfinity;
  }

  [[nodiscard]] static double origin() { return 0; }

  void start_from(Index root, double label, double end) {
    for (const Index col : reached_) distances_[col] = kInfinity;
    reached_.clear();
    heap_.clear();
    queue_.clear();
    ends_.clear();
    taken_ = 0;
    ++tree_;
    now_ = 0;
    end_ = end;
    free_col_ = kNone;
    root == State::kSpare ? reach_spare_places() : add_row(root, label, 0, end);
  }

  Nearest settle_nearest(double /*end*/) {
    while (take_event()) {
      if (due_.col >= 0 && due_.base != distances_[due_.col]) continue;
      now_ = due_.distance;
      if (due_.col < 0) {
        look_past_bound(due_);
      } else if (due_.slot == kShortCol) {
        note_end(due_.col);
      } else {
        holder_ = state_.holders[due_.col][due_.slot].place;
        in_tree_.push_back(holder_);
        schedule_holder(due_.col, (2 * due_.slot) + 1);
        schedule_holder(due_.col, (2 * due_.slot) + 2);
        return {due_.base, due_.col};
      }
      return {now_, kNotYet};
    }
    restore_heaps();
    holder_ = kNone;
    return {end_, free_col_};
  }

  [[nodiscard]] Index holder_of(Index /*col*/) const { return holder_; }

  // Another place of the same row may have shown all that this one could.
  void add_row(Index place, double label, double base, double /*end*/) {
    const Index row = state_.row_of(place);
    Visit& visit = visits_[row];
    if (visit.tree != tree_) {
      visit = {tree_, false};
    } else if ((base - visit.base) >= (label - visit.label)) {
      raise_bid(place, visit.least);
      return state_.context->spend(kHeapWork);
    }
    visit.base = base;
    visit.label = label;
    relax_list(place, label, base);
  }

  Link link_to(Index col) {
    Arrival& arrival = arrivals_[col];
    arrival.is_spent = arrival.link.row != State::kSpare;
    if (col == free_col_ && !state_.columns[col].is_short()) ++state_.columns[col].quota;
    return arrival.link;
  }

  // Whether a column is still short, and the paths flipped so far have left its own path whole.
  bool has_path_to(Index end) {
    if (!state_.columns[end].is_short()) return false;
    Index col = end;
    while (arrivals_[col].link.row != State::kSpare && is_whole(arrivals_[col]))
      col = arrivals_[col].from;
    const Column& root = state_.columns[col];
    if (arrivals_[col].link.row == State::kSpare && root.quota > root.minimum) return true;
    for (Index broken = end; broken != col; broken = arrivals_[broken].from)
      arrivals_[broken].is_spent = true;
    return false;
  }

  void raise_prices(double radius) {
    for (const Index col : reached_) {
      if (distances_[col] < radius) state_.prices[col] += radius - distances_[col];
    }
    if (!stops_at_free_cols_) state_.base += radius;
    recent_length_ = std::max(radius, kRadiusDecay * recent_length_);
  }

  [[nodiscard]] std::span<const Index> tree() const { return reached_; }

 private:
  // The holder in a slot of a column that lies at `base`. In place of the column there may be
  // kBound, and then `slot` is a place whose row's bound has been reached.
  struct Event {
    double distance;
    double base;
    Index col;
    Index slot;
  };
  static constexpr Index kBound = -2;
  static constexpr Index kShortCol = -2;  // in place of a slot: the column itself

  struct Arrival {
    Link link;
    Index from;  // the column of the link's place, and its row
    Index row;
    bool is_spent;
  };

  // The place through which the tree has entered a row, and the least value that it found there.
  struct Visit {
    Count tree;
    bool is_scanned;
    double base = 0;
    double label = 0;
    double least = 0;
  };

  static constexpr auto kLater = [](const Event& a, const Event& b) {
    return a.distance > b.distance;
  };

  [[nodiscard]] bool is_whole(const Arrival& arrival) const {
    return !arrival.is_spent && state_.col_of_row[arrival.link.row] == arrival.from &&
           state_.row_of(arrival.link.row) == arrival.row;
  }

  // Tight events skip the heap. They are followed breadth first, which finds short paths.
  bool take_event() {
    if (!stops_at_free_cols_ && !ends_.empty() && state_.context->work() > last_work_) return false;
    if (taken_ < queue_.size()) {
      due_ = queue_[taken_++];
    } else if (!heap_.empty()) {
      due_ = heap_.front();
      std::ranges::pop_heap(heap_, kLater);
      heap_.pop_back();
    } else {
      return false;
    }
    return due_.distance < end_;
  }

  void schedule(const Event& event) {
    if (event.distance >= end_) return;
    // A scan is dear, and waits until the tight entries have run out, unless its row has so many
    // places that those would be dearer.
    const bool waits = event.col == kBound && state_[state_.row_of(event.slot)].places <= kLongList;
    if (event.distance == now_ && !waits) return queue_.push_back(event);
    heap_.push_back(event);
    std::ranges::push_heap(heap_, kLater);
  }

  void schedule_holder(Index col, Index slot) {
    const std::span<const Holder> holders = state_.holders[col];
    if (slot >= std::ssize(holders)) return;
    const double base = distances_[col];
    const double lead = std::max(holders[slot].bid - state_.prices[col], 0.0);
    schedule({std::max(now_, base + lead), base, col, slot});
  }

  // A column can give up a place for what its price lies above its floor.
  void reach_spare_places() {
    first_work_ = state_.context->work();
    short_cols_ = 0;
    for (Index col = 0; col <= state_.out(); ++col) {
      const Column& column = state_.columns[col];
      short_cols_ += column.is_short() ? 1 : 0;
      if (column.quota == column.minimum) continue;
      reach(col, std::max(state_.prices[col] - state_.floor_of(col), 0.0), State::kSpare, 0);
    }
    state_.context->spend(state_.out() + 1);
  }

  // The tree stops at the last short column, or once the next takes as long as all before it.
  void note_end(Index col) {
    ends_.push_back(col);
    last_work_ = std::ssize(ends_) == short_cols_ ? -1 : (2 * state_.context->work()) - first_work_;
  }

  void look_past_bound(const Event& event) {
    const Index place = event.slot;
    const Index row = state_.row_of(place);
    const double label = state_.col_of_row[place] == kNone ? root_label_ : state_.value_of(place);
    if (!std::exchange(visits_[row].is_scanned, true)) {
      state_.scan(row, state_.prices.data());
    } else if (distance_of(state_.list_of(row).bound, label, event.base) <= now_) {
      const Row entries = state_.unheld(row);
      relax(place, entries, label, event.base);
      return state_.context->spend(entries.size);
    }
    relax_list(place, label, event.base);
  }

  [[nodiscard]] double distance_of(double value, double label, double base) const {
    return std::max(now_, base + (value - label));
  }

  void relax_list(Index place, double label, double base) {
    const Index row = state_.row_of(place);
    const BoundedRow list = state_.list_of(row);
    double least = std::min(relax(place, list, label, base), list.bound);
    if (state_.may_leave_out(row)) {
      const Index out = state_.out();
      least = std::min(least, relax(place, {&out, &state_[row].unmatched, 1}, label, base));
    }
    schedule({distance_of(list.bound, label, base), base, kBound, place});
    visits_[row].least = least;
    raise_bid(place, least);
    state_.context->spend(list.size + kHeapWork);
  }

  // Returns the least value.
  double relax(Index place, const Row& entries, double label, double base) {
    const double* prices = state_.prices.data();
    const double* distances = distances_.data();
    double least = kInfinity;
    for (Index k = 0; k < entries.size; ++k) {
      const Index col = entries.cols[k];
      const double value = entries.costs[k] + prices[col];
      const double distance = distance_of(value, label, base);
      least = std::min(least, value);
      if (distance < end_ && distance < distances[col])
        reach(col, distance, place, entries.costs[k]);
    }
    return least;
  }

  // A column that holds its quota may still end a path, once its price has risen to its floor.
  void reach(Index col, double distance, Index place, double cost) {
    if (distances_[col] == kInfinity) reached_.push_back(col);
    distances_[col] = distance;
    arrivals_[col] = {{cost, place}, state_.col_of_row[place], state_.row_of(place), false};
    const Column& column = state_.columns[col];
    if (!stops_at_free_cols_) {
      if (column.is_short()) schedule({distance, distance, col, kShortCol});
    } else if (column.is_short() || column.quota < column.capacity) {
      const double rise = column.is_short() ? 0 : state_.floor_of(col) - state_.prices[col];
      if (const double end = distance + std::max(rise, 0.0); end < end_) {
        end_ = end;
        free_col_ = col;
      }
    }
    schedule_holder(col, 0);
  }

  void raise_bid(Index place, double least) {
    const Index col = state_.col_of_row[place];
    if (col != kNone) state_.holders.raise_bid(col, place, least - state_.cost_of_row[place]);
  }

  // A holder joins the tree after those above it in its heap, so this works from the bottom up.
  void restore_heaps() {
    for (; !in_tree_.empty(); in_tree_.pop_back()) {
      state_.holders.restore(state_.col_of_row[in_tree_.back()], in_tree_.back());
    }
  }

  static constexpr Count kHeapWork = 8;          // the heap's part in a step, in entries
  static constexpr double kRadiusDecay = 0.875;  // of a long path, from one search to the next

  State& state_;
  Buffer<double> distances_;  // infinite but at the columns reached
  Buffer<Arrival> arrivals_;
  Buffer<Visit> visits_;
  Buffer<Index> reached_;
  Buffer<Index> in_tree_;  // places
  Buffer<Event> heap_;
  Buffer<Event> queue_;  // events that are due, of which the first `taken_` are done
  std::size_t taken_ = 0;
  Event due_{};
  Index holder_ = kNone;
  Count tree_ = 0;  // its number
  double root_label_ = 0;
  double now_ = 0;          // every nearer event is done
  double end_ = kInfinity;  // nothing at this distance or beyond can matter
  Index free_col_ = kNone;  // at that distance, if that is why
  double recent_length_ = 0;

  bool stops_at_free_cols_ = true;
  Buffer<Index> ends_;
  Count short_cols_ = 0;
  Count first_work_ = 0;
  Count last_work_ = 0;
};

}  // namespace sparsekm
