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

double EmbeddingSource::measure(Index row, Index col, Index next_col) const {
  const ChosenPoints& chosen = *points();
  const double squared =
      kernels().squared_distance(chosen.row_point(row), chosen.col_point(col),
                                 chosen.matrix.dimensions, chosen.col_point(next_col));
  return chosen.factor() *
         (chosen.matrix.metric == Metric::kEuclidean ? std::sqrt(squared) : squared);
}

double EmbeddingSource::cost_at(Index row, Index col, RowSpace& /*space*/) const {
  return measure(row, col, col);
}

Row EmbeddingSource::read(Index row, RowSpace& space) const {
  double* costs = room_for(cols(), space.costs);
  for (Index col = 0; col < cols(); ++col)
    costs[col] = measure(row, col, std::min(col + 1, cols() - 1));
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

// Replaces the values of the picks with their exact costs, of which some are known already.
void EmbeddingSource::measure_picks(Index row, const Row& known, Picks& picks) const {
  std::array<int, kMaxPicks> unknown;
  int count = 0;
  for (int k = 0; k < picks.count; ++k) {
    int place = 0;  // from 1; this loop has no branch, and becomes vectors
    for (int old = 0; old < known.size; ++old)
      place |= known.cols[old] == picks.cols[k] ? old + 1 : 0;
    if (place > 0) picks.values[k] = known.costs[place - 1];
    unknown[count] = k;
    count += place == 0 ? 1 : 0;
  }
  for (int k = 0; k < count; ++k) {
    const Index next = picks.cols[unknown[std::min(k + 1, count - 1)]];
    picks.values[unknown[k]] = measure(row, picks.cols[unknown[k]], next);
  }
}

// The list's bound holds for the true costs too. But its best entry must be within that bound, so
// where the low costs are too far off, all that could beat the list are measured.
Extremes EmbeddingSource::pick(Index row, const std::uint16_t* distances, const double* prices,
                               ListTable& lists, RowSpace& space) const {
  constexpr int kFirstAim = 8;  // lists are short, since each entry must be measured
  constexpr int kLaterAim = 14;
  const auto price_of = [&](Index col) { return prices == nullptr ? 0 : prices[col]; };
  Scan scan = lists.scan_of(distances, cols(), row, prices);
  scan.aim = std::min(scan.aim, prices == nullptr ? kFirstAim : kLaterAim);
  Picks picks;
  const Extremes extremes = rounded_->pick(scan, picks, space);
  measure_picks(row, lists[row], picks);
  lists.fill(row, picks);
  Extremes listed = kNoExtremes;
  for (int k = 0; k < picks.count; ++k) {
    const double value = picks.values[k] + price_of(picks.cols[k]);
    listed = merged(listed, {value, value, false, false});
  }
  if (picks.count == 0 || picks.bound - listed.lowest >= (listed.highest - listed.lowest) / 4)
    return extremes;
  double* costs = room_for(cols(), space.costs);
  for (Index col = 0; col < cols(); ++col) {
    costs[col] = rounded_->low_cost(distances[col]);
    if (costs[col] + price_of(col) <= listed.highest) costs[col] = measure(row, col, col);
  }
  scan.costs = costs;
  kernels_for(Scalar::kFloat64).pick_along(scan, picks, space.work.data());
  measure_picks(row, lists[row], picks);
  lists.fill(row, picks);
  return extremes;
}

}  // namespace sparsekm
