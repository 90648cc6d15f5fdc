// Points in few dimensions, with a KD-tree over the columns.
//
// Each node has a plane that lies below its prices. Prices slope steeply wherever points have far
// to go, so their minimum alone would rule out little.
#pragma once

#include <vector>

#include "costs/points/points.h"

namespace sparsekm {

// Its scans are right for columns in any order, and fast for that of kd_order.h.
class TreeSource final : public PointSource {
 public:
  TreeSource(ChosenPoints chosen, Context& context);

  // Whether no bound can overflow.
  static bool can_hold(const ChosenPoints& points);

  Extremes scan(Index first, Index count, const double* prices, ListTable& lists,
                RowSpace& space) const override;

  // Long lists help where the tree fails, but a large cloud has no room for them.
  [[nodiscard]] Count scan_length() const override { return cols() > 1 << 16 ? 255 : 512; }

  [[nodiscard]] bool has_tree() const override { return true; }
  void bound_prices(const double* prices, ListTable& lists, Context& context) const override;
  Row read_below(double value, Index row, const double* prices, const ListTable& lists,
                 RowSpace& space) const override;

 private:
  struct Plane;

  SourcePointer on(ChosenPoints points, Context& context) const override {
    return std::make_unique<TreeSource>(std::move(points), context);
  }

  [[nodiscard]] int levels() const { return static_cast<int>(nodes_.size()); }
  [[nodiscard]] Count place_of(int level, Index node, Count arrays) const;
  [[nodiscard]] double centre(int level, Index node, Count axis) const;
  [[nodiscard]] double half(int level, Index node, Count axis) const;
  void make_box(int level, Index node);
  [[nodiscard]] Plane fit_leaf(Index leaf, const double* prices) const;
  [[nodiscard]] Plane fit_parent(int level, Index node, std::span<const Plane> below) const;
  void write(int level, Index node, const Plane& plane, Buffer<double>& planes) const;
  [[nodiscard]] Extremes extremes() const;
  [[nodiscard]] TreeScan scan_with(const double* prices, const ListTable& lists) const;

  Index dimensions_;
  std::vector<Index> nodes_;         // on each level
  std::vector<Index> first_groups_;  // and the end of the last
  Buffer<double> leaves_;            // these three as TreeScan describes
  Buffer<double> boxes_;
  Buffer<double> flat_planes_;
  Extremes extremes_;
};

}  // namespace sparsekm
