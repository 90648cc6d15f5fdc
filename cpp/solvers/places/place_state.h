// The state of a solve with capacities. The notation is that of model/state.h.
//
// Every row always holds the entries of least value, as many as it has places. It is the columns
// that may hold too many or too few. Each has a quota, which follows from its price: its capacity
// above its floor, its minimum below, and anything between at the floor. The state is optimal when
// every column holds its quota.
//
// So any prices will do as a start, and rows need no duals of their own. Prices only ever rise.
// Where some would have to fall, the others rise instead, and all the floors with them.
#pragma once

#include <cmath>

#include "solvers/options.h"
#include "solvers/places/holders.h"
#include "solvers/places/row_places.h"

namespace sparsekm {

struct Column {
  Count minimum;
  Count capacity;
  double unmatched;  // the cost of an empty place
  Count quota = 0;
  Count held = 0;

  [[nodiscard]] bool is_overfull() const { return held > quota; }
  [[nodiscard]] bool is_short() const { return held < quota; }
};

struct PlaceState : RowPlaces {
  // The last of the columns is `out`. The prices start at the floors.
  PlaceState(const Source& its_source, Buffer<Member> members, Buffer<Column> its_columns,
             bool are_whole, Context& its_context);

  [[nodiscard]] double floor_of(Index col) const { return base - columns[col].unmatched; }
  [[nodiscard]] double value_of(Index place) const {
    return cost_of_row[place] + prices[col_of_row[place]];
  }

  // No entry that the row could take has a lower value.
  [[nodiscard]] double least_unheld(Index row) const {
    return std::min(best_listed(row, prices.data()).value, list_of(row).bound);
  }

  // The most that rounding can add to or take from a value near that of a place.
  [[nodiscard]] double rounding_at(Index place) const {
    if (whole_numbers) return 0;
    return 0x1p-50 * (std::abs(value_of(place)) + std::abs(cost_of_row[place]));
  }

  // What the columns hold beyond their quotas, and what they lack.
  [[nodiscard]] Count excess() const;
  [[nodiscard]] Count shortfall() const;

  // The place of highest value, or kNone if the row has none.
  [[nodiscard]] Index worst_place(Index row) const;

  // Once every row has filled its places: gives the columns their holders and their quotas.
  void open_columns();

  // Each as near to what its column holds as the price allows.
  void set_quotas();

  // Takes a place from its column. Returns the place that is then free.
  Index release(Index place);

  // For the search, whose roots are free already.
  static void unmatch(Index /*root*/) {}

  // Moves a place to a column that its row values no more highly than any other that it could take.
  // From kSpare, it lowers the column's quota.
  void match(Index place, Index col, double cost);

  // The rows that a tree has reached need more pairs than they can get.
  [[nodiscard]] Infeasible hall_violator(Index root, std::span<const Index> tree) const;

  bool whole_numbers;  // all the costs are
  Context* context;
  Buffer<Column> columns;
  Buffer<double> prices;
  double base = 0;  // how far the floors have risen
  Holders holders;
  double peak = 0;
};

}  // namespace sparsekm
