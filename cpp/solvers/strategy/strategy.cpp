// For one-to-one problems; places.cpp has the others. From the outside in:
//   solve_with_terms        unmatched costs become a limit, if each side has only one
//   solve_partial_or_full   `partial` becomes full matchings
//   solve_full              points are sorted; padding, copies and big constants are set aside
//   solve_precisely         a method runs in doubles, and is refined until it can be trusted
//   run_method              the method asked for; the default's own steps are in automatic.cpp
#include "solvers/strategy/strategy.h"

#include <array>

#include "runtime/checks.h"
#include "solvers/auction/reduction.h"
#include "solvers/blocks/pkm.h"
#include "solvers/cardinality/most_pairs.h"
#include "solvers/cardinality/partial.h"
#include "solvers/clouds/ordered.h"
#include "solvers/constants/copies.h"
#include "solvers/constants/dominant.h"
#include "solvers/constants/padding.h"
#include "solvers/constants/stand_in.h"
#include "solvers/model/first_prices.h"
#include "solvers/model/optimality.h"
#include "solvers/paths/both_ends.h"
#include "solvers/paths/km.h"
#include "solvers/paths/mirror.h"
#include "solvers/paths/skm.h"
#include "solvers/paths/tiny.h"
#include "solvers/precision/refinement.h"
#include "solvers/strategy/automatic.h"
#include "solvers/strategy/places.h"

