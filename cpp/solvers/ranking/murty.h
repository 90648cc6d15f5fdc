// Murty's ranking of the matchings whose gap to the best is below a horizon.
//
// The rows have an order. A node is the best matching that keeps the rows before one position as
// its parent has them, and gives the row at that position a column that it has not had. So its
// children share out all its other matchings, and each takes one search from its pairs and prices.
#pragma once

#include <queue>
#include <vector>

#include "solvers/ranking/cycle_frontier.h"

namespace sparsekm {

template <class Length>
class Murty {
 public:
  Murty(const NearEntries<Length>& entries, const Length& horizon, Count wanted, Context& context)
      : state_(entries, context), search_(state_), horizon_(horizon), wanted_(wanted) {}

  // The best matching comes first, and the others by their gaps.
  Alternatives rank() {
    choose_rows();
    gaps_.push({});
    keep({});
    while (std::ssize(nodes_) < wanted_) {
      branch(std::ssize(nodes_) - 1);
      if (candidates_.empty()) break;
      const Node node = candidates_.top();
      candidates_.pop();
      load(node.parent, node.position);
      prepare(node.parent, node.position, node.radius);
      search_.measure(rows_[node.position], node.radius);
      search_.take_path(rows_[node.position]);
      keep(node);
    }
    return alternatives();
  }

 private:
  struct Node {
    Length gap{};
    Length radius{};  // of the search that found it
    Length spare_label{};
    Count parent = kNone;
    Index position = 0;
  };
  struct Seat {
    Length cost;
    Length price;
    Index col;
  };
  struct IsWorse {
    bool operator()(const Node& a, const Node& b) const {
      if (!(a.gap == b.gap)) return b.gap < a.gap;
      return std::pair(b.position, a.parent) > std::pair(a.position, b.parent);
    }
  };

  static double head_of(double length) { return length; }
  static double head_of(const Number& length) { return length.head; }

  // A row on no cycle within the horizon never changes. Those on the shortest cycles go last, which
  // leaves the best nodes with the fewest children.
  void choose_rows() {
    rows_ = interleaved(all_up_to(state_.spare));
    list_spare_entries(0, horizon_);
    std::vector<std::pair<double, Index>> cycles;
    for (const Index row : rows_) {
      const std::optional<Length> length = measure(row, {});
      if (length) cycles.emplace_back(-head_of(*length), row);
      state_.is_fixed[row] = length ? 0 : 1;
    }
    std::ranges::sort(cycles);
    rows_.clear();
    for (const auto& [negated, row] : cycles) {
      rows_.push_back(row);
      least_gaps_.push_back(-negated);
    }
  }

  std::optional<Length> measure(Index row, const Length& gap) {
    state_.least_missed = Length{kInfinity};
    const std::optional<Length> length = search_.measure(row, horizon_ - gap);
    if (!length) next_gap_ = std::min(next_gap_, head_of(gap + state_.least_missed));
    return length;
  }

  void list_spare_entries(Index position, const Length& radius) {
    auto& entries = state_.spare_entries;
    entries.clear();
    const Length limit = state_.spare_label + radius;
    Length bound{kInfinity};
    for (const Index row : std::span(rows_).subspan(position)) {
      const Index col = state_.col_of_row[row];
      const Length value = state_.spare_costs[col] + state_.prices[col];
      if (limit < value) {
        bound = std::min(bound, value, std::less());
      } else {
        entries.push_back({value, col});
      }
    }
    std::ranges::sort(entries, std::less());
    entries.push_back({bound, kNone});
  }

  [[nodiscard]] const Seat* seats_of(Count node) const {
    return seats_.data() + (node * std::ssize(rows_));
  }

  // Records the state as a node.
  void keep(Node node) {
    node.spare_label = state_.spare_label;
    nodes_.push_back(node);
    for (const Index row : rows_) {
      const Index col = state_.col_of_row[row];
      seats_.push_back({state_.cost_of_row[row], state_.prices[col], col});
    }
    state_.context->advance_to(std::ssize(nodes_));
  }

  // Puts a node into the state, with the rows before a position fixed.
  void load(Count node, Index position) {
    for (const Index row : rows_) state_.row_of_col[state_.col_of_row[row]] = state_.spare;
    const Seat* seats = seats_of(node);
    for (Index k = 0; k < std::ssize(rows_); ++k) {
      state_.match(rows_[k], seats[k].col, seats[k].cost);
      state_.prices[seats[k].col] = seats[k].price;
      state_.is_fixed[rows_[k]] = k < position ? 1 : 0;
    }
    state_.spare_label = nodes_[node].spare_label;
    state_.context->spend(std::ssize(rows_));
  }

  // For the searches of its children from that position on.
  void prepare(Count node, Index position, const Length& radius) {
    list_spare_entries(position, radius);
    state_.forbidden.clear();
    for (; node > 0 && nodes_[node].position == position; node = nodes_[node].parent) {
      state_.forbidden.push_back(seats_of(nodes_[node].parent)[position].col);
    }
  }

  // For the node that the state holds.
  void branch(Count parent) {
    const Length gap = nodes_[parent].gap;
    if (!(gap < horizon_)) next_gap_ = std::min(next_gap_, head_of(gap));  // it was rounded up
    prepare(parent, nodes_[parent].position, horizon_ - gap);
    for (Index k = nodes_[parent].position; k < std::ssize(rows_) && gap < horizon_; ++k) {
      const bool is_in_reach = !(head_of(horizon_) < least_gaps_[k]);
      if (const auto length = is_in_reach ? measure(rows_[k], gap) : std::nullopt) {
        offer({gap + *length, horizon_ - gap, {}, parent, k});
      }
      state_.is_fixed[rows_[k]] = 1;
      state_.forbidden.clear();
    }
  }

  // Once there are enough, only a matching that beats the worst of them can matter.
  void offer(const Node& node) {
    candidates_.push(node);
    gaps_.push(node.gap);
    if (std::ssize(gaps_) > wanted_) gaps_.pop();
    if (std::ssize(gaps_) == wanted_) horizon_ = gaps_.top();
  }

  [[nodiscard]] Alternatives alternatives() const {
    Alternatives found{rows_, Buffer<Index>(seats_.size()), std::ssize(nodes_), next_gap_};
    const Index first_out = state_.entries.cols() - state_.entries.rows();
    std::ranges::transform(seats_, found.cols.begin(), [&](const Seat& seat) {
      return seat.col < first_out ? seat.col : kLeftOut;
    });
    return found;
  }

  CycleState<Length> state_;
  Search<CycleFrontier<Length>> search_;
  Length horizon_;
  Count wanted_;
  double next_gap_ = kInfinity;
  Buffer<Index> rows_;         // those that may change, in order
  Buffer<double> least_gaps_;  // of the matchings that change each
  std::vector<Node> nodes_;
  Buffer<Seat> seats_;  // of those rows, for each node
  std::priority_queue<Node, std::vector<Node>, IsWorse> candidates_;
  std::priority_queue<Length> gaps_;  // the least so far, of nodes and candidates
};

}  // namespace sparsekm
