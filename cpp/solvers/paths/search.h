// The one shortest-path search: Dijkstra's algorithm on reduced costs, from a free row to the
// nearest free column, or to the nearest row that can be left out.
//
// This is a step of the Hungarian method. The paper moves the labels each time that its alternating
// tree is stuck. Here distances stand for those moves, and the prices change once, at the end.
//
// Rows with slack may be in the tree. Their negative reduced costs count as 0, so that they gain no
// slack, and every other row stays tight.
//
// Where members have capacities, each place of a row is a row here, and a column may be settled
// once for each place that it holds.
//
// How the columns in reach are kept is a policy. A Frontier names its kind of State, and has:
//
//   on_freed(col)                       called when a column becomes free
//   label_root(root)                    the label that distances are measured from
//   likely_radius()                     a distance within which to look first
//   start_from(root, label, end)        forgets the last tree, and adds the root of a new one
//   add_row(row, label, distance, end)  relaxes the row's entries; those from `end` on may go
//   settle_nearest(end)                 the nearest unsettled column, kNone or kNotYet
//   holder_of(col)                      the row that the tree enters from it; kNone if it is free
//   origin()                            the distance of the root's best entry
//   link_to(col)                        the entry that reached a column, from the path's end back
//   raise_prices(radius)                by how much nearer than the radius each column is
//   tree()                              the columns settled
#pragma once

#include <optional>
#include <type_traits>

#include "solvers/model/state.h"

namespace sparsekm {

// In place of a column, from a frontier that has done much work without settling one.
inline constexpr Index kNotYet = -2;

struct Link {
  double cost;
  Index row;
};

template <class Frontier>
class Search {
 public:
  using State = Frontier::State;
  using Length = decltype(State::prices)::value_type;

  explicit Search(State& state) : state_(state), frontier_(state) {}

  // Frees a row and matches it along a shortest augmenting path, whose length it returns. If that
  // takes more work than it has patience for, the row stays free.
  std::optional<double> augment(Index root, Count patience = kUnlimited) {
    ++state_.context->counters.searches;
    if (state_.col_of_row[root] >= 0) frontier_.on_freed(state_.col_of_row[root]);
    state_.unmatch(root);
    const double label = frontier_.label_root(root);
    if (label == kInfinity) throw state_.hall_violator(root, {});
    for (double radius = frontier_.likely_radius();; radius = kInfinity) {
      if (!grow_tree(root, label, radius, patience)) return std::nullopt;
      if (end_.col != kNone) break;
      if (radius == kInfinity) throw state_.hall_violator(root, frontier_.tree());
    }
    take_path(root);
    state_.peak = std::max(state_.peak, std::abs(end_.distance));
    return end_.distance - std::min(frontier_.origin(), end_.distance);
  }

  // The length of a shortest augmenting path, if it is below the radius. No pair changes.
  std::optional<Length> measure(Index root, const Length& radius) {
    ++state_.context->counters.searches;
    end_ = {radius, kNone};
    frontier_.start_from(root, frontier_.label_root(root), radius);
    grow(kUnlimited);
    return end_.col == kNone ? std::nullopt : std::optional(end_.distance);
  }

  // Augments along the path that has just been found.
  void take_path(Index root) {
    flip_path(root);
    frontier_.raise_prices(end_.distance);
  }

  // Goldberg's global price update, for a problem with no columns to spare. Grows a tree from all
  // the free rows at once, and makes a path to every free column tight. This must be the search's
  // only use.
  void update_prices() {
    frontier_.pass_free_cols();
    end_ = {kInfinity, kNone};
    for (const Index root : state_.free_rows()) {
      frontier_.add_row(root, frontier_.label_root(root), 0, kInfinity);
    }
    grow(kUnlimited);
    double radius = 0;
    for (const Index col : frontier_.tree()) {
      if (state_.row_of_col[col] == kNone) radius = std::max(radius, frontier_.distance_to(col));
    }
    frontier_.raise_prices(radius);
  }

  // Grows one tree from a root that has many places, and augments along as many of its paths as are
  // disjoint. Returns false if it reaches no free column.
  bool augment_many(Index root) {
    ++state_.context->counters.searches;
    frontier_.pass_free_cols();
    end_ = {kInfinity, kNone};
    frontier_.start_from(root, 0, kInfinity);
    grow(kUnlimited);
    if (frontier_.ends().empty()) return false;
    const double radius = frontier_.distance_to(frontier_.ends().back());
    frontier_.raise_prices(radius);
    state_.peak = std::max(state_.peak, radius);
    for (const Index col : frontier_.ends()) {
      end_.col = col;
      if (frontier_.has_path_to(col)) flip_path(root);
    }
    return true;
  }

 private:
  // Other kinds of State have a column that stands for being left out.
  static constexpr bool kEndsAtRows = std::is_same_v<State, sparsekm::State>;

  // Looks for the end of a path within the radius. False if it runs out of patience.
  bool grow_tree(Index root, double label, double radius, Count patience) {
    end_ = {radius, kNone};
    if constexpr (kEndsAtRows)
      end_at_row_if_nearer(root, state_.problem.unmatched_row[root] - label);
    frontier_.start_from(root, label, end_.distance);
    return grow(patience);
  }

  bool grow(Count patience) {
    Context& context = *state_.context;
    const Count work_before = context.work();
    [[maybe_unused]] bool has_optional_rows = false;
    if constexpr (kEndsAtRows) has_optional_rows = state_.problem.has_optional_rows();
    const Length* const cost_of_row = state_.cost_of_row.data();
    const Length* const prices = state_.prices.data();
    do {
      const auto nearest = frontier_.settle_nearest(end_.distance);
      if (nearest.col == kNotYet) continue;
      ++context.counters.search_steps;
      if (nearest.col == kNone) return true;
      const Index row = frontier_.holder_of(nearest.col);
      if (row == kNone) {
        end_ = nearest;
        return true;
      }
      const Length label = cost_of_row[row] + prices[nearest.col];
      if constexpr (kEndsAtRows) {
        if (has_optional_rows) {
          const double reduced_cost = state_.problem.unmatched_row[row] - label;
          end_at_row_if_nearer(row, nearest.distance + std::max(reduced_cost, 0.0));
        }
      }
      frontier_.add_row(row, label, nearest.distance, end_.distance);
    } while (context.work() - work_before <= patience);
    return false;
  }

  void end_at_row_if_nearer(Index row, double distance) {
    if (distance >= end_.distance) return;
    end_ = {distance, kLeftOut};
    row_left_out_ = row;
  }

  auto link_to(Index col) {
    if constexpr (kEndsAtRows) {
      if (col == kLeftOut) return Link{state_.problem.unmatched_row[row_left_out_], row_left_out_};
    }
    return frontier_.link_to(col);
  }

  void flip_path(Index root) {
    for (Index col = end_.col;;) {
      const auto link = link_to(col);
      const Index given_up = state_.col_of_row[link.row];
      state_.match(link.row, col, link.cost);
      if (link.row == root) return;
      col = given_up;
    }
  }

  State& state_;
  Frontier frontier_;
  decltype(frontier_.settle_nearest({})) end_{};  // of the shortest path so far
  Index row_left_out_ = kNone;
};

}  // namespace sparsekm
