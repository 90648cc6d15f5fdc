#include "solvers/model/hint.h"

namespace sparsekm {
namespace {

void load_pairs(State& state, const Hint& hint) {
  for (std::size_t k = 0; k < std::min(hint.rows.size(), hint.cols.size()); ++k) {
    if (std::min(hint.rows[k], hint.cols[k]) < 0) continue;
    if (hint.rows[k] >= state.rows() || hint.cols[k] >= state.cols()) continue;
    const auto row = static_cast<Index>(hint.rows[k]);
    const auto col = static_cast<Index>(hint.cols[k]);
    if (!state.is_free(row) || state.row_of_col[col] != kNone) continue;
    double cost = state.lists[row].cost_at(col);
    if (cost == kInfinity) cost = state.lists.whole(row).cost_at(col);
    if (cost < kInfinity) state.match(row, col, cost);
    state.context->spend(kShortList);
  }
}

// A price is a sum of differences of costs along an alternating path. One far beyond that comes
// from another problem, and would only cost this one its digits.
double highest_sensible_price(const State& state) {
  const double left_out = state.problem.unmatched_row.largest();
  const double paid = std::max(largest_size(extremes_of(state.cost_of_row)),
                               left_out < kInfinity ? std::abs(left_out) : 0);
  return 16.0 * state.rows() * paid;
}

// No price falls, so the bounds of the shortlists stay true.
void load_prices(State& state, const Hint& hint) {
  const auto known = static_cast<Index>(std::min<Count>(state.cols(), std::ssize(hint.col_duals)));
  const auto rise_at = [&](Index col) {
    return (hint.to_price * hint.col_duals[col]) - state.prices[col];
  };
  double lowest = state.problem.has_spare_cols() ? 0 : kInfinity;
  for (Index col = 0; col < known; ++col) lowest = std::min(lowest, rise_at(col));
  const double highest = highest_sensible_price(state);
  for (Index col = 0; col < known; ++col) {
    const double rise = rise_at(col) - lowest;
    if (rise <= highest) state.prices[col] += state.problem.whole_numbers ? std::round(rise) : rise;
  }
}

}  // namespace

void load(State& state, const Hint& hint) {
  load_pairs(state, hint);
  load_prices(state, hint);
}

}  // namespace sparsekm
