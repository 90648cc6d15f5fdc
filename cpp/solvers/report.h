// Turns an answer into the caller's rows, columns and signs.
#pragma once

#include "solvers/model/job.h"

namespace sparsekm {

Solution report(const Job& job, const Answer& answer, bool transposed);
Solution report(const Job& job, const PlacedAnswer& answer, bool transposed);
Partners report_partners(const Job& job, Answer&& answer, bool transposed);

// The first alternative is the answer itself.
std::vector<Solution> report(const Job& job, Answer answer, const Alternatives& alternatives,
                             bool transposed);

}  // namespace sparsekm
