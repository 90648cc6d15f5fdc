// With an epsilon too small to bridge any real gap, an auction is a maximum matching of the tight
// entries by push-relabel. Among many ties, that is far quicker than one search after another.
#pragma once

#include "solvers/model/state.h"

namespace sparsekm {

// Matches as many rows as it quickly can, and leaves the prices as they are. No row may have slack,
// and none gets any.
void match_ties(State& state);

}  // namespace sparsekm
