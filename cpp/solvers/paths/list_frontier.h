// A frontier that is a heap, fed from shortlists. The work follows the entries that the tree
// touches.
//
// A row's bound goes into the heap too. If the search gets that far, the row is scanned again.
#pragma once

#include <algorithm>

#include "solvers/paths/search.h"

namespace sparsekm {

class ListFrontier {
 public:
  using State = sparsekm::State;

  explicit ListFrontier(State& state)
      : state_(state),
        distances_(state.cols(), kInfinity),
        links_(state.cols()),
        prefetches_(state.has_many_entries()),
        has_short_rows_(state.has_short_rows()) {
    state.lists.open();
  }

  void on_freed(Index /*col*/) {}

  double label_root(Index root) {
    const double label = state_.least_of(root, state_.lists[root]);
    fresh_root_ = label > state_.lists[root].bound ? root : kNone;
    if (fresh_root_ == kNone) return label;
    state_.lists.scan(root, state_.prices.data());
    return state_.least_of(root, state_.lists[root]);
  }

  // From now on a free column ends no search, and is only given its distance.
  void pass_free_cols() { stops_at_free_cols_ = false; }
  [[nodiscard]] double distance_to(Index col) const { return distances_[col]; }

  // Until a search sees a free column, it has no reason to prune. Most of the entries that it meets
  // are far longer than any recent path, so it first tries without them.
  [[nodiscard]] double likely_radius() const {
    return recent_length_ > 0 ? 2 * recent_length_ : kInfinity;
  }

  [[nodiscard]] static double origin() { return 0; }

  void start_from(Index root, double label, double end) {
    for (const Index col : reached_) distances_[col] = kInfinity;
    reached_.clear();
    heap_.clear();
    queue_.clear();
    taken_ = 0;
    end_ = kInfinity;
    free_col_ = kNone;
    add_row(root, label, 0, end);
  }

  void add_row(Index row, double label, double distance, double end) {
    if (end < end_) {
      end_ = end;
      free_col_ = kNone;
    }
    relax_list(row, label, distance, row == fresh_root_ ? kReadAll : kScan);
  }

  Nearest settle_nearest(double /*end*/) {
    while (fill_queue()) {
      const Event event = queue_[taken_++];
      if (!is_current(event)) continue;
      if (event.col >= 0) return {event.distance, event.col};
      look_past_bound(event);
      return {event.distance, kNotYet};
    }
    return {end_, free_col_};
  }

  [[nodiscard]] Index holder_of(Index col) const { return state_.row_of_col[col]; }
  [[nodiscard]] Link link_to(Index col) const { return links_[col]; }

  void raise_prices(double radius) {
    for (const Index col : reached_) {
      if (distances_[col] < radius) state_.prices[col] += radius - distances_[col];
    }
    recent_length_ = std::max(radius, kRadiusDecay * recent_length_);
  }

  [[nodiscard]] std::span<const Index> tree() const { return reached_; }

 private:
  // A column that has been reached and its row, or a row whose bound has been reached.
  struct Event {
    double distance;
    Index col;
    Index row;
  };

  // In place of an event's column: the row needs a fresh shortlist, or even that is not enough.
  static constexpr Index kScan = -2;
  static constexpr Index kReadAll = -3;

  static constexpr auto kLater = [](const Event& a, const Event& b) {
    return a.distance > b.distance;
  };

  [[nodiscard]] bool is_current(const Event& event) const {
    return event.distance < end_ && (event.col < 0 || event.distance == distances_[event.col]);
  }

