// Ranks the matchings within a horizon, and starts again with a wider one until there are enough.
// A near horizon keeps every search short, and the matchings grow so fast with it that the last
// round is most of the work.
#include "solvers/strategy/k_best.h"

#include "solvers/precision/trust.h"
#include "solvers/ranking/murty.h"
#include "solvers/strategy/strategy.h"

namespace sparsekm {
namespace {

// The matchings grow a little faster than the square of the horizon. A round that just falls short
// wastes more than one that goes too far.
double growth_for(Count found, Count wanted) {
  return std::clamp(1.25 * std::sqrt(static_cast<double>(wanted) / static_cast<double>(found)), 2.0,
                    4.0);
}

double scale_for(const Job& job, const Answer& best) {
  const Extremes prices = extremes_of(best.prices.heads());
  if (prices.has_infinity || !is_valid(prices)) {
    throw std::invalid_argument(
        "the costs are too large to rank, since their sums overflow; forbid pairs with inf");
  }
  double largest = job.largest_unmatched();
  RowSpace space;
  for (Index row = 0; row < best.rows(); ++row) {
    const Row entries = job.source().read(row, space);
    largest = std::max(largest, largest_size(extremes_of(std::span(entries.costs, entries.size))));
    job.context.spend(entries.size + 1);
  }
  return largest > kFloatCeiling ? kShrink : 1;
}

// Goes on from `found`, for as long as this arithmetic serves. Returns whether it has finished.
template <class Length, class Serves>
bool widen(NearEntries<Length> entries, const Serves& serves, Count k, double& horizon,
           Alternatives& found, Context& context) {
  while (serves(horizon)) {
    entries.extend_to(Length{horizon});
    found = Murty<Length>(entries, Length{horizon}, k, context).rank();
    if (found.count == k || found.next_gap == kInfinity) return true;
    horizon = growth_for(found.count, k) * std::max(horizon, found.next_gap);
  }
  return false;
}

}  // namespace

std::pair<Answer, Alternatives> k_best(const Job& job, Count k) {
  Answer best = solve_job(job);
  Alternatives found{{}, {}, 1};
  if (k == 1) return {std::move(best), found};
  const Buffer<double> paid = job.paid(best.col_of_row, best.row_of_col);
  Trust trust(job);
  if (!trust.accepts_gaps(best.peak, paid)) {
    Job again = job;
    again.exactly = true;
    best = solve_job(again);
  }
  const double scale = scale_for(job, best);
  double horizon = std::numeric_limits<double>::min();  // subnormals may be flushed to zero
  const auto doubles_serve = [&](double peak) { return trust.accepts_gaps(peak / scale, paid); };
  job.context.begin_stage("rank", k);
  if (!widen(NearEntries<double>(job, best, scale), doubles_serve, k, horizon, found,
             job.context)) {
    const auto always = [](double /*peak*/) { return true; };
    widen(NearEntries<Number>(job, best, scale), always, k, horizon, found, job.context);
  }
  job.context.end_stage();
  return {std::move(best), std::move(found)};
}

}  // namespace sparsekm
