// Column reduction (Jonker and Volgenant). Every column of a square problem gets matched, so one
// that no row wants can be made cheaper, which is far less work than making all the others dearer.
#pragma once

#include <algorithm>
#include <utility>

#include "solvers/state.h"

namespace sparsekm {

// For a fresh state. Each column starts at the price that makes its least cost worth 0, and goes to
// the row that has that cost.
template <class Value>
void reduce_columns(State<Value>& state) {
  Value* least = state.prices.data();
  Index* best_row = state.row_of_col.data();
  std::ranges::fill(state.prices, kInfinity<Value>);
  RowSpace<Value> space;
  const Csr<Value> csr = state.source.csr();
  for (Index row = 0; row < state.rows(); ++row) {
    const Row<Value> entries = csr.starts != nullptr ? csr[row] : state.source.read(row, space);
    for (Index k = 0; k < entries.size; ++k) {
      const Index col = entries.cols[k];
      const Value cost = entries.costs[k];
      // Written as a mask, since a branch could not be predicted.
      const Index wins = -static_cast<Index>(cost < least[col]);
      best_row[col] ^= (best_row[col] ^ row) & wins;
      least[col] = std::min(least[col], cost);
    }
    state.context.spend(entries.size + 1);
  }
  for (Index col = 0; col < state.cols(); ++col) {
    const Value cost = least[col];
    if (cost == kInfinity<Value>) throw Infeasible({}, {col});
    state.refuse_blur(cost);
    state.prices[col] = -cost;
    const Index row = std::exchange(best_row[col], kNone);
    if (state.is_free(row)) state.match(row, col, cost);
  }
}

// How far the price of each of some columns of a dense source can fall before a row prefers it.
template <class Value>
Buffer<Value> discounts_of(const State<Value>& state, std::span<const Index> cols) {
  const auto part = state.source.subset(all_up_to(state.rows()), cols, state.context);
  Buffer<Value> discounts(cols.size(), kInfinity<Value>);
  RowSpace<Value> space;
  for (Index row = 0; row < state.rows(); ++row) {
    const Value label = state.is_free(row) ? state.floor_of(row) : state.label(row);
    const Value* costs = part->read(row, space).costs;
    for (std::size_t k = 0; k < cols.size(); ++k) {
      if (!is_unaddable(costs[k])) discounts[k] = std::min(discounts[k], costs[k] - label);
    }
    state.context.spend(std::ssize(cols));
  }
  for (std::size_t k = 0; k < cols.size(); ++k) {
    if (discounts[k] == kInfinity<Value>) throw Infeasible({}, {cols[k]});
    discounts[k] = std::max(Value{}, discounts[k] + state.prices[cols[k]]);
  }
  return discounts;
}

// Discounts the free columns of a dense problem, if a sample says that many can fall by over
// `enough`.
template <class Value>
bool discount_free_cols(State<Value>& state, const Value& enough) {
  constexpr std::size_t kSample = 16;
  const Buffer<Index> free = interleaved(
      all_where(state.cols(), [&](Index col) { return state.row_of_col[col] == kNone; }));
  const Buffer<Value> sample =
      discounts_of(state, std::span(free).first(std::min(kSample, free.size())));
  const auto large =
      std::ranges::count_if(sample, [&](const Value& discount) { return discount > enough; });
  if (4 * large <= std::ssize(sample)) return false;

  Buffer<Index> cols = free;
  std::ranges::sort(cols);
  const Buffer<Value> discounts = discounts_of(state, cols);
  state.note_peak_price();
  for (std::size_t k = 0; k < cols.size(); ++k) {
    state.refuse_blur(discounts[k]);
    state.prices[cols[k]] -= discounts[k];
  }
  state.lists.refresh_all(state.prices.data());
  return true;
}

}  // namespace sparsekm
