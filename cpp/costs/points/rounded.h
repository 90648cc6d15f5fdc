// Two clouds rounded to a grid of 16 bits, and what their distances say of the true ones.
//
// By the triangle inequality, a distance changes by no more than its two points have moved.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "costs/points/points.h"

namespace sparsekm {

class RoundedPoints {
 public:
  // Null if the points all coincide, or lie so near or far that squares leave the range of doubles.
  static std::unique_ptr<RoundedPoints> of(const ChosenPoints& points, Context& context);

  static constexpr Index kKeptTogether =
      8 * kRoundedRows;  // share each column while it is in cache
  static bool keeps_all(Index rows, Index cols) { return Count{rows} * cols <= kMostKept; }

  // Of some adjacent rows, in steps of the grid and rounded down. Each row lies `stride` after the
  // last. The first rows are kept, as far as there is room.
  const std::uint16_t* distances(Index first, Index count, Buffer<std::uint16_t>& room);
  [[nodiscard]] Count stride() const { return std::ssize(cols_.norms); }

  // Each stands for a cost that is no higher than the true one. `pick` scans a row by those.
  [[nodiscard]] double low_cost(std::uint16_t distance) const;
  Extremes pick(const Scan& scan, Picks& picks, RowSpace& space) const;

  RoundedPoints(const ChosenPoints& points, std::span<const double> centre, double step,
                Context& context);

 private:
  static constexpr Count kMostKept = 1 << 25;  // distances, or 64 MB

  struct Cloud {
    Buffer<std::int32_t> pairs;  // as RoundedScan describes
    Buffer<std::int32_t> norms;
    double farthest_move = 0;  // in steps
  };

  void measure(Index first, Index count, std::uint16_t* out) const;

  const ChosenPoints& points_;
  Cloud rows_;
  Cloud cols_;
  Parabola low_costs_{};
  Index kept_rows_;
  Buffer<std::uint16_t> kept_;
  std::vector<std::once_flag> is_kept_;  // for each kKeptTogether of them
};

}  // namespace sparsekm
