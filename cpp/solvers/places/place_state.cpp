#include "solvers/places/place_state.h"

#include <utility>

#include "solvers/places/shortage.h"

namespace sparsekm {

PlaceState::PlaceState(const Source& its_source, Buffer<Member> members, Buffer<Column> its_columns,
                       bool are_whole, Context& its_context)
    : RowPlaces(its_source, std::move(members), its_context),
      whole_numbers(are_whole),
      context(&its_context),
      columns(std::move(its_columns)),
      prices(columns.size()) {
  for (Index col = 0; col <= out(); ++col) prices[col] = floor_of(col);
}

Count PlaceState::excess() const {
  Count sum = 0;
  for (const Column& column : columns) sum += std::max<Count>(column.held - column.quota, 0);
  return sum;
}

Count PlaceState::shortfall() const {
  Count sum = 0;
  for (const Column& column : columns) sum += std::max<Count>(column.quota - column.held, 0);
  return sum;
}

Index PlaceState::worst_place(Index row) const {
  Index worst = (*this)[row].out_place;
  for_each_filled(row, [&](Index place) {
    if (worst == kNone || value_of(place) > value_of(worst)) worst = place;
  });
  return worst;
}

void PlaceState::open_columns() {
  Buffer<Index> sizes(columns.size(), 0);
  for (const Index col : col_of_row) {
    if (col != kNone) ++sizes[col];
  }
  holders = Holders(sizes);
  for (Index row = 0; row < rows(); ++row) {
    const double least = least_unheld(row);
    const auto hold = [&](Index place) {
      holders.insert(col_of_row[place], {least - cost_of_row[place], place});
    };
    for_each_filled(row, hold);
    if ((*this)[row].empty > 0) hold((*this)[row].out_place);
    context->spend(kShortList);
  }
  set_quotas();
}

void PlaceState::set_quotas() {
  for (Index col = 0; col <= out(); ++col) {
    Column& column = columns[col];
    column.quota =
        std::clamp(column.held, prices[col] > floor_of(col) ? column.capacity : column.minimum,
                   prices[col] < floor_of(col) ? column.minimum : column.capacity);
  }
}

Index PlaceState::release(Index place) {
  const Index col = col_of_row[place];
  const Index freed = vacate(place, prices.data());
  if (freed == place) holders.erase(col, place);
  --columns[col].held;
  return freed;
}

void PlaceState::match(Index place, Index col, double cost) {
  Column& column = columns[col];
  if (place == kSpare) {
    column.quota = std::max(column.minimum, std::min(column.quota - 1, column.held));
    return;
  }
  if (col_of_row[place] != kNone) place = release(place);
  const Index holder = fill(place, col, cost);
  if (holder != place) holders.erase(col, holder);  // the column just given up may lower its bid
  holders.insert(col, {prices[col], holder});
  ++column.held;
}

Infeasible PlaceState::hall_violator(Index root, std::span<const Index> tree) const {
  Buffer<Index> crowd(1, row_of(root));
  for (const Index col : tree) {
    for (const Holder& holder : holders[col]) crowd.push_back(row_of(holder.place));
  }
  return shortage_of_rows(*this, std::move(crowd));
}

}  // namespace sparsekm
