#include "costs/source.h"

#include "costs/csr.h"

namespace sparsekm {
namespace {

// Both forms start their ties at the row's own index, which spreads tied rows over the columns.
Extremes shortlist(const Row<double>& row, Index index, bool dense, const double* prices,
                   Shortlist<double>& list, RowSpace<double>& space) {
  const Count kernel_work = (kWorkPerEntry * row.size) + kWorkExtra;
  double* work = room_for(kernel_work + row.size, space.work);
  Scan scan{row.costs, row.size, 1, 0, 1, prices, index, kShortlist + 1};
  if (prices != nullptr && !dense) {
    double* values = work + kernel_work;
    for (Index k = 0; k < row.size; ++k) values[k] = row.costs[k] + prices[row.cols[k]];
    scan.costs = values;
    scan.prices = nullptr;
  }
  Picks picks;
  const Extremes extremes = kernels_for(Scalar::kFloat64).pick_along(scan, picks, work);
  keep_picks(
      picks, [&](Index place) { return row.cols[place]; },
      [&](int pick) { return row.costs[picks.cols[pick]]; }, list);
  return extremes;
}

template <class Value>
Extremes shortlist(const Row<Value>& row, Index index, bool /*dense*/, const Value* prices,
                   Shortlist<Value>& list, RowSpace<Value>& /*space*/) {
  Value values[kShortlist + 1];
  Index places[kShortlist + 1];
  int count = 0;
  values[kShortlist] = kInfinity<Value>;
  for (Index turn = 0, k = index % row.size; turn < row.size; ++turn, ++k) {
    if (k == row.size) k = 0;
    if (row.costs[k] == kInfinity<Value>) continue;
    const Value value = prices == nullptr ? row.costs[k] : row.costs[k] + prices[row.cols[k]];
    if (value >= values[kShortlist]) continue;
    int rank = count <= kShortlist ? count++ : kShortlist;
    for (; rank > 0 && value < values[rank - 1]; --rank) {
      values[rank] = values[rank - 1];
      places[rank] = places[rank - 1];
    }
    values[rank] = value;
    places[rank] = k;
  }
  list.size = std::min(count, kShortlist);
  list.bound = values[kShortlist];
  for (int rank = 0; rank < list.size; ++rank) {
    list.cols[rank] = row.cols[places[rank]];
    list.costs[rank] = row.costs[places[rank]];
  }
  return kNoExtremes;
}

}  // namespace

template <class Value>
Extremes Source<Value>::scan(Index first, Index count, const Value* prices, Shortlist<Value>* lists,
                             RowSpace<Value>& space) const {
  Extremes extremes = kNoExtremes;
  for (Index k = 0; k < count; ++k) {
    const Row<Value> row = read(first + k, space);
    Shortlist<Value>& list = lists[k];
    if (is_dense() || row.size > kShortlist) {
      extremes = merged(extremes, shortlist(row, first + k, is_dense(), prices, list, space));
      continue;
    }
    list.size = 0;
    list.bound = kInfinity<Value>;
    row.for_each([&](Index col, const Value& cost) {
      list.cols[list.size] = col;
      list.costs[list.size++] = cost;
    });
  }
  return extremes;
}

template <class Value>
Source<Value>::Pointer Source<Value>::flipped(Context& context) const {
  return transpose(*this, context);
}

template <class Value>
Source<Value>::Pointer Source<Value>::subset(std::span<const Index> rows,
                                             std::span<const Index> cols, Context& context) const {
  const Buffer<Index> places = places_in(cols, cols_);
  const auto new_col = [&](Index col) { return places[col]; };
  return extract(*this, rows, static_cast<Index>(cols.size()), new_col, context);
}

template class Source<double>;
template class Source<Wide>;
template class Source<Widest>;

}  // namespace sparsekm