  // A large tree waits on memory, so it takes a few events early and prefetches their rows. One
  // that proves to have been too early is simply reached again. False when no event is left.
  bool fill_queue() {
    const std::size_t ahead = prefetches_ ? std::min(taken_ / kStepsPerAhead, kMostAhead) : 0;
    while (queue_.size() <= taken_ + ahead && !heap_.empty() && heap_.front().distance < end_) {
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

  void look_past_bound(const Event& event) {
    const Index row = event.row;
    const bool is_root = state_.is_free(row);
    const double label = is_root ? state_.least_of(row, state_.lists[row]) : state_.label(row);
    const double distance = is_root ? 0 : distances_[state_.col_of_row[row]];
    if (event.col == kScan) {
      state_.lists.scan(row, state_.prices.data());
      relax_list(row, label, distance, kReadAll);
    } else {
      const double reach = (label + (end_ - distance)) + (0x1p-48 * (std::abs(label) + end_));
      relax(row, state_.lists.below(reach, row, state_.prices.data()), label, distance);
    }
    // Superseded events would pile up with the entries, and memory must follow the sides.
    if (std::ssize(heap_) > (kLongList + 4) * (Count{state_.rows()} + state_.cols())) {
      std::erase_if(heap_, [&](const Event& other) { return !is_current(other); });
      std::ranges::make_heap(heap_, kLater);
    }
  }

  void relax_list(Index row, double label, double distance, Index at_bound) {
    const BoundedRow list = state_.lists[row];
    relax(row, list, label, distance);
    const Event bound{distance + std::max(list.bound - label, 0.0), at_bound, row};
    if (bound.distance < end_) {
      // A scan is dear, so it waits in the heap until the tight entries have run out. But a long
      // row among short ones is the likeliest to reach a free column, and is scanned in its turn.
      has_short_rows_&& list.bound <= label ? queue_.push_back(bound) : push(bound);
    }
    state_.context->spend(list.size + kHeapWork);
  }

  void relax(Index row, const Row& entries, double label, double base) {
    const double* prices = state_.prices.data();
    const double* distances = distances_.data();
    for (Index k = 0; k < entries.size; ++k) {
      const Index col = entries.cols[k];
      const double distance = std::max(base, base + ((entries.costs[k] + prices[col]) - label));
      if (distance < end_ && distance < distances[col]) {
        reach(col, distance, {entries.costs[k], row}, distance == base);
      }
    }
  }

  // Tight entries skip the heap. They are followed breadth first, which finds short paths.
  void reach(Index col, double distance, const Link& link, bool tight) {
    links_[col] = link;
    const Index owner = state_.row_of_col[col];
    if (owner == kNone && stops_at_free_cols_) {
      end_ = distance;
      free_col_ = col;
      return;
    }
    if (distances_[col] == kInfinity) reached_.push_back(col);
    distances_[col] = distance;
    if (owner == kNone) return;
    state_.prefetch_place(owner);
    tight ? queue_.push_back({distance, col, owner}) : push({distance, col, owner});
  }

  void push(const Event& event) {
    heap_.push_back(event);
    std::ranges::push_heap(heap_, kLater);
  }

  // Events taken early: enough to hide a fetch, and few beside the tree, since some are wasted.
  static constexpr std::size_t kMostAhead = 8;
  static constexpr std::size_t kStepsPerAhead = 16;
  static constexpr Count kHeapWork = 8;          // the heap's part in a step, in entries
  static constexpr double kRadiusDecay = 0.875;  // of a long path, from one search to the next

  State& state_;
  Buffer<double> distances_;  // infinite but at the columns reached
  Buffer<Link> links_;
  bool prefetches_;
  bool has_short_rows_;
  Buffer<Index> reached_;  // the columns with an owner that have a distance
  Buffer<Event> heap_;
  Buffer<Event> queue_;  // events that are due, of which the first `taken_` are done
  std::size_t taken_ = 0;
  Index fresh_root_ = kNone;  // if it has just been scanned
  bool stops_at_free_cols_ = true;
  double end_ = kInfinity;  // nothing at this distance or beyond can matter
  Index free_col_ = kNone;  // at that distance, if that is why
  double recent_length_ = 0;
};

}  // namespace sparsekm