namespace sparsekm {
namespace {

// Up to these sizes, making shortlists costs more than searching whole rows.
constexpr Index kMostSmallRows = 224;
constexpr Index kMostOptionalRows = 160;  // shortlists leave out the costs above a limit
constexpr Index kMostRowsAcross = 384;    // rows that lie across memory are slow to scan
constexpr Index kMostTiedRows = 512;      // ties overflow shortlists, and keep searches short
constexpr Count kMostSmallCols = 400;     // at those sizes; fewer rows may be longer

// With fewer rows, a look for each pattern costs more than it can save.
constexpr Index kLeastPaddedRows = 12;  // or for a huge constant
constexpr Index kLeastDominatedRows = 64;
constexpr Index kLeastCopiedRows = 256;

// A start or a merge that leaves more than one row in this many unsettled is little better than
// none, and its rows with slack only get in the way.
constexpr Index kRowsPerUnsettled = 16;

// Whether most of the first few rows have the same least cost as another.
bool seems_tied(const Source& source) {
  std::array<double, 16> minima{};
  RowSpace space;
  for (Index row = 0; double& least : minima) {
    least = extremes_of(std::span(source.read(row++, space).costs, source.cols())).lowest;
    if (std::isnan(least)) return false;
  }
  std::ranges::sort(minima);
  return 2 * std::ranges::unique(minima).size() > minima.size();
}

bool is_small(const Source& source, bool has_optional_rows) {
  const auto is_within = [&](Count rows) {
    return source.is_dense() && source.rows() <= rows &&
           source.entries() <= rows * std::max(rows, kMostSmallCols);
  };
  if (has_optional_rows) return is_within(kMostOptionalRows);
  if (source.rows() <= kMostSmallRows) return is_within(kMostSmallRows);
  return source.rows_per_scan() > 1 ? is_within(kMostRowsAcross)
                                    : is_within(kMostTiedRows) && seems_tied(source);
}

bool is_small(const State& state) {
  return is_small(state.source(), state.problem.has_optional_rows());
}

bool is_automatic(const Job& job) {
  return job.options.method == Method::kAuto && job.hint == nullptr && job.terms == nullptr;
}

// Validates the costs. A dense problem's columns are not reduced, which would be a second pass.
void first_pass(State& state, const Job& job) {
  if (is_automatic(job) && is_small(state)) {
    state.largest_cost =
        state.whole_rows.find_minima(state.cost_of_row.data(), state.col_of_row.data());
    job.context.counters.row_scans += state.rows();
    return;
  }
  job.context.begin_stage("scan", state.rows());
  const bool reduce =
      is_automatic(job) && !state.source().is_dense() && !state.problem.has_spare_cols();
  if (reduce) reduce_columns(state);
  state.scan(reduce ? state.prices.data() : nullptr);
  if (job.terms != nullptr) start_above_floors(state, job.hint == nullptr);
  job.context.end_stage();
}

// Slack is judged to within rounding, so the costs of pairs from elsewhere count towards the peak.
Buffer<Index> slack_in_given_pairs(State& state) {
  state.peak = std::max(state.peak, largest_size(extremes_of(state.cost_of_row)));
  return slack_rows(state);
}

// For the pairs and prices of a start or a merge.
bool repair(State& state, Method method, bool from_both_ends) {
  Buffer<Index> slack = slack_in_given_pairs(state);
  Buffer<Index> unsettled = state.free_rows();
  unsettled.insert(unsettled.begin(), slack.begin(), slack.end());
  state.context->counters.rematched += std::ssize(unsettled);
  const bool many = std::ssize(unsettled) > state.rows() / kRowsPerUnsettled;
  if (method == Method::kKm || (method == Method::kAuto && many)) {
    for (const Index row : slack) state.unmatch(row);
    slack.clear();
  } else if (from_both_ends) {
    match_from_both_ends(state, unsettled);
  }
  if (method == Method::kKm) return km(state);
  return method == Method::kAuto ? finish_automatically(state, slack) : skm(state, slack);
}

// pKM and spKM.
bool solve_in_blocks(State& state, const Options& options) {
  BlockStats& stats = state.context->block_stats;
  Stopwatch watch;
  const Division division(state.source(), state.problem.cutoff(), options.blocks, *state.context);
  stats.divide += watch.lap();
  solve_blocks_and_merge(
      state, division,
      options.method == Method::kPkm ? km : [](State& block) { return skm(block); });
  if (!options.exact) {
    prove_feasible(state);
    return slack_in_given_pairs(state).empty() && state.free_rows().empty() &&
           overpriced_cols(state).empty();
  }
  watch.lap();
  const bool done = repair(state, options.method, false);
  stats.repair += watch.lap();
  return done;
}

bool run_method(State& state, const Job& job) {
  if (job.terms != nullptr && job.hint == nullptr && job.options.method == Method::kAuto) {
    return finish_automatically(state, {});
  }
  if (job.hint != nullptr) {
    load(state, *job.hint);
    return repair(state, job.options.method, true);
  }
  switch (job.options.method) {
    case Method::kAuto:
      return solve_automatically(state);
    case Method::kKm:
      return km(state);
    case Method::kSkm:
      return skm(state);
    case Method::kPkm:
    case Method::kSpkm:
      break;
  }
  return solve_in_blocks(state, job.options);
}

Answer refine(const Job& job, State& state, Refinement& refinement, bool optimal) {
  while (optimal && refinement.next_round()) {
    const bool searches_only = refinement.has_stalled() && state.lists.is_open();
    optimal = searches_only ? skm(state, slack_rows(state)) : resume(state);
  }
  if (optimal && job.options.most_pairs && state.problem.has_optional_rows()) add_tied_pairs(state);
  if (kChecks && optimal) check_optimal(state);
  return refinement.answer(optimal);
}

Answer solve_on_state(const Job& job) {
  State state(job.in_doubles(), job.context);
  Refinement refinement(job, state);
  first_pass(state, job);
  if (refinement.scale_if_huge()) first_pass(state, job);
  return refine(job, state, refinement, run_method(state, job));
}

// The fast path is for what the drop-in functions ask: no duals, and no option but a limit.
bool is_tiny(const Job& job) {
  const Source& source = job.source();
  return job.options.pairs_only && is_automatic(job) && source.rows() > 0 &&
         source.rows() <= TinySolver::kMostRows && source.cols() <= TinySolver::kMostCols &&
         is_small(source, job.unmatched_cost.head < kInfinity) &&
         job.largest_unmatched() <= kFloatCeiling;
}

Answer refine(const Job& job, const TinySolver& tiny) {
  State state = tiny.to_state(job.in_doubles(), job.context);
  Refinement refinement(job, state);
  return refine(job, state, refinement, true);
}

Answer solve_tiny(const Job& job) {
  TinySolver tiny(job.source(), job.unmatched_cost.head, kFloatCeiling);
  if (!tiny.is_solved()) return solve_on_state(job);
  const Optimum optimum = tiny.optimum();
  Trust trust(job);
  if ((job.options.most_pairs && tiny.has_near_misses()) ||
      !trust.accepts(tiny.peak(), tiny.paid(), 1, &optimum))
    return refine(job, tiny);
  return {copy_of(tiny.col_of_row()), copy_of(tiny.row_of_col()),
          copy_of(tiny.paid().first(job.options.with_total ? job.source().rows() : 0)),
          trust.peak()};
}

Answer solve_precisely(const Job& job) {
  if (job.source().rows() == 0 && job.terms == nullptr) return {0, job.source().cols()};
  return is_tiny(job) ? solve_tiny(job) : solve_on_state(job);
}

Answer solve_full(const Job& job) {
  const Source& source = job.source();
  if (!is_automatic(job) || !source.is_dense()) return solve_precisely(job);
  const bool has_points = source.points() != nullptr;
  const bool may_merge = source.rows() >= kLeastCopiedRows && !job.options.most_pairs;
  const bool may_stand_in = source.rows() >= kLeastPaddedRows &&
                            source.rows() <= TinySolver::kMostRows &&
                            job.unmatched_cost.head == kInfinity && is_small(source, true);
  std::optional<Answer> answer;
  if (has_points) answer = solve_on_line(job);
  if (!answer && has_points && may_merge) answer = solve_merging_copies(job, solve_with_places);
  if (!answer && has_points) answer = solve_with_tree(job, solve_precisely);
  if (!answer && source.rows() >= kLeastPaddedRows) answer = solve_without_padding(job, solve_full);
  if (!answer && !has_points && may_merge) answer = solve_merging_copies(job, solve_with_places);
  if (!answer && may_stand_in) answer = solve_with_stand_in(job, solve_full);
  if (!answer && source.rows() >= kLeastDominatedRows)
    answer = solve_below_constant(job, solve_precisely);
  return answer ? std::move(*answer) : solve_precisely(job);
}

Answer solve_partial_or_full(const Job& job) {
  if (!job.options.partial) return solve_full(job);
  const auto solve_part = [&](const Costs& part) {
    return solve_full(&part == &job.costs ? job : job.with(part, job.unmatched_cost));
  };
  // A dense matrix is validated by its first pass, and seldom lacks a full matching.
  return job.source().is_dense() ? solve_partial_trying_full(job.costs, solve_part, job.context)
                                 : solve_partial(job.costs, solve_part, job.context);
}

Answer solve_without_terms(const Job& job) {
  if (job.options.method == Method::kKm || job.options.method == Method::kPkm) {
    refuse_huge_dense_form(job.source().rows(), job.source().cols());
  }
  Answer answer = solve_partial_or_full(job);
  if (answer.has_parts && !Trust(job).accepts_parts(answer)) {
    Job again = job;
    again.exactly = true;
    answer = solve_partial_or_full(again);
  }
  return answer;
}

// What every column pays to stay unmatched can as well be paid by the rows.
Answer solve_with_terms(const Job& job) {
  const auto& [rows, cols] = std::tie(job.terms->rows, job.terms->cols);
  if (!rows.has_one_unmatched_cost() || !cols.has_one_unmatched_cost()) return solve_precisely(job);
  const Number of_cols = cols.unmatched(0);
  const Number limit = rows.unmatched(0) + of_cols;
  if (of_cols.head == kInfinity || job.largest_unmatched() > kFloatCeiling)
    return solve_precisely(job);
  Job plain = job;
  plain.unmatched_cost = limit;
  plain.terms = nullptr;
  Answer answer = solve_without_terms(plain);
  answer.raise_duals(-of_cols);
  return answer;
}

// The solvers then take every column to need a row, whatever its unmatched cost. So they ignore the
// floors, and may blame columns. In a square, the other rows are then short of the other columns.
Answer solve_without_spare_cols(const Job& job) {
  const Index side = job.source().rows();
  try {
    Answer answer = solve_with_terms(job);
    Number rise;
    for (Index col = 0; col < side; ++col) {
      rise = std::max(rise, -job.unmatched_col(col) - answer.prices[col], std::less());
    }
    answer.raise_duals(rise);
    return answer;
  } catch (const Infeasible& proof) {
    if (proof.rows.size() > proof.cols.size()) throw;
    const Buffer<Index> rows = all_but(proof.rows, side);
    const Buffer<Index> cols = all_but(proof.cols, side);
    throw Infeasible({rows.begin(), rows.end()}, {cols.begin(), cols.end()});
  }
}

}  // namespace

Answer solve_job(const Job& job) {
  // No step on the way would apply, and passing them all would show in so short a call.
  if (job.source().rows() < kLeastPaddedRows && is_tiny(job)) return solve_tiny(job);
  if (job.terms == nullptr) return solve_without_terms(job);
  bool has_spare_cols = job.source().rows() < job.source().cols();
  for (Index row = 0; row < job.source().rows(); ++row)
    has_spare_cols |= job.unmatched_row(row).head < kInfinity;
  return has_spare_cols ? solve_with_terms(job) : solve_without_spare_cols(job);
}

bool resume(State& state) {
  if (!state.lists.is_open() && !is_small(state)) state.lists.scan_all(state.prices.data());
  return finish_automatically(state, slack_in_given_pairs(state));
}

}  // namespace sparsekm
