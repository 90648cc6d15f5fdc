// Where columns hold many places each, a sample of the rows finds about the same prices.
#pragma once

#include "solvers/places/place_scaling.h"

namespace sparsekm {

// From ever larger samples, each of which starts at the prices of the last.
Estimate estimate_from_samples(const PlaceState& whole);

}  // namespace sparsekm
