// The prices to start from, where each column has a floor of its own.
#pragma once

#include "solvers/model/state.h"

namespace sparsekm {

// For a state that has had only its first pass. Without `may_guess`, they are the floors.
void start_above_floors(State& state, bool may_guess);

}  // namespace sparsekm
