#include "solvers/model/structure.h"

#include <vector>

namespace sparsekm {

Structure guess_structure(const State& state) {
  constexpr Index kLeastRows = 1 << 14;  // fewer stay in cache as they are
  constexpr std::size_t kSmall = kLeastRows / 4;
  constexpr std::size_t kProbes = 3;
  if (state.source().is_dense() || state.rows() < kLeastRows) return Structure::kPlain;
  const Buffer<Index> free = state.free_rows();
  const double cutoff = state.problem.cutoff();
  std::vector<bool> seen(state.cols());
  for (std::size_t probe = 0; probe < std::min(kProbes, free.size()); ++probe) {
    Buffer<Index> rows(1, free[probe * free.size() / kProbes]);
    for (std::size_t next = 0; next < rows.size(); ++next) {
      // In a tangle, most of the rows that a search has reached lie on its rim.
      if (rows.size() > kSmall)
        return 3 * next > 2 * rows.size() ? Structure::kNeighbourhoods : Structure::kPlain;
      state.lists[rows[next]].for_each([&](Index col, double cost) {
        if (seen[col] || cost >= cutoff || state.row_of_col[col] == kNone) return;
        seen[col] = true;
        rows.push_back(state.row_of_col[col]);
      });
    }
  }
  return Structure::kPieces;
}

}  // namespace sparsekm
