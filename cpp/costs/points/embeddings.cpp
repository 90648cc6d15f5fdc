#include "costs/points/embeddings.h"

#include <array>
#include <cmath>

#include "costs/list_table.h"

namespace sparsekm {

bool EmbeddingSource::suits(const PointMatrix& points) {
  constexpr Index kLeastDimensions = 4;
  constexpr Index kLeastSide = 32;  // with fewer, rounding the others takes longer than the scans
  return points.dimensions >= kLeastDimensions && points.metric != Metric::kCityblock &&
         std::min(points.rows, points.cols) >= kLeastSide;
}

double EmbeddingSource::cost_at(Index row, Index col, RowSpace& /*space*/) const {
  const ChosenPoints& chosen = *points();
  const double squared = kernels().squared_distance(chosen.row_point(row), chosen.col_point(col),
                                                    chosen.matrix.dimensions);
  return chosen.factor() *
         (chosen.matrix.metric == Metric::kEuclidean ? std::sqrt(squared) : squared);
}

Row EmbeddingSource::read(Index row, RowSpace& space) const {
  double* costs = room_for(cols(), space.costs);
  for (Index col = 0; col < cols(); ++col) costs[col] = cost_at(row, col, space);
  return {every_col(), costs, cols()};
}

// The rounded distances, unless they are kept, and then the exact costs of a list.
Count EmbeddingSource::scan_length() const {
  const Count dimensions = points()->matrix.dimensions;
  return (cols() * (RoundedPoints::keeps_all(rows(), cols()) ? 2 : 2 + (dimensions / 16))) +
         (8 * dimensions);
}

void EmbeddingSource::prepare_scans(Context& context) const {
  std::call_once(is_prepared_, [&] { rounded_ = RoundedPoints::of(*points(), context); });
}

Extremes EmbeddingSource::scan(Index first, Index count, const double* prices, ListTable& lists,
                               RowSpace& space) const {
  if (!rounded_) return Source::scan(first, count, prices, lists, space);
  Extremes extremes = kNoExtremes;
  for (const Index end = first + count; first < end; first += rows_per_task()) {
    const Index rows = std::min(rows_per_task(), end - first);
    const std::uint16_t* distances = rounded_->distances(first, rows, space.rounded);
    for (Index k = 0; k < rows; ++k, distances += rounded_->stride()) {
      extremes = merged(extremes, pick(first + k, distances, prices, lists, space));
    }
  }
  return extremes;
}

// The list's bound holds for the true costs too. But its best entry must be within that bound, so
// where the low costs are too far off, all that could beat the list are measured.
Extremes EmbeddingSource::pick(Index row, const std::uint16_t* distances, const double* prices,
                               ListTable& lists, RowSpace& space) const {
  double* costs = room_for(cols(), space.costs);
  rounded_->low_costs(distances, costs);
  const auto price_of = [&](Index col) { return prices == nullptr ? 0 : prices[col]; };
  Extremes listed;
  const auto list_exactly = [&] {
    // The entries that stay in the list need not be measured again.
    const Index known = lists.heads[row].size;
    std::array<Index, kMaxPicks> known_cols;
    std::array<double, kMaxPicks> known_costs;
    std::copy_n(&lists.cols[lists.place_of(row)], known, known_cols.data());
    std::copy_n(&lists.costs[lists.place_of(row)], known, known_costs.data());
    const Row old{known_cols.data(), known_costs.data(), known};
    const Extremes all = shortlist({every_col(), costs, cols()}, row, true, prices, lists, space);
    listed = kNoExtremes;
    for (Count k = lists.place_of(row), end = k + lists.heads[row].size; k < end; ++k) {
      const double cost = old.cost_at(lists.cols[k]);
      if (k + 1 < end) prefetch(points()->col_point(lists.cols[k + 1]));
      lists.costs[k] = cost < kInfinity ? cost : cost_at(row, lists.cols[k], space);
      const double value = lists.costs[k] + price_of(lists.cols[k]);
      listed = merged(listed, {value, value, false, false});
    }
    return all;
  };
  const Extremes extremes = list_exactly();
  const double bound = lists.heads[row].bound;
  if (lists.heads[row].size == 0 || bound - listed.lowest >= (listed.highest - listed.lowest) / 4)
    return extremes;
  for (Index col = 0; col < cols(); ++col) {
    if (costs[col] + price_of(col) <= listed.highest) costs[col] = cost_at(row, col, space);
  }
  return list_exactly();
}

}  // namespace sparsekm
