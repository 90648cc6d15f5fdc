// What a solver hands back.
#pragma once

#include <utility>

#include "runtime/checks.h"
#include "solvers/state.h"

namespace sparsekm {

template <class Value>
struct Outcome {
  Matching<Value> matching;
  Buffer<Value> labels;  // feasible for the prices, whether or not the pairs are optimal
  bool optimal;
  Value peak_price{};    // rounding errors are in proportion to this
  Value level{};         // with `partial`: the label of an unmatched row
  Index most_pairs = 0;  // with `partial`: the size of a maximum matching
};

// Uses up the state.
template <class Value>
Outcome<Value> conclude(State<Value>& state, bool optimal) {
  Buffer<Value> labels(state.rows());
  for (Index row = 0; row < state.rows(); ++row) {
    labels[row] = optimal ? state.label(row) : state.floor_of(row);
    if (labels[row] == kInfinity<Value>) throw Infeasible({row}, {});
  }
  state.note_peak_price();
  return {std::move(static_cast<Matching<Value>&>(state)), std::move(labels), optimal,
          state.peak_price};
}

// The three conditions in state.h, against whole rows and not their shortlists.
template <class Value>
void check_optimal(State<Value>& state) {
  state.note_peak_price();
  Value rounding{};
  if constexpr (kRounds<Value>) {
    for (Index row = 0; row < state.rows(); ++row) {
      if (!state.is_free(row)) rounding = std::max(rounding, std::abs(state.cost_of_row[row]));
    }
    rounding = 0x1p-36 * (rounding + state.peak_price);
  }
  RowSpace<Value> space;
  for (Index row = 0; row < state.rows(); ++row) {
    const Index col = state.col_of_row[row];
    check(col != kNone, "no row is free");
    check(col == kExit || state.row_of_col[col] == row, "rows and columns agree on the pairs");
    check(state.label(row) - rounding <= state.least_of(state.source.read(row, space)),
          "no row is loose");
    state.context.control().poll();
  }
  check(state.stranded_cols().empty(), "no column is stranded");
}

}  // namespace sparsekm
