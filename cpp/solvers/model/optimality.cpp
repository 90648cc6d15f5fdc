#include "solvers/model/optimality.h"

#include "runtime/checks.h"

namespace sparsekm {

Buffer<double> feasible_labels(State& state) {
  Buffer<double> labels(state.rows());
  if (state.lists.is_open()) {
    state.look_at_rows([&](Index row) { labels[row] = state.least_listed(row); });
    state.context->spend(Count{state.rows()} * kShortList);
    return labels;
  }
  WholeRows& rows = state.whole_rows;
  Buffer<double> prices(rows.length());
  rows.pad(state.prices, prices.data());
  for (Index row = 0; row < state.rows(); ++row) {
    labels[row] = std::min(rows.kernels().least_value(rows[row], prices.data(), rows.length()),
                           state.problem.unmatched_row[row]);
  }
  state.context->spend(state.rows() * rows.row_work());
  return labels;
}

Buffer<Index> slack_rows(State& state) {
  const Buffer<double> least = feasible_labels(state);
  Buffer<Index> slack = all_where(state.rows(), [&](Index row) {
    return !state.is_free(row) && state.label_exceeds(row, least[row]);
  });
  if (!state.lists.is_open()) return slack;
  Buffer<Index> stale = slack;
  std::erase_if(stale,
                [&](Index row) { return !state.label_exceeds(row, state.lists[row].bound); });
  state.lists.scan(std::move(stale), state.prices.data());
  std::erase_if(slack, [&](Index row) { return !state.may_have_slack(row); });
  return slack;
}

Buffer<Index> overpriced_cols(const State& state) {
  return all_where(state.problem.has_spare_cols() ? state.cols() : 0, [&](Index col) {
    return state.prices[col] > state.floor_of(col) && state.row_of_col[col] == kNone;
  });
}

void check_optimal(State& state) {
  state.note_peak();
  const double largest = largest_size(extremes_of(state.cost_of_row)) + state.peak;
  const double rounding = 0x1p-36 * largest;
  RowSpace space;
  for (Index row = 0; row < state.rows(); ++row) {
    const Index col = state.col_of_row[row];
    check(col != kNone, "no row is free");
    check(col == kLeftOut || state.row_of_col[col] == row, "rows and columns agree on the pairs");
    const Row entries = state.source().read(row, space);
    const double cost = col == kLeftOut ? state.problem.unmatched_row[row] : entries.cost_at(col);
    check(state.cost_of_row[row] == cost, "each row knows what it pays");
    check(state.label(row) - rounding <= state.least_of(row, entries), "no row has slack");
    state.context->control().poll();
  }
  check(overpriced_cols(state).empty(), "no column is overpriced");
}

}  // namespace sparsekm
