#include "solvers/solve.h"

#include "solvers/posed.h"
#include "solvers/report.h"
#include "solvers/strategy/bottleneck.h"
#include "solvers/strategy/k_best.h"
#include "solvers/strategy/places.h"
#include "solvers/strategy/strategy.h"

namespace sparsekm {
namespace {

// Returns work(), or throws its proof of infeasibility in the caller's rows and columns.
template <class Work>
auto as_asked(const Posed& posed, const Work& work) {
  try {
    return work();
  } catch (Infeasible& proof) {
    if (posed.is_transposed()) proof.transpose();
    throw;
  }
}

Solution solve_and_report(const Job& job, bool transposed) {
  if (job.options.has_places()) return report(job, solve_with_places(job), transposed);
  return report(job, solve_job(job), transposed);
}

}  // namespace

Solution solve(const Matrix& matrix, const Options& options, Context& context) {
  const Posed posed(matrix, options, context);
  return as_asked(posed, [&] {
    if (!options.bottleneck) return solve_and_report(posed.job(), posed.is_transposed());
    const Bottleneck bottleneck(posed.job());
    return solve_and_report(posed.job().on(bottleneck.costs()), posed.is_transposed());
  });
}

Partners find_partners(const Matrix& matrix, const Options& options, Context& context) {
  const Posed posed(matrix, options, context);
  return as_asked(posed, [&] {
    return report_partners(posed.job(), solve_job(posed.job()), posed.is_transposed());
  });
}

std::vector<Solution> solve_k_best(const Matrix& matrix, const Options& options, Count k,
                                   Context& context) {
  const Posed posed(matrix, options, context);
  auto [best, alternatives] = as_asked(posed, [&] { return k_best(posed.job(), k); });
  return report(posed.job(), std::move(best), alternatives, posed.is_transposed());
}

}  // namespace sparsekm
