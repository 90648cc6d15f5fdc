// Another source, with a function applied to each cost as it is read.
#pragma once

#include <memory>
#include <utility>

#include "costs/source.h"

namespace sparsekm {

template <class Map>
class MappedSource final : public Source {
 public:
  MappedSource(SharedSource inner, Map map)
      : Source(inner->rows(), inner->cols(), inner->entries()),
        inner_(std::move(inner)),
        map_(map) {}

  Row read(Index row, RowSpace& space) const override {
    const Row entries = inner_->read(row, space);
    double* costs = room_for(entries.size, space.costs);
    std::transform(entries.costs, entries.costs + entries.size, costs, map_);
    return {entries.cols, costs, entries.size};
  }

  double cost_at(Index row, Index col, RowSpace& space) const override {
    return map_(inner_->cost_at(row, col, space));
  }

  [[nodiscard]] Count entry_work() const override {
    return inner_->entry_work() + (inner_->rows_per_scan() / 4);
  }
  [[nodiscard]] bool is_dense() const override { return inner_->is_dense(); }

  SourcePointer flipped(Context& context) const override {
    return std::make_unique<MappedSource>(inner_->flipped(context), map_);
  }

  SourcePointer subset(std::span<const Index> rows, std::span<const Index> cols,
                       Context& context) const override {
    if (!is_dense()) return Source::subset(rows, cols, context);
    return std::make_unique<MappedSource>(inner_->subset(rows, cols, context), map_);
  }

 private:
  SharedSource inner_;
  Map map_;
};

}  // namespace sparsekm
