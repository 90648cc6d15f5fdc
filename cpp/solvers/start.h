// Loads an earlier answer into a state, keeping only what still makes sense.
#pragma once

#include <cmath>

#include "solvers/state.h"

namespace sparsekm {

// An earlier answer in the solver's rows and columns. A dual times `to_price` is a price.
struct Hint {
  std::span<const std::int64_t> rows;
  std::span<const std::int64_t> cols;
  std::span<const double> col_duals;
  double to_price;
};

inline void load_pairs(State<double>& state, const Hint& hint) {
  for (std::size_t k = 0; k < std::min(hint.rows.size(), hint.cols.size()); ++k) {
    if (std::min(hint.rows[k], hint.cols[k]) < 0) continue;
    if (hint.rows[k] >= state.rows() || hint.cols[k] >= state.cols()) continue;
    const auto row = static_cast<Index>(hint.rows[k]);
    const auto col = static_cast<Index>(hint.cols[k]);
    if (!state.is_free(row) || state.row_of_col[col] != kNone) continue;
    double cost = state.lists[row].cost_at(col);
    if (cost == kInfinity<double>) cost = state.lists.whole(row).cost_at(col);
    if (std::abs(cost) <= state.ceiling) state.match(row, col, cost);
    state.context.spend(kShortList);
  }
}

// The lowest price becomes 0, so the bounds of shortlists made without prices stay true.
inline void load_prices(State<double>& state, const Hint& hint) {
  const auto known = static_cast<Index>(std::min<Count>(state.cols(), std::ssize(hint.col_duals)));
  double lowest = state.has_spare_cols() ? 0 : kInfinity<double>;
  for (Index col = 0; col < known; ++col)
    lowest = std::min(lowest, hint.to_price * hint.col_duals[col]);
  for (Index col = 0; col < known; ++col) {
    const double price = (hint.to_price * hint.col_duals[col]) - lowest;
    if (price <= state.ceiling) state.prices[col] = state.integers ? std::round(price) : price;
  }
}

}  // namespace sparsekm
