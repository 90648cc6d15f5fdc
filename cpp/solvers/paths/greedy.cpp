#include "solvers/paths/greedy.h"

#include <cstdint>

namespace sparsekm {
namespace {

constexpr std::size_t kTiedPerDeferred = 16;

// The place in a list of a free column of the given value, or kNone. The columns after the diagonal
// come next, wrapping round, so that tied rows spread out.
Index free_tie(const State& state, Index row, const Row& list, double value) {
  Index choice = kNone;
  auto least_turn = std::numeric_limits<std::uint32_t>::max();
  for (Index k = 0; k < list.size; ++k) {
    const Index col = list.cols[k];
    const auto turn = static_cast<std::uint32_t>(col - row);
    const bool ties = list.costs[k] + state.prices[col] == value;
    const bool is_free = state.row_of_col[col] == kNone;
    const bool wins = ties & is_free & (turn <= least_turn);
    choice = wins ? k : choice;
    least_turn = wins ? turn : least_turn;
  }
  return choice;
}

}  // namespace

Buffer<Index> match_greedily(State& state) {
  Buffer<Index> left_over;
  Buffer<Index> tied;     // with entries beyond their lists
  Buffer<Index> matched;  // without a tie
  for (const Index row : state.free_rows()) {
    const BoundedRow list = state.lists[row];
    auto [best, second, choice] = state.best_two_of(row, list);
    state.context->spend(list.size + 1);
    if (best > list.bound) {
      left_over.push_back(row);
      continue;
    }
    if (best == kInfinity) throw Infeasible({row}, {});
    if (choice == kNone) {
      state.leave_out(row);
      continue;
    }
    if (second == best) choice = free_tie(state, row, list, best);
    if (choice != kNone && state.row_of_col[list.cols[choice]] == kNone) {
      state.match(row, list.cols[choice], list.costs[choice]);
      if (second > best && state.source().is_dense()) matched.push_back(row);
    } else {
      (best == list.bound && second == best ? tied : left_over).push_back(row);
    }
  }
  // A few rows that are in the way of many tied ones would be moved again and again, each time by a
  // search through all the ties. If they come last, each takes one search.
  if (2 * std::ssize(tied) > state.rows() && kTiedPerDeferred * matched.size() < tied.size()) {
    for (const Index row : matched) state.unmatch(row);
    left_over.insert(left_over.end(), matched.begin(), matched.end());
  }
  // Untied rows are interleaved, since searches in row order would leave the last rows far from any
  // free column. Tied rows mostly take their first free column, so they keep their order.
  std::ranges::copy(interleaved(left_over), std::back_inserter(tied));
  return tied;
}

Buffer<Index> keep_uncontested_minima(State& state) {
  const Index rows = state.rows();
  const double unmatched = state.problem.unmatched_row.largest();
  const double* minima = state.cost_of_row.data();
  Index* col_of_row = state.col_of_row.data();
  Index* row_of_col = state.row_of_col.data();
  Buffer<Index> left_over(rows);
  Index count = 0;
  for (Index row = 0; row < rows; ++row) {
    if (minima[row] >= unmatched) {
      if (unmatched == kInfinity) throw Infeasible({row}, {});
      state.leave_out(row);
      continue;
    }
    left_over[count] = row;
    count += claim(row, col_of_row, row_of_col) ? 0 : 1;
  }
  left_over.resize(count);
  return left_over;
}

}  // namespace sparsekm
