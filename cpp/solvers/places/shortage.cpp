#include "solvers/places/shortage.h"

namespace sparsekm {
namespace {

// `lines` has a row for each member of the set's side. What the set needs is left for the caller's
// terms to say, since the state cuts short a need that could never be met.
template <class PlacesOf>
Infeasible shortage_of(std::span<const Index> set, const Source& lines, const PlacesOf& places_of,
                       Context& context) {
  Buffer<Count> pairs(lines.cols(), 0);
  RowSpace space;
  for (const Index member : set) {
    const Row entries = lines.read(member, space);
    entries.for_each([&](Index partner, double /*cost*/) { ++pairs[partner]; });
    context.spend(entries.size + 1);
  }
  const Buffer<Index> partners = all_where(lines.cols(), [&](Index k) { return pairs[k] > 0; });
  Count offered = 0;
  for (const Index partner : partners)
    offered += std::min<Count>(pairs[partner], places_of(partner));
  return {{set.begin(), set.end()},
          {partners.begin(), partners.end()},
          Shortage{true, 0, static_cast<double>(offered)}};
}

}  // namespace

Infeasible shortage_of_rows(const PlaceState& state, Buffer<Index> rows) {
  std::ranges::sort(rows);
  rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  return shortage_of(
      rows, state.source(), [&](Index col) { return state.columns[col].capacity; }, *state.context);
}

// A row that could take a column of the set has spent all its places, so their columns join it.
Infeasible shortage_around_col(const PlaceState& state, Index col) {
  const SourcePointer transpose = state.source().flipped(*state.context);
  Buffer<Index> cols(1, col);
  std::vector<bool> has_col(state.out());
  std::vector<bool> has_row(state.rows());
  Buffer<Index> last_held(state.rows(), kNone);
  has_col[col] = true;
  RowSpace space;
  for (std::size_t next = 0; next < cols.size(); ++next) {
    const Index current = cols[next];
    for (const Holder& holder : state.holders[current])
      last_held[state.row_of(holder.place)] = current;
    const Row entries = transpose->read(current, space);
    entries.for_each([&](Index row, double /*cost*/) {
      if (has_row[row] || last_held[row] == current) return;
      has_row[row] = true;
      state.for_each_filled(row, [&](Index place) {
        const Index other = state.col_of_row[place];
        if (!has_col[other]) cols.push_back(other);
        has_col[other] = true;
      });
    });
    state.context->spend(entries.size + 1);
  }
  Infeasible proof =
      shortage_of(cols, *transpose, [&](Index row) { return state[row].places; }, *state.context);
  proof.transpose();
  return proof;
}

}  // namespace sparsekm
