// Which rounding errors could have misled a small solve. To look is quicker than to refine.
//
// Another matching differs by alternating cycles, and is worse by the sum of their reduced costs.
// So rounding can only matter on a cycle whose entries are all nearly tight. Mostly there is none,
// or it runs among rows that pay the same constant, where the differences are exact.
#pragma once

#include <span>

#include "costs/whole_rows.h"

namespace sparsekm {

// A matching of a dense problem that is optimal but for rounding. Unmatched columns have price 0.
struct Optimum {
  static constexpr Index kMostCols = 63;  // each has a bit of one word, and so has being left out

  WholeRows& rows;
  std::span<const Index> col_of_row;
  std::span<const double> cost_of_row;
  std::span<const double> prices;
};

// The peak whose rounding errors would cost as much, for each pair, as any other matching can gain.
// It is 0 if the matching is exactly optimal.
double peak_among_near_ties(const Optimum& optimum, double unmatched_cost, double peak);

}  // namespace sparsekm
