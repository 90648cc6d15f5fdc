#include "costs/points/rounded.h"

#include <cmath>

#include "runtime/threads.h"

namespace sparsekm {
namespace {

// In steps. Two points this far from the centre have a squared distance below 2^31.
constexpr double kMostRadius = 23'100;
constexpr Index kMostDimensions = 1 << 20;  // so that rounding moves a point by 512 steps at most
constexpr Index kSampledPoints = 64;

Count pairs_in(Count dimensions) { return (dimensions + 1) / 2; }

Count points_per_task(Index dimensions) { return 16 * (1 + (kEntriesPerTask / 16 / dimensions)); }

// Any point will do, and one near the mean leaves the grid finest.
Buffer<double> centre_of(const ChosenPoints& points) {
  Buffer<double> centre(points.matrix.dimensions, 0);
  for (Count k = 0; k < kSampledPoints; ++k) {
    const double* a =
        points.row_point(static_cast<Index>(k * std::ssize(points.rows) / kSampledPoints));
    const double* b =
        points.col_point(static_cast<Index>(k * std::ssize(points.cols) / kSampledPoints));
    for (Count axis = 0; axis < std::ssize(centre); ++axis) {
      centre[axis] += (a[axis] / (2 * kSampledPoints)) + (b[axis] / (2 * kSampledPoints));
    }
  }
  return centre;
}

// The largest measure(k) for k below the count.
template <class Measure>
double largest_of(Count count, Index dimensions, Context& context, const Measure& measure) {
  std::vector<double> largest(kMaxThreads, 0);
  parallel_for(context, count, points_per_task(dimensions),
               [&](Count begin, Count end, int worker) {
                 double here = largest[worker];
                 for (Count k = begin; k < end; ++k)
                   here = std::max(here, measure(static_cast<Index>(k)));
                 largest[worker] = here;
               });
  context.spend(count * dimensions / 8);
  return std::ranges::max(largest);
}

// From a rounded distance to a cost that is no higher than the true one. One more step covers
// rounding down, and a sixteenth all the errors of floating point.
Parabola low_costs_of(const ChosenPoints& points, double step, double moves) {
  const double factor = points.factor() * step;
  const double shift = factor > 0 ? -(moves + 0x1p-4) : moves + 0x1p-4 + 1;
  if (points.matrix.metric == Metric::kEuclidean) return {0, factor, factor * shift};
  // Without its last term, the square is not positive where the true distance may be 0.
  const double bend = factor * step;
  return {bend, bend * 2 * shift, std::min(bend * shift * shift, 0.0)};
}

}  // namespace

std::unique_ptr<RoundedPoints> RoundedPoints::of(const ChosenPoints& points, Context& context) {
  const Index dimensions = points.matrix.dimensions;
  if (points.rows.empty() || points.cols.empty() || dimensions > kMostDimensions) return nullptr;
  const Buffer<double> centre = centre_of(points);
  const auto rows = static_cast<Index>(points.rows.size());
  const double radius =
      std::sqrt(largest_of(rows + std::ssize(points.cols), dimensions, context, [&](Index k) {
        const double* point = k < rows ? points.row_point(k) : points.col_point(k - rows);
        return kernels().squared_distance(point, centre.data(), dimensions, point);
      }));
  const auto is_moderate = [](double size) { return size > 0x1p-200 && size < 0x1p200; };
  if (!is_moderate(radius) || !is_moderate(points.matrix.scale)) return nullptr;
  const double step = radius / (kMostRadius - (std::sqrt(dimensions) / 2));
  return std::make_unique<RoundedPoints>(points, centre, step, context);
}

RoundedPoints::RoundedPoints(const ChosenPoints& points, std::span<const double> centre,
                             double step, Context& context)
    : points_(points) {
  const Index dimensions = points.matrix.dimensions;
  const auto round = [&](Cloud& cloud, Count count, Count padded, Count together,
                         const auto& point_of) {
    cloud.pairs.assign(padded * pairs_in(dimensions), 0);
    cloud.norms.assign(padded, 0);
    cloud.farthest_move = largest_of(count, dimensions, context, [&](Index k) {
      std::int32_t* out =
          &cloud.pairs[((k - (k % together)) * pairs_in(dimensions)) + (k % together)];
      return kernels().round_point(point_of(k), centre.data(), dimensions, 1 / step, out, together,
                                   cloud.norms[k]);
    });
  };
  const Count rows = std::ssize(points.rows);
  const Count cols = std::ssize(points.cols);
  const Count padded = (cols + kRoundedCols - 1) / kRoundedCols * kRoundedCols;
  round(rows_, rows, rows, 1, [&](Index row) { return points.row_point(row); });
  round(cols_, cols, padded, kRoundedCols, [&](Index col) { return points.col_point(col); });
  low_costs_ = low_costs_of(points, step, rows_.farthest_move + cols_.farthest_move);
  kept_rows_ = static_cast<Index>(std::min(rows, kMostKept / cols));
  is_kept_ = std::vector<std::once_flag>((kept_rows_ + kKeptTogether - 1) / kKeptTogether);
  kept_.resize(kept_rows_ * padded);
}

void RoundedPoints::measure(Index first, Index count, std::uint16_t* out) const {
  const Count pairs = pairs_in(points_.matrix.dimensions);
  kernels().rounded_distances({&rows_.pairs[first * pairs], &rows_.norms[first], count,
                               cols_.pairs.data(), cols_.norms.data(), stride(), pairs},
                              out);
}

const std::uint16_t* RoundedPoints::distances(Index first, Index count,
                                              Buffer<std::uint16_t>& room) {
  if (first + count > kept_rows_) {
    measure(first, count, room_for(count * stride(), room));
    return room.data();
  }
  for (Index group = first / kKeptTogether; group * kKeptTogether < first + count; ++group) {
    std::call_once(is_kept_[group], [&] {
      const Index start = group * kKeptTogether;
      measure(start, std::min(kKeptTogether, kept_rows_ - start), &kept_[start * stride()]);
    });
  }
  return &kept_[first * stride()];
}

double RoundedPoints::low_cost(std::uint16_t distance) const {
  return (((low_costs_.bend * distance) + low_costs_.slope) * distance) + low_costs_.start;
}

Extremes RoundedPoints::pick(const Scan& scan, Picks& picks, RowSpace& space) const {
  double* work = room_for((kWorkPerEntry * scan.length) + kWorkExtra, space.work);
  return kernels().pick_rounded(scan, low_costs_, picks, work);
}

}  // namespace sparsekm
