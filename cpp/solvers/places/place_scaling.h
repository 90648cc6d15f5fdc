// Epsilon-scaling for columns that hold many places. As in auction/scaling.h, it only brings the
// prices near to their final values, and the searches finish from whatever it leaves.
//
// The auction there lets each row bid for one column. Here a column that holds too many raises its
// price until its lowest bidder would rather leave, by epsilon. That is Goldberg and Tarjan's
// push-relabel method. The spare places are one more such node, whose price is that of the floors.
#pragma once

#include "solvers/places/place_state.h"

namespace sparsekm {

// Prices, as if the floors had never risen, and the epsilon that they were found with.
struct Estimate {
  Buffer<double> prices;  // none if there is no estimate
  double epsilon = 0;
};

// Prices may only rise, so the floors rise as far as it takes. Rows may then have slack.
void adopt_prices(PlaceState& state, const Estimate& estimate);

// Scales until no more than a few places have slack, and leaves them with it.
Estimate scale_roughly(PlaceState& state, double epsilon, Count few);

// Scales from the estimate on, and gives every row its best entries again.
void scale_prices(PlaceState& state, const Estimate& estimate);

}  // namespace sparsekm
