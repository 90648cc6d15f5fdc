// sKM: the Kuhn-Munkres algorithm on stored entries only, from any matching and any prices.
#pragma once

#include "solvers/feasibility.h"
#include "solvers/search.h"
#include "solvers/state.h"

namespace sparsekm {

// The place in a list of a free column of the given value, or kNone. As in SciPy, the diagonal
// comes first. The columns after it follow, wrapping round, so that tied rows spread out.
template <class Value>
Index free_tie(const State<Value>& state, Index row, const Row<Value>& list, const Value& value) {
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

// Gives each free row one of its best columns if that is free too. Returns the rows left over.
template <class Value>
Buffer<Index> match_greedily(State<Value>& state) {
  Buffer<Index> left_over;
  for (Index row = 0; row < state.rows(); ++row) {
    if (!state.is_free(row)) continue;
    const BoundedRow<Value> list = state.lists[row];
    auto [best, second, choice] = state.offers_in(list);
    state.context.spend(list.size + 1);
    if (best > list.bound) {
      left_over.push_back(row);
      continue;
    }
    if (best == kInfinity<Value>) throw Infeasible({row}, {});
    state.refuse_blur(best);
    if (choice == kNone) {
      state.match(row, kExit, best);
      continue;
    }
    if (second == best) choice = free_tie(state, row, list, best);
    if (choice != kNone && state.row_of_col[list.cols[choice]] == kNone) {
      state.match(row, list.cols[choice], list.costs[choice]);
    } else {
      left_over.push_back(row);
    }
  }
  // Searches in row order would push the free columns ahead of them, far from the last rows.
  return interleaved(left_over);
}

template <class Value>
Buffer<Index> loose_rows(State<Value>& state) {
  Buffer<Index> loose = all_where(state.rows(), [&](Index row) {
    state.context.spend(kShortList);
    return !state.is_free(row) && state.may_be_loose(row);
  });
  Buffer<Index> stale = loose;
  std::erase_if(stale, [&](Index row) { return !state.exceeds(row, state.lists[row].bound); });
  state.lists.refresh(stale, state.prices.data());
  std::erase_if(loose, [&](Index row) { return !state.may_be_loose(row); });
  return loose;
}

// Matches the rows that are free or loose, one by one. A loose row gives up its column just before
// its own search, which therefore ends within the distance by which it was loose.
// Returns false if time runs out.
template <class Value>
bool match_rows(State<Value>& state, std::span<const Index> rows) {
  if (rows.empty()) return true;
  Search<Value> search(state);
  for (Count left = std::ssize(rows); const Index row : rows) {
    if (state.context.out_of_time()) return false;
    --left;
    const bool is_free = state.is_free(row);
    state.context.advance_by(1);
    if (!is_free && !state.may_be_loose(row)) continue;
    state.unmatch(row);
    search.augment(row);
    if (is_free) prove_feasible_if_slow(state, left);
  }
  return true;
}

// The same pairs seen from the columns. Each row's label becomes a price, negated, and a column
// that takes its exit is one that stays unmatched at price 0.
template <class Value>
void mirror(const State<Value>& state, State<Value>& flipped) {
  for (Index row = 0; row < state.rows(); ++row) {
    flipped.prices[row] = -state.label(row);
    const Index col = state.col_of_row[row];
    if (col != kExit) flipped.match(col, row, state.cost_of_row[row]);
  }
}

// No price has to fall by more than the highest stranded one, so no slacker entry can matter.
template <class Value>
SourcePointer<Value> transpose_for(const State<Value>& state, std::span<const Index> stranded) {
  if (state.source.is_dense()) return state.source.flipped(state.context);
  Value most{};
  for (const Index col : stranded) most = std::max(most, state.prices[col]);
  const auto col_if_near = [&](Index row, Index col, const Value& cost) {
    return (cost + state.prices[col]) - state.label(row) <= most ? col : kNone;
  };
  return extract(state.source, all_up_to(state.rows()), state.cols(), col_if_near, state.context)
      ->flipped(state.context);
}

// Matches each stranded column or brings its price to 0, by sKM on the transpose. No row may be
// free or loose. Prices fall, so this ends the life of the shortlists.
template <class Value>
bool release_stranded_cols(State<Value>& state) {
  const Buffer<Index> stranded = state.stranded_cols();
  if (stranded.empty()) return true;
  const auto transpose = transpose_for(state, stranded);
  State<Value> flipped(*transpose, {Value{}, state.ceiling, state.integers}, state.context);
  state.note_peak_price();
  mirror(state, flipped);
  if (!match_rows(flipped, stranded)) return false;
  for (Index col = 0; col < state.cols(); ++col) {
    const Index row = flipped.col_of_row[col];
    state.row_of_col[col] = kNone;
    state.prices[col] = row < 0 ? Value{} : std::max(Value{}, -flipped.label(col));
    if (row >= 0) state.match(row, col, flipped.cost_of_row[col]);
  }
  return true;
}

// Takes any state to the optimum, given its loose rows. Those go first, since a long search that
// meets them reaches the same rows again and again. Returns false if time runs out.
template <class Value>
bool skm(State<Value>& state, std::span<const Index> loose = {}) {
  const Buffer<Index> free = match_greedily(state);
  state.context.begin_stage("match", std::ssize(free) + std::ssize(loose));
  const bool done =
      match_rows(state, loose) && match_rows(state, free) && release_stranded_cols(state);
  state.context.end_stage();
  return done;
}

}  // namespace sparsekm
