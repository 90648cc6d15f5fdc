#include "solvers/methods.h"

#include "solvers/automatic.h"
#include "solvers/funnel.h"
#include "solvers/km.h"
#include "solvers/partial.h"
#include "solvers/pkm.h"
#include "solvers/skm.h"
#include "solvers/stand_in.h"

namespace sparsekm {
namespace {

template <class Value>
bool skm_from_nothing(State<Value>& state) {
  return skm(state);
}

// Frees the rows that are loose, for a solver that cannot work beside them.
template <class Value>
void unmatch_all(State<Value>& state, std::span<const Index> rows) {
  for (const Index row : rows) state.unmatch(row);
}

enum class Origin : std::uint8_t { kStart, kMerge };

// Takes the pairs and prices of a start or a merge to the optimum.
template <class Value>
bool repair(State<Value>& state, Method method, Origin origin) {
  constexpr Index kFew = 16;  // if more than one row in this many needs it, scaling may pay
  const Buffer<Index> loose = loose_rows(state);
  Buffer<Index> unsettled = state.free_rows();
  unsettled.insert(unsettled.begin(), loose.begin(), loose.end());
  state.context.counters.rematched += std::ssize(unsettled);
  if (method == Method::kKm) {
    unmatch_all(state, loose);
    return km(state);
  }
  if (method == Method::kAuto && std::ssize(unsettled) > state.rows() / kFew) {
    unmatch_all(state, loose);
    return solve_automatically(state, Dividing::kNever);
  }
  if constexpr (kRounds<Value>) {
    if (origin == Origin::kStart) match_through_funnels(state, unsettled);
  }
  return skm(state, loose);
}

template <class Value>
bool solve_in_blocks(State<Value>& state, const Options& options) {
  Stopwatch watch;
  const Division<Value> division(state.source, state.limit, options.blocks, state.context);
  state.context.block_stats.divide += watch.lap();
  BlockSolver<Value>(state, options.method == Method::kPkm ? km<Value> : skm_from_nothing<Value>)
      .run(division);
  if (!options.exact) {
    prove_feasible(state);
    return loose_rows(state).empty() && state.free_rows().empty() && state.stranded_cols().empty();
  }
  watch.lap();
  const bool done = repair(state, options.method, Origin::kMerge);
  state.context.block_stats.repair += watch.lap();
  return done;
}

template <class Value>
bool solve_from(State<Value>& state, const Options& options, const std::optional<Hint>& hint) {
  if constexpr (kRounds<Value>) {
    if (hint) {
      load_prices(state, *hint);
      load_pairs(state, *hint);
      return repair(state, options.method, Origin::kStart);
    }
  }
  switch (options.method) {
    case Method::kAuto:
      return solve_automatically(state, Dividing::kAllowed);
    case Method::kKm:
      return km(state);
    case Method::kSkm:
      return skm(state);
    default:
      return solve_in_blocks(state, options);
  }
}

template <class Value>
Outcome<Value> solve_full(const Source<Value>& source, const Terms<Value>& terms,
                          const Options& options, const std::optional<Hint>& hint,
                          Context& context) {
  State<Value> state(source, terms, context);
  context.begin_stage("scan", source.rows());
  options.method == Method::kAuto && !hint ? scan_for_auto(state)
                                           : state.lists.refresh_all(nullptr);
  context.end_stage();
  if constexpr (kRounds<Value>) {
    if (state.wary) watch_for_big_constant(state);
  }
  const bool optimal = solve_from(state, options, hint);
  if (kChecks && optimal) check_optimal(state);
  return conclude(state, optimal);
}

template <class Value>
Outcome<Value> solve_partial(const Source<Value>& source, const Terms<Value>& terms,
                             const Options& options, const std::optional<Hint>& hint,
                             Context& context) {
  const auto solve_part = [&](const Source<Value>& part) {
    return solve_full(part, terms, options, &part == &source ? hint : std::nullopt, context);
  };
  PartialSolver<Value> solver(source, context);
  if (!source.is_dense()) {
    solver.measure();
    return solver.solve(solve_part);
  }
  // A dense matrix is validated by its first pass, and seldom lacks a full matching.
  Outcome<Value> outcome = solver.solve_hopefully(solve_part);
  // A solve that was cut short has not shown how many pairs there can be, and its bound needs that.
  if (outcome.optimal || source.known_floor()) return outcome;
  return solver.measure() == outcome.most_pairs ? std::move(outcome) : solver.solve(solve_part);
}

}  // namespace

template <class Value>
Outcome<Value> run_method(const Source<Value>& source, const Terms<Value>& terms,
                          const Options& options, const std::optional<Hint>& hint,
                          Context& context) {
  if (options.method == Method::kKm || options.method == Method::kPkm) {
    refuse_huge_dense_form(source.rows(), source.cols());
  }
  return options.partial ? solve_partial(source, terms, options, hint, context)
                         : solve_full(source, terms, options, hint, context);
}

template Outcome<double> run_method(const Source<double>&, const Terms<double>&, const Options&,
                                    const std::optional<Hint>&, Context&);
template Outcome<Wide> run_method(const Source<Wide>&, const Terms<Wide>&, const Options&,
                                  const std::optional<Hint>&, Context&);
template Outcome<Widest> run_method(const Source<Widest>&, const Terms<Widest>&, const Options&,
                                    const std::optional<Hint>&, Context&);

}  // namespace sparsekm
