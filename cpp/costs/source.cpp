#include "costs/source.h"

#include "costs/csr.h"

namespace sparsekm {
namespace {

// Both forms start their ties at the row's own index, which spreads tied rows over the columns.
Extremes shortlist(const Row<double>& row, Index index, bool dense, const double* prices,
                   ListTable<double>& lists, RowSpace<double>& space) {
  const Count kernel_work = (kWorkPerEntry * row.size) + kWorkExtra;
  double* work = room_for(kernel_work + row.size, space.work);
  Scan scan{row.costs, row.size, 1, 0, 1, prices, index, lists.aim_for(prices), lists.capacity};
  if (prices != nullptr && !dense) {
    double* values = work + kernel_work;
    for (Index k = 0; k < row.size; ++k) values[k] = row.costs[k] + prices[row.cols[k]];
    scan.costs = values;
    scan.prices = nullptr;
  }
  Picks picks;
  const Extremes extremes = kernels_for(Scalar::kFloat64).pick_along(scan, picks, work);
  lists.fill(
      index, {picks.bound, picks.count}, [&](int k) { return row.cols[picks.cols[k]]; },
      [&](int k) { return row.costs[picks.cols[k]]; });
  return extremes;
}

template <class Value>
Extremes shortlist(const Row<Value>& row, Index index, bool /*dense*/, const Value* prices,
                   ListTable<Value>& lists, RowSpace<Value>& /*space*/) {
  const int length = lists.capacity;
  Value values[kMaxPicks];
  Index places[kMaxPicks];
  int count = 0;
  values[length] = kInfinity<Value>;
  for (Index turn = 0, k = index % row.size; turn < row.size; ++turn, ++k) {
    if (k == row.size) k = 0;
    if (row.costs[k] == kInfinity<Value>) continue;
    const Value value = prices == nullptr ? row.costs[k] : row.costs[k] + prices[row.cols[k]];
    if (value >= values[length]) continue;
    int rank = count <= length ? count++ : length;
    for (; rank > 0 && value < values[rank - 1]; --rank) {
      values[rank] = values[rank - 1];
      places[rank] = places[rank - 1];
    }
    values[rank] = value;
    places[rank] = k;
  }
  lists.fill(
      index, {values[length], std::min(count, length)}, [&](int k) { return row.cols[places[k]]; },
      [&](int k) { return row.costs[places[k]]; });
  return kNoExtremes;
}

}  // namespace

template <class Value>
Extremes Source<Value>::scan(Index first, Index count, const Value* prices, ListTable<Value>& lists,
                             RowSpace<Value>& space) const {
  Extremes extremes = kNoExtremes;
  for (Index index = first; index < first + count; ++index) {
    const Row<Value> row = read(index, space);
    if (row.size > (is_dense() ? 0 : lists.capacity)) {
      extremes = merged(extremes, shortlist(row, index, is_dense(), prices, lists, space));
    } else {  // all of it fits, so its order and its values do not matter
      lists.fill(
          index, {kInfinity<Value>, row.size}, [&](int k) { return row.cols[k]; },
          [&](int k) { return row.costs[k]; });
    }
  }
  return extremes;
}

template <class Value>
SourcePointer<Value> Source<Value>::flipped(Context& context) const {
  return transpose(*this, context);
}

template <class Value>
SourcePointer<Value> Source<Value>::subset(std::span<const Index> rows, std::span<const Index> cols,
                                           Context& context) const {
  const Buffer<Index> places = places_in(cols, cols_);
  const auto new_col = [&](Index /*row*/, Index col, const Value& /*cost*/) { return places[col]; };
  return extract(*this, rows, static_cast<Index>(cols.size()), new_col, context);
}

template class Source<double>;
template class Source<Wide>;
template class Source<Widest>;

}  // namespace sparsekm
