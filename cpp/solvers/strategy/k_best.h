// What runs to rank the matchings after the best.
#pragma once

#include <utility>

#include "solvers/model/job.h"

namespace sparsekm {

// The optimum of a one-to-one job that is not `partial`, and up to k matchings from it on.
std::pair<Answer, Alternatives> k_best(const Job& job, Count k);

}  // namespace sparsekm
