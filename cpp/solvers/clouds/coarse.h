// Prices for two clouds of points, from those of ever finer samples.
//
// The rounds of scaling with a large epsilon are the dear ones, since every bid takes a scan. A
// sample has few bids, and leaves the next one only the rounds at the scale of its own spacing.
#pragma once

#include "solvers/auction/scaling.h"

namespace sparsekm {

// For a source with a tree. Drops the state's pairs, and otherwise works as `scale_prices` does.
bool scale_from_samples(State& state, const Scaling& terms);

}  // namespace sparsekm
