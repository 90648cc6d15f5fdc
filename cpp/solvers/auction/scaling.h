// Epsilon-scaling: rounds of Bertsekas's auction, with an epsilon that first climbs and then falls.
//
// It brings the prices close to their final values, so that the searches after it are short.
// Nothing here bears on the answer: they finish from whatever state the auction leaves. Every round
// has a budget, since an auction never ends on infeasible input, and crawls along chains.
#pragma once

#include "solvers/model/state.h"

namespace sparsekm {

struct Scaling {
  double epsilon;  // to start with; above 0, and of the size by which prices have been rising
  Count budget;    // of work
  Count budget_if_climbing;
};

// No row may have slack. With a budget, it may give up: it then leaves the state as it was, and
// returns false.
bool scale_prices(State& state, const Scaling& terms);

// Only a few rounds beyond the climb, with no budget. Returns the last epsilon.
double scale_roughly(State& state, double epsilon);

}  // namespace sparsekm
