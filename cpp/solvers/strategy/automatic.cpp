// 1. Rows take their best columns where those are free.
// 2. Searches match the others, on shortlists or on whole rows, as the Advisor finds cheaper.
// 3. If they grow dear, the problem is divided into its components, or its prices are scaled. If it
//    is ties that make them dear, an auction matches those, and the searches go on.
// 4. Searches finish from there, first from the rows and then from the overpriced columns.
//
// A small problem has no shortlists, and is searched on whole rows.
#include "solvers/strategy/automatic.h"

#include "solvers/auction/scaling.h"
#include "solvers/auction/ties.h"
#include "solvers/blocks/pkm.h"
#include "solvers/clouds/coarse.h"
#include "solvers/model/optimality.h"
#include "solvers/model/structure.h"
#include "solvers/paths/greedy.h"
#include "solvers/paths/list_frontier.h"
#include "solvers/paths/mirror.h"
#include "solvers/paths/row_frontier.h"
#include "solvers/paths/skm.h"
#include "solvers/strategy/advisor.h"

namespace sparsekm {
namespace {

// A policy for a small problem, which gets shortlists after all if scaling would be cheaper.
class WhileSmallIsCheap {
 public:
  WhileSmallIsCheap(const State& state, Count free_rows)
      : state_(state),
        before_(state.context->work()),
        is_contested_(state.rows() >= kLeastContestedRows &&
                      8 * free_rows > 7 * Count{state.rows()}) {}

  static Count patience() { return kUnlimited; }

  bool go_on(std::optional<double> length, Count /*rows_left*/) {
    constexpr Count kMostWork = 1 << 20;
    constexpr Count kFirstSearches = 24;
    const Count work = state_.context->work() - before_;
    ++searches_;
    ties_ += length == 0 ? 1 : 0;
    // Where all rows want the same columns, each search passes every row that came before it.
    if (is_contested_ && searches_ == kFirstSearches && ties_ == 0 &&
        3 * work > searches_ * searches_ * state_.whole_rows.row_work())
      return false;
    return work < kMostWork;
  }

 private:
  static constexpr Index kLeastContestedRows = 112;

  const State& state_;
  Count before_;
  bool is_contested_;
  Count searches_ = 0;
  Count ties_ = 0;
};

// Returns the rows that are left when time runs out, or when scaling would be cheaper.
std::span<const Index> search_while_cheap(State& state, std::span<const Index> rows,
                                          Advisor& advisor) {
  while (!rows.empty() && !advisor.wants_auction() && !state.context->out_of_time()) {
    rows = advisor.tactic() == Tactic::kShortlists ? match_rows<ListFrontier>(state, rows, advisor)
                                                   : match_rows<RowFrontier>(state, rows, advisor);
  }
  return rows;
}

bool search_to_the_end(State& state, std::span<const Index> rows) {
  Advisor advisor(state, false);
  return search_while_cheap(state, rows, advisor).empty();
}

// What to do once searches grow dear. Returns false if it has changed nothing.
using Fallback = bool (*)(State&, const Scaling&);

bool finish(State& state, std::span<const Index> slack, Fallback fallback) {
  Buffer<Index> unsettled = rows_to_search(state, slack);
  Advisor advisor(state, true);
  bool done = false;
  for (std::span<const Index> rows = unsettled;; advisor.resume_searches()) {
    rows = search_while_cheap(state, rows, advisor);
    done = rows.empty();
    if (done || state.context->out_of_time()) break;
    for (const Index row : rows) state.unmatch(row);
    if (advisor.tactic() == Tactic::kTies) {
      match_ties(state);
      rows = unsettled = rows_to_search(state, {});
      continue;
    }
    if (fallback(state, advisor.scaling())) {
      done = search_to_the_end(state, rows_to_search(state, slack_rows(state)));
      break;
    }
    state.context->begin_stage("match", std::ssize(rows));
  }
  done = done && release_overpriced_cols(state, search_to_the_end);
  state.context->end_stage();
  return done;
}

// Components fit in cache, and share out among threads. Cutting through one does not pay here,
// since its repair costs more than scaling it whole.
bool divide_or_scale(State& state, const Scaling& scaling) {
  if (guess_structure(state) != Structure::kPieces) return scale_prices(state, scaling);
  const Division division(state.source(), state.problem.cutoff(), Division::kByComponents,
                          *state.context);
  if (division.blocks() < 2) return scale_prices(state, scaling);
  static_cast<Matching&>(state) = Matching(state.rows(), state.cols());
  solve_blocks_and_merge(state, division,
                         [](State& block) { return finish(block, {}, scale_prices); });
  state.lists.scan_all(state.prices.data());
  return true;
}

}  // namespace

bool solve_automatically(State& state) {
  if (state.source().has_tree()) return finish(state, {}, scale_from_samples);
  if (state.lists.is_open()) return finish(state, {}, divide_or_scale);
  const Buffer<Index> free = keep_uncontested_minima(state);
  state.context->begin_stage("match", std::ssize(free));
  WhileSmallIsCheap while_cheap(state, std::ssize(free));
  if (match_rows<RowFrontier>(state, free, while_cheap).empty()) {
    state.context->end_stage();
    return true;  // no price has risen without a pair, so no column is overpriced
  }
  state.scan();
  return finish(state, {}, scale_prices);
}

bool finish_automatically(State& state, std::span<const Index> slack) {
  if (state.lists.is_open()) return finish(state, slack, scale_prices);
  Buffer<Index> rows = state.free_rows();
  rows.insert(rows.begin(), slack.begin(), slack.end());
  return match_all<RowFrontier>(state, rows) &&
         release_overpriced_cols(state, match_all<RowFrontier>);
}

}  // namespace sparsekm
