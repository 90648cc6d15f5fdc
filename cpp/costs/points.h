// A source that computes distances as rows are read, so that its memory is linear.
#pragma once

#include <utility>

#include "costs/reading.h"
#include "costs/source.h"

namespace sparsekm {

template <class Value>
class PointSource final : public Source<Value> {
 public:
  PointSource(const PointMatrix& points, const Reading& reading, Context& context)
      : PointSource(points, reading, all_up_to(points.rows), all_up_to(points.cols), context) {}

  // The points that are listed, in that order.
  PointSource(const PointMatrix& points, const Reading& reading, Buffer<Index> rows,
              Buffer<Index> cols, Context& context)
      : Source<Value>(static_cast<Index>(rows.size()), static_cast<Index>(cols.size()),
                      std::ssize(rows) * std::ssize(cols)),
        points_(points),
        reading_(reading),
        chosen_rows_(std::move(rows)),
        chosen_cols_(std::move(cols)),
        every_col_(all_up_to(this->cols())),
        by_axis_(Count{this->cols()} * points.dimensions) {
    for (Index col = 0; col < this->cols(); ++col) {
      const double* point = points.col_points + (Count{chosen_cols_[col]} * points.dimensions);
      for (Count axis = 0; axis < points.dimensions; ++axis) {
        by_axis_[(axis * this->cols()) + col] = point[axis];
      }
      context.spend(points.dimensions);
    }
  }

  Row<Value> read(Index row, RowSpace<Value>& space) const override {
    const Index length = this->cols();
    const double* point = points_.row_points + (Count{chosen_rows_[row]} * points_.dimensions);
    const auto measure = [&](double* distances) {
      kernels().distances(points_.metric, point, by_axis_.data(), points_.dimensions, length,
                          distances);
    };
    Value* costs = room_for(length, space.costs);
    if constexpr (kRounds<Value>) {
      if (reading_.is_plain() && reading_.sign * points_.scale == 1) {
        measure(costs);
        return {every_col_.data(), costs, length};
      }
    }
    double* distances = room_for(length, space.work);
    measure(distances);
    reading_.convert(
        length, [=, scale = points_.scale](Index k) { return scale * distances[k]; }, costs);
    return {every_col_.data(), costs, length};
  }

  [[nodiscard]] Count entry_work() const override { return 1 + (points_.dimensions / 4); }
  [[nodiscard]] bool is_dense() const override { return true; }

  [[nodiscard]] std::optional<Value> known_floor() const override {
    return reading_.sign > 0 ? std::optional(Value{}) : std::nullopt;
  }

  SourcePointer<Value> flipped(Context& context) const override {
    PointMatrix swapped = points_;
    std::swap(swapped.row_points, swapped.col_points);
    std::swap(swapped.rows, swapped.cols);
    return std::make_unique<PointSource>(swapped, reading_, chosen_cols_, chosen_rows_, context);
  }

  SourcePointer<Value> subset(std::span<const Index> rows, std::span<const Index> cols,
                              Context& context) const override {
    return std::make_unique<PointSource>(points_, reading_, chosen_from(chosen_rows_, rows),
                                         chosen_from(chosen_cols_, cols), context);
  }

 private:
  PointMatrix points_;
  Reading reading_;
  Buffer<Index> chosen_rows_;
  Buffer<Index> chosen_cols_;
  Buffer<Index> every_col_;
  Buffer<double> by_axis_;  // the column points, one dimension after another
};

}  // namespace sparsekm
