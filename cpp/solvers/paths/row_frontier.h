// A frontier that is a vector of distances, relaxed a whole row at a time.
//
// A step costs the same whatever the values are, so this bounds the cost of any dense problem. It
// sees all of a row's ties at once, and so never passes a free column that is as near as any.
#pragma once

#include <cstdint>

#include "solvers/paths/search.h"

namespace sparsekm {

// A row of the tree, and the column that was nearest once it had been added.
struct Step {
  const double* costs;
  double label;
  double distance;
  Index row;
  Nearest nearest;
};

class RowFrontier {
 public:
  using State = sparsekm::State;

  // While this lasts, only its search may change the state.
  explicit RowFrontier(State& state)
      : state_(state),
        rows_(state.whole_rows),
        row_work_(rows_.row_work()),
        values_((2 * Count{rows_.length()}) + (kPadding * words())),
        free_cols_(words(), ~std::uint64_t{0}),
        steps_(state.rows()),
        cols_{values_.data(), &values_[rows_.length()], &values_[2 * Count{rows_.length()}],
              free_cols_.data(), rows_.length()} {
    rows_.pad(state.prices, values_.data());
    for (const Index col : state.col_of_row) {
      if (col >= 0) free_cols_[word_of(col)] ^= bit_of(col);
    }
  }

  void on_freed(Index col) { free_cols_[word_of(col)] |= bit_of(col); }

  // Finding the root's least value would take a pass, and any label will do.
  [[nodiscard]] static double label_root(Index /*root*/) { return 0; }
  [[nodiscard]] static double likely_radius() { return kInfinity; }
  [[nodiscard]] double origin() const { return steps_[0].nearest.distance; }

  void start_from(Index root, double label, double /*end*/) {
    last_ = steps_.data();
    take_step(rows_.kernels().relax_first, root, label, 0);
    radius_ = last_->nearest.distance;
  }

  // Rounding or slack can put the next column a little before the last one.
  void add_row(Index row, double label, double distance, double /*end*/) {
    ++last_;
    take_step(rows_.kernels().relax, row, label, distance);
    radius_ = std::max(distance, last_->nearest.distance);
  }

  // The kernel has settled it already.
  [[nodiscard]] Nearest settle_nearest(double end) const {
    return {radius_, radius_ < end ? last_->nearest.col : kNone};
  }

  [[nodiscard]] Index holder_of(Index col) const { return state_.row_of_col[col]; }

  // The kernel keeps no links, so the row that gave a column its distance is found by working the
  // distance out again. The whole path takes one walk back through the steps.
  Link link_to(Index col) {
    free_cols_[word_of(col)] &= ~bit_of(col);
    const Step* step = cursor_ != nullptr ? cursor_ : last_;
    while (step->nearest.col != col) --step;
    const double distance = step->nearest.distance;
    const double price = state_.prices[col];
    const bool has_rows = rows_.keeps_all();
    for (;; --step) {
      const double cost =
          has_rows ? step->costs[col] : state_.source().cost_at(step->row, col, space_);
      if (step->distance + ((cost + price) - step->label) != distance) continue;
      cursor_ = step;
      return {cost, step->row};
    }
  }

  // Each step but the first has the distance of the column that the step before it settled.
  void raise_prices(double radius) {
    double* prices = state_.prices.data();
    for (const Step* step = steps_.data(); step != last_; ++step) {
      const Index col = step->nearest.col;
      values_[col] = prices[col] += std::max(radius - step[1].distance, 0.0);
    }
    cursor_ = nullptr;
  }

  [[nodiscard]] Buffer<Index> tree() const {
    Buffer<Index> cols;
    for (const Step* step = steps_.data(); step != last_; ++step) cols.push_back(step->nearest.col);
    return cols;
  }

 private:
  void take_step(decltype(Kernels::relax) relax, Index row, double label, double distance) {
    Step& step = *last_;
    step.costs = rows_[row];
    step.label = label;
    step.distance = distance;
    step.row = row;
    state_.context->spend(row_work_);
    step.nearest = relax(cols_, step.costs, distance, label);
  }

  static std::uint32_t word_of(std::uint32_t col) { return col / 64; }
  static std::uint64_t bit_of(std::uint32_t col) { return std::uint64_t{1} << (col % 64); }
  [[nodiscard]] Count words() const { return word_of(rows_.length() + 63); }

  State& state_;
  WholeRows& rows_;
  Count row_work_;
  Buffer<double> values_;  // the arrays of `cols_`, the prices first
  Buffer<std::uint64_t> free_cols_;
  Buffer<Step> steps_;
  Relaxation cols_;
  Step* last_ = nullptr;
  const Step* cursor_ = nullptr;  // how far back a path has been followed
  double radius_ = 0;
  RowSpace space_;
};

}  // namespace sparsekm
