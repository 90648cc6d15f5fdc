#include "solvers/paths/tiny.h"

#include "solvers/paths/greedy.h"

namespace sparsekm {

TinySolver::TinySolver(const Source& source, double unmatched_cost, double ceiling)
    : whole_rows_(source),
      rows_(source.rows()),
      cols_(source.cols()),
      unmatched_cost_(unmatched_cost) {
  largest_cost_ = whole_rows_.find_minima(cost_of_row_.data(), col_of_row_.data());
  if (largest_cost_ > ceiling) return;
  std::fill_n(row_of_col_.begin(), cols_, kNone);
  std::array<Index, kMostRows> free_rows;
  Index free = 0;
  for (Index row = 0; row < source.rows(); ++row) {
    if (cost_of_row_[row] >= unmatched_cost) {
      if (unmatched_cost == kInfinity) return;
      leave_out(row, cost_of_row_[row] - unmatched_cost);
      continue;
    }
    free_rows[free] = row;
    free += claim(row, col_of_row_.data(), row_of_col_.data()) ? 0 : 1;
  }
  if (free > 0) {
    std::fill_n(&prices_[whole_rows_.length() - kPadding], kPadding, kInfinity);
    std::fill_n(prices_.begin(), cols_, 0);
    free_cols_.fill(~std::uint64_t{0});
    for (const Index col : col_of_row()) {
      if (col >= 0) free_cols_[col >> 6] ^= std::uint64_t{1} << (col & 63);
    }
  }
  is_solved_ = std::all_of(free_rows.data(), free_rows.data() + free,
                           [&](Index row) { return augment(row); });
}

void TinySolver::leave_out(Index row, double lead) {
  col_of_row_[row] = kLeftOut;
  cost_of_row_[row] = unmatched_cost_;
  least_lead_ = std::min(least_lead_, lead);
}

bool TinySolver::has_near_misses() const {
  constexpr double kRounding = 0x1p-40;  // of a whole path, as a share of the numbers on it
  return least_lead_ < kInfinity &&
         least_lead_ <= kRounding * std::max(peak_, largest_size(extremes_of(paid())));
}

bool TinySolver::augment(Index root) {
  const Relaxation cols{prices_.data(), distances_.data(), block_minima_.data(), free_cols_.data(),
                        whole_rows_.length()};
  const auto relax = whole_rows_.kernels().relax;
  Step* last = steps_.data();
  const double* costs = whole_rows_[root];
  *last = {costs, 0, 0, root, whole_rows_.kernels().relax_first(cols, costs, 0, 0)};
  double radius = last->nearest.distance;
  double exit = unmatched_cost_;  // the distance at which a row can be left out
  const Step* leaver = last;
  while (radius < exit && row_of_col_[last->nearest.col] != kNone) {
    const Index row = row_of_col_[last->nearest.col];
    const double label = cost_of_row_[row] + prices_[last->nearest.col];
    costs = whole_rows_[row];
    *++last = {costs, label, radius, row, relax(cols, costs, radius, label)};
    if (const double here = radius + std::max(unmatched_cost_ - label, 0.0); here < exit) {
      exit = here;
      leaver = last;
    }
    radius = std::max(radius, last->nearest.distance);
  }
  if (radius < exit) {
    free_cols_[last->nearest.col >> 6] ^= std::uint64_t{1} << (last->nearest.col & 63);
    leaver = last + 1;
  } else {
    if (exit == kInfinity) return false;
    leave_out(leaver->row, radius - exit);
    radius = exit;
  }
  for (const Step* step = leaver; step != steps_.data();) {
    const auto [distance, col] = (--step)->nearest;
    while (step->distance + ((step->costs[col] + prices_[col]) - step->label) != distance) --step;
    col_of_row_[step->row] = col;
    row_of_col_[col] = step->row;
    cost_of_row_[step->row] = step->costs[col];
  }
  double peak = std::max(peak_, std::abs(radius));
  for (const Step* step = steps_.data(); step != last; ++step) {
    const Index col = step->nearest.col;
    prices_[col] += std::max(radius - step[1].distance, 0.0);
    peak = std::max(peak, prices_[col]);
  }
  peak_ = peak;
  return true;
}

State TinySolver::to_state(const Problem& problem, Context& context) const {
  State state(problem, context);
  for (Index row = 0; row < state.rows(); ++row) {
    const Index col = col_of_row_[row];
    state.match(row, col, cost_of_row_[row]);
    if (peak_ > 0 && col >= 0) state.prices[col] = prices_[col];
  }
  state.largest_cost = largest_cost_;
  state.peak = peak_;
  return state;
}

}  // namespace sparsekm
