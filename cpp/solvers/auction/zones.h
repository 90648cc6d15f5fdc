// Divides the columns of a sparse problem into zones, so that few rows have entries in two.
//
// Each column gets a slot, and a zone is a run of slots. Bands, meshes and nearest neighbours often
// come in no order, so where the columns' own numbers will not do, the slots are breadth-first.
#pragma once

#include "solvers/model/state.h"

namespace sparsekm {

class Zones {
 public:
  static constexpr int kAcross = 0xFF;  // in place of the zone of a row that has none

  // How many there are follows from the problem, and never from the threads. Most have none.
  explicit Zones(const State& state);

  [[nodiscard]] int count() const { return count_; }
  [[nodiscard]] int zone_of(const Row& entries) const;
  [[nodiscard]] Index slot_of(Index col) const { return slots_.empty() ? col : slots_[col]; }

  // An order of the rows that goes with that of the slots.
  [[nodiscard]] Index row_at(Index k) const { return rows_.empty() ? k : rows_[k]; }

 private:
  bool divide(const Source& source);

  Buffer<Index> slots_;
  Buffer<Index> rows_;
  int count_ = 0;
  Index width_ = 0;
};

}  // namespace sparsekm
