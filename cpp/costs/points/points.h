// A source that computes distances as rows are read, so that its memory is linear.
#pragma once

#include <utility>

#include "costs/reading.h"
#include "costs/source.h"

namespace sparsekm {

// Some points of each cloud, in the order listed.
struct ChosenPoints {
  PointMatrix matrix;
  Reading reading;
  Buffer<Index> rows;
  Buffer<Index> cols;

  [[nodiscard]] const double* row_point(Index row) const {
    return matrix.row_points + (Count{rows[row]} * matrix.dimensions);
  }
  [[nodiscard]] const double* col_point(Index col) const {
    return matrix.col_points + (Count{cols[col]} * matrix.dimensions);
  }

  // A cost is this times the metric.
  [[nodiscard]] double factor() const { return reading.sign * matrix.scale; }

  [[nodiscard]] ChosenPoints some(std::span<const Index> of_rows,
                                  std::span<const Index> of_cols) const {
    return {matrix, reading, chosen_from(rows, of_rows), chosen_from(cols, of_cols)};
  }

  void flip() {
    std::swap(matrix.row_points, matrix.col_points);
    std::swap(matrix.rows, matrix.cols);
    std::swap(rows, cols);
  }
};

// What every source of points has. Each kind measures in its own way, and its parts are of that
// kind too, so that they have the same costs to the last bit.
class CloudSource : public Source {
 public:
  explicit CloudSource(ChosenPoints points);

  [[nodiscard]] Count entry_work() const final { return 1 + (points_.matrix.dimensions / 4); }
  [[nodiscard]] bool is_dense() const final { return true; }
  [[nodiscard]] const ChosenPoints* points() const final { return &points_; }

  [[nodiscard]] std::optional<double> known_floor() const final {
    return points_.reading.sign > 0 ? std::optional(0.0) : std::nullopt;
  }

  SourcePointer flipped(Context& context) const final;
  SourcePointer subset(std::span<const Index> rows, std::span<const Index> cols,
                       Context& context) const final;

 protected:
  virtual SourcePointer on(ChosenPoints points, Context& context) const = 0;
  [[nodiscard]] const Index* every_col() const { return every_col_.data(); }

 private:
  ChosenPoints points_;
  EveryCol every_col_;
};

// Measures many columns at once, one axis after another.
class PointSource : public CloudSource {
 public:
  PointSource(ChosenPoints chosen, Context& context);

  Row read(Index row, RowSpace& space) const final;
  double cost_at(Index row, Index col, RowSpace& space) const final;

 protected:
  SourcePointer on(ChosenPoints points, Context& context) const override {
    return std::make_unique<PointSource>(std::move(points), context);
  }

  // The columns' coordinates on one axis.
  [[nodiscard]] std::span<const double> along(Count axis) const {
    return std::span(by_axis_).subspan(axis * cols(), cols());
  }

 private:
  void measure(Index row, const double* others, Index count, double* out) const;

  Buffer<double> by_axis_;
};

}  // namespace sparsekm
