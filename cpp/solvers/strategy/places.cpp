// 1. Every row takes its best entries, at prices of 0 or at those of a start.
// 2. Searches move places out of the columns that hold too many.
// 3. Trees from all the spare places at once fill the columns that hold too few.
// 4. If those grow dear, the prices are scaled, first on samples of the rows. Then 2 and 3 finish.
//
// `partial` first finds how many pairs there can be, and then asks for exactly that many.
#include "solvers/strategy/places.h"

#include "costs/mapped.h"
#include "solvers/places/place_frontier.h"
#include "solvers/places/place_rounds.h"
#include "solvers/places/sampling.h"
#include "solvers/places/shortage.h"

namespace sparsekm {
namespace {

// Rows with up to this many places cost a search little more than rows with one.
constexpr double kFewPlaces = 8;

// Searches that take more than this give way to scaling.
constexpr Count kSearchWorkPerPlace = 20;

using Stop = std::function<bool()>;

// The columns take turns, so that their prices rise together.
bool drain_overfull_cols(PlaceState& state, const Stop& must_stop) {
  const auto is_overfull = [&](Index col) { return state.columns[col].is_overfull(); };
  Buffer<Index> cols = interleaved(all_where(state.out() + 1, is_overfull));
  Search<PlaceFrontier> search(state);
  while (!cols.empty()) {
    for (const Index col : cols) {
      if (must_stop()) return false;
      if (is_overfull(col)) search.augment(state.release(state.holders[col].front().place));
      state.context->advance_by(1);
    }
    std::erase_if(cols, std::not_fn(is_overfull));
  }
  return true;
}

bool fill_short_cols(PlaceState& state, const Stop& must_stop) {
  Count shortfall = state.shortfall();
  if (shortfall == 0) return true;
  state.context->begin_stage("match", shortfall);
  Search<PlaceFrontier> search(state);
  while (shortfall > 0) {
    if (must_stop()) return false;
    if (!search.augment_many(PlaceState::kSpare)) {
      const auto col =
          std::ranges::find_if(state.columns, &Column::is_short) - state.columns.begin();
      throw shortage_around_col(state, static_cast<Index>(col));
    }
    const Count before = std::exchange(shortfall, state.shortfall());
    state.context->advance_by(before - shortfall);
  }
  return true;
}

// Returns false if it takes more work than that, or time runs out.
bool search(PlaceState& state, Count budget) {
  Context& context = *state.context;
  const Stop must_stop = [&, before = context.work()] {
    return context.out_of_time() || context.work() - before > budget;
  };
  context.begin_stage("match", state.excess());
  const bool done = drain_overfull_cols(state, must_stop) && fill_short_cols(state, must_stop);
  context.end_stage();
  return done;
}

bool balance(PlaceState& state, bool may_scale) {
  if (may_scale) {
    if (search(state, kSearchWorkPerPlace * std::ssize(state.col_of_row))) return true;
    if (!state.context->out_of_time()) scale_prices(state, estimate_from_samples(state));
  }
  return search(state, kUnlimited);
}

PlacedAnswer solve_in_rounds(const Job& job, std::optional<Count> pairs) {
  PlaceRounds rounds(job, pairs);
  try {
    bool done = rounds.start() && balance(rounds.state(), job.options.method == Method::kAuto);
    while (done && rounds.next_round()) done = balance(rounds.state(), false);
    return rounds.answer(done);
  } catch (Infeasible& proof) {
    Shortage& shortage = *proof.shortage;
    const Members& side = shortage.of_rows ? job.terms->rows : job.terms->cols;
    for (const Index member : shortage.of_rows ? proof.rows : proof.cols)
      shortage.needed += side.need(member);
    throw;
  }
}

}  // namespace

// A search pays for each place of a row, and only for the lowest bids in a column. But rows that
// have few places, and must fill them, leave it the least to do.
bool is_best_transposed(const Terms& terms) {
  const double row_places = terms.rows.places(terms.cols.count);
  const double col_places = terms.cols.places(terms.rows.count);
  const double per_row = row_places / std::max(terms.rows.count, 1);
  const double per_col = col_places / std::max(terms.cols.count, 1);
  if (row_places != col_places && (row_places < col_places ? per_row : per_col) <= kFewPlaces) {
    return col_places < row_places;
  }
  return per_col < per_row;
}

PlacedAnswer most_pairs_with_places(const Job& job) {
  const MappedSource allowed(borrowed(job.source()),
                             [](double cost) { return std::abs(cost) < kInfinity ? -1 : cost; });
  const Costs costs{&allowed, true};
  Job counting = job.on(costs);
  counting.hint = nullptr;
  PlacedAnswer answer = solve_in_rounds(counting, std::nullopt);
  ExactCosts real(job.costs);
  for (Pair& pair : answer.pairs) pair.cost = real.at(pair.row, pair.col);
  answer.gap = {kInfinity};
  return answer;
}

PlacedAnswer solve_with_places(const Job& job) {
  if (!job.options.partial) return solve_in_rounds(job, std::nullopt);
  PlacedAnswer most = most_pairs_with_places(job);
  if (!most.optimal) return most;
  return solve_in_rounds(job, std::ssize(most.pairs));
}

}  // namespace sparsekm
