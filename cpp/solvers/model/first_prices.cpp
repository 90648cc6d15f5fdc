// From the floors, all the rows would fight over the columns with the lowest. One price for all
// spares them that, but each column that it leaves overpriced takes a long search. So the columns
// start a little below the price at which as many would be matched as rows.
#include "solvers/model/first_prices.h"

namespace sparsekm {
namespace {

constexpr double kMargin = 2;  // times the spread of a usual shortlist

double guess_price(const State& state, const Extremes& floors) {
  // At a price, a row stays out if it gains less than that, and a column if its floor is higher.
  Buffer<double> turns;
  Buffer<double> reaches;
  for (Index row = 0; row < state.rows(); ++row) {
    const BoundedRow list = state.lists[row];
    const Extremes costs = extremes_of(std::span(list.costs, list.size));
    const bool has_entry = costs.lowest < kInfinity;
    turns.push_back(has_entry ? state.problem.unmatched_row[row] - costs.lowest : -kInfinity);
    if (has_entry) reaches.push_back(costs.highest - costs.lowest);
  }
  if (reaches.empty()) return floors.lowest;
  for (Index col = 0; col < state.cols(); ++col) turns.push_back(state.floor_of(col));
  const auto balance = turns.begin() + state.rows() - 1;
  std::ranges::nth_element(turns, balance);
  const double price = *balance - (kMargin * take_median(reaches));
  return std::clamp(state.problem.whole_numbers ? std::floor(price) : price, floors.lowest,
                    floors.highest);
}

}  // namespace

void start_above_floors(State& state, bool may_guess) {
  if (!state.problem.has_spare_cols()) return;
  Extremes floors = kNoExtremes;
  for (Index col = 0; col < state.cols(); ++col) {
    const double floor = state.floor_of(col);
    if (floor > -kInfinity) floors = merged(floors, {floor, floor, false, false});
  }
  if (floors.lowest == kInfinity) return;
  const double lowest = may_guess ? guess_price(state, floors) : floors.lowest;
  for (Index col = 0; col < state.cols(); ++col)
    state.prices[col] = std::max(state.floor_of(col), lowest);
  state.lists.change_bounds([&](double bound) { return bound + lowest; });
  state.note_peak();
}

}  // namespace sparsekm
