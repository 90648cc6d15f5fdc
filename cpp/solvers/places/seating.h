// Lets every row fill its places with its best entries, however full that leaves the columns.
#pragma once

#include "solvers/places/place_state.h"

namespace sparsekm {

// Pairs from an earlier answer, which may be nonsense.
struct OldPairs {
  std::span<const std::int64_t> rows;
  std::span<const std::int64_t> cols;
};

// For a state whose lists hold for its prices. A row keeps those of its old pairs that are as good
// as any. Returns false if time runs out, which only computed costs heed.
bool seat_rows(PlaceState& state, const OldPairs& old);

}  // namespace sparsekm
