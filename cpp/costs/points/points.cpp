#include "costs/points/points.h"

#include <utility>

namespace sparsekm {

CloudSource::CloudSource(ChosenPoints points)
    : Source(static_cast<Index>(points.rows.size()), static_cast<Index>(points.cols.size()),
             std::ssize(points.rows) * std::ssize(points.cols)),
      points_(std::move(points)),
      every_col_(cols()) {}

SourcePointer CloudSource::flipped(Context& context) const {
  ChosenPoints swapped = points_;
  swapped.flip();
  return on(std::move(swapped), context);
}

SourcePointer CloudSource::subset(std::span<const Index> rows, std::span<const Index> cols,
                                  Context& context) const {
  return on(points_.some(rows, cols), context);
}

PointSource::PointSource(ChosenPoints chosen, Context& context)
    : CloudSource(std::move(chosen)), by_axis_(Count{cols()} * points()->matrix.dimensions) {
  const Count dimensions = points()->matrix.dimensions;
  for (Index col = 0; col < cols(); ++col) {
    const double* point = points()->col_point(col);
    for (Count axis = 0; axis < dimensions; ++axis) by_axis_[(axis * cols()) + col] = point[axis];
    context.spend(dimensions);
  }
}

Row PointSource::read(Index row, RowSpace& space) const {
  double* costs = room_for(cols(), space.costs);
  measure(row, by_axis_.data(), cols(), costs);
  return {every_col(), costs, cols()};
}

double PointSource::cost_at(Index row, Index col, RowSpace& /*space*/) const {
  double cost = 0;
  measure(row, points()->col_point(col), 1, &cost);
  return cost;
}

void PointSource::measure(Index row, const double* others, Index count, double* out) const {
  const PointMatrix& matrix = points()->matrix;
  kernels().distances(matrix.metric, points()->factor(), points()->row_point(row), others,
                      matrix.dimensions, count, out);
}

}  // namespace sparsekm
