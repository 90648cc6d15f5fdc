#include "costs/source.h"

#include <array>

#include "costs/csr.h"
#include "costs/list_table.h"

namespace sparsekm {
namespace {

constexpr auto kSharedCols = [] {
  std::array<Index, 1024> cols{};
  std::iota(cols.begin(), cols.end(), 0);
  return cols;
}();

}  // namespace

Extremes shortlist(const Row& row, Index index, bool dense, const double* prices, ListTable& lists,
                   RowSpace& space) {
  const Count kernel_work = (kWorkPerEntry * row.size) + kWorkExtra;
  double* work = room_for(kernel_work + row.size, space.work);
  Scan scan = lists.scan_of(row.costs, row.size, index, prices);
  const bool gathers_prices = prices != nullptr && !dense;
  if (gathers_prices) {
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
  return gathers_prices ? extremes_of(std::span(row.costs, row.size)) : extremes;
}

void Source::spread(Index first, Index count, double* out, Count stride, RowSpace& space) const {
  for (Index row = first; row < first + count; ++row, out += stride) {
    const Row entries = read(row, space);
    if (is_dense()) {
      std::copy_n(entries.costs, entries.size, out);
      continue;
    }
    std::fill_n(out, cols_, kInfinity);
    for (Index k = 0; k < entries.size; ++k) out[entries.cols[k]] = entries.costs[k];
  }
}

Extremes Source::scan(Index first, Index count, const double* prices, ListTable& lists,
                      RowSpace& space) const {
  Extremes extremes = kNoExtremes;
  for (Index index = first; index < first + count; ++index) {
    const Row row = read(index, space);
    if (row.size > (is_dense() ? 0 : lists.capacity)) {
      extremes = merged(extremes, shortlist(row, index, is_dense(), prices, lists, space));
    } else {  // all of it fits, so its order and its values do not matter
      lists.fill(
          index, {kInfinity, row.size}, [&](int k) { return row.cols[k]; },
          [&](int k) { return row.costs[k]; });
      extremes = merged(extremes, extremes_of(std::span(row.costs, row.size)));
    }
  }
  return extremes;
}

SourcePointer Source::flipped(Context& context) const { return transpose(*this, context); }

SourcePointer Source::subset(std::span<const Index> rows, std::span<const Index> cols,
                             Context& context) const {
  const Buffer<Index> places = places_in(cols, cols_);
  const auto new_col = [&](Index /*row*/, Index col, double /*cost*/) { return places[col]; };
  return extract(*this, rows, static_cast<Index>(cols.size()), new_col, context);
}

EveryCol::EveryCol(Index count) {
  if (count > std::ssize(kSharedCols)) own_ = all_up_to(count);
}

const Index* EveryCol::data() const { return own_.empty() ? kSharedCols.data() : own_.data(); }

}  // namespace sparsekm
