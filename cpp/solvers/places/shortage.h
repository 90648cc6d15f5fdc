// The proof that places or minimums conflict: a set of members whose partners cannot serve them.
//
// A partner can give a set no more pairs than it has places, nor than it has allowed pairs with it.
#pragma once

#include "solvers/places/place_state.h"

namespace sparsekm {

// For rows, perhaps with repeats, that are known to be such a set.
Infeasible shortage_of_rows(const PlaceState& state, Buffer<Index> rows);

// For a column that is short, and that no path can fill.
Infeasible shortage_around_col(const PlaceState& state, Index col);

}  // namespace sparsekm
