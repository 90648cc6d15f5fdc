#include "solvers/solve.h"

#include "solvers/posed.h"
#include "solvers/report.h"
#include "solvers/strategy/places.h"
#include "solvers/strategy/strategy.h"

namespace sparsekm {

Solution solve(const Matrix& matrix, const Options& options, Context& context) {
  const Posed posed(matrix, options, context);
  return solve_and_report(posed.job(), posed.is_transposed());
}

Solution solve_and_report(const Job& job, bool transposed) {
  try {
    if (job.options.has_places()) return report(job, solve_with_places(job), transposed);
    return report(job, solve_job(job), transposed);
  } catch (Infeasible& proof) {
    if (transposed) proof.transpose();
    throw;
  }
}

}  // namespace sparsekm
