// Points in many dimensions, where the time goes into the distances.
//
// A scan picks its entries by costs that are known to be no higher than the true ones, and measures
// only those exactly. The low costs come from the points rounded to 16 bits, whose distances can be
// worked out like a matrix product, and in integers, which every processor adds up alike.
#pragma once

#include <mutex>

#include "costs/points/points.h"
#include "costs/points/rounded.h"

namespace sparsekm {

class EmbeddingSource final : public CloudSource {
 public:
  explicit EmbeddingSource(ChosenPoints points) : CloudSource(std::move(points)) {}

  static bool suits(const PointMatrix& points);

  Row read(Index row, RowSpace& space) const override;
  double cost_at(Index row, Index col, RowSpace& space) const override;

  void prepare_scans(Context& context) const override;
  Extremes scan(Index first, Index count, const double* prices, ListTable& lists,
                RowSpace& space) const override;

  [[nodiscard]] Count scan_length() const override;
  [[nodiscard]] Index rows_per_task() const override { return RoundedPoints::kKeptTogether; }

 private:
  SourcePointer on(ChosenPoints points, Context& /*context*/) const override {
    return std::make_unique<EmbeddingSource>(std::move(points));
  }

  // Meanwhile it fetches the next column's point.
  [[nodiscard]] double measure(Index row, Index col, Index next_col) const;
  void measure_picks(Index row, const Row& known, Picks& picks) const;
  Extremes pick(Index row, const std::uint16_t* distances, const double* prices, ListTable& lists,
                RowSpace& space) const;

  // Many sources are only read, so this is made for the first scan. It stays empty for points that
  // cannot be rounded.
  mutable std::once_flag is_prepared_;
  mutable std::unique_ptr<RoundedPoints> rounded_;
};

}  // namespace sparsekm
