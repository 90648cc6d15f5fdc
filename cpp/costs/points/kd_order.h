// An order in which near points have near indices.
#pragma once

#include "costs/source.h"

namespace sparsekm {

// The places of the chosen points, such that each aligned run of 2^k is cut in half across its
// widest axis. So every fourth, say, is an even sample of them, and is in such an order too.
Buffer<Index> kd_order(const double* points, std::span<const Index> chosen, Index dimensions,
                       Context& context);

}  // namespace sparsekm
