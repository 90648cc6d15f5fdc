#include "solvers/model/state.h"

#include <vector>

namespace sparsekm {

Infeasible Matching::hall_violator(Index root, std::span<const Index> tree) const {
  std::vector<Index> rows{root};
  for (const Index col : tree) rows.push_back(row_of_col[col]);
  return {std::move(rows), {tree.begin(), tree.end()}};
}

void State::scan(const double* with_prices) {
  lists.set_cutoff(problem.cutoff());
  const Extremes extremes = lists.scan_all(with_prices);
  largest_cost = largest_size(extremes);
  cost_spread = extremes.highest - extremes.lowest;
}

void State::reload(Index row) {
  unmatch(row);
  if (lists.is_open()) lists.assign(row, {{nullptr, nullptr, 0}, -kInfinity});
  whole_rows = WholeRows(source());
  proven_feasible = false;
}

}  // namespace sparsekm
