// method="auto": sKM while its searches are short, and price scaling or components once they are
// not.
//
// Every choice rests on counted work and never on the clock, so every run takes the same path.
#pragma once

#include "solvers/pkm.h"
#include "solvers/reduction.h"
#include "solvers/scaling.h"
#include "solvers/search_watch.h"
#include "solvers/skm.h"

namespace sparsekm {

enum class Dividing : std::uint8_t { kNever, kAllowed };

// The first pass. A dense problem is not reduced, since that would be a second read of it.
template <class Value>
void scan_for_auto(State<Value>& state) {
  const bool reduce = !state.source.is_dense() && !state.has_spare_cols();
  if (reduce) reduce_columns(state);
  state.lists.refresh_all(reduce ? state.prices.data() : nullptr);
}

// Returns a first epsilon if scaling should take over, and else 0.
template <class Value>
Value search_while_cheap(State<Value>& state, std::span<const Index> free) {
  Search<Value> search(state);
  SearchWatch<Value> watch(state);
  for (Count left = std::ssize(free); const Index row : free) {
    if (state.context.out_of_time()) break;
    const Value epsilon = watch.advise(search.augment(row), --left);
    if (epsilon > Value{}) return epsilon;
    state.context.advance_by(1);
    prove_feasible_if_slow(state, left);
  }
  return {};
}

// Whether a large sparse problem seems to be many small ones: a few free rows each reach only a few
// rows by alternating paths.
template <class Value>
bool seems_to_fall_apart(State<Value>& state) {
  constexpr Index kLeastRows = 1 << 14;  // fewer stay in cache as they are
  constexpr std::size_t kSmall = kLeastRows / 4;
  constexpr std::size_t kProbes = 3;
  if (state.source.is_dense() || state.rows() < kLeastRows) return false;
  const Buffer<Index> free = state.free_rows();
  std::vector<bool> seen(state.cols());
  for (std::size_t probe = 0; probe < std::min(kProbes, free.size()); ++probe) {
    Buffer<Index> rows(1, free[probe * free.size() / kProbes]);
    for (std::size_t next = 0; next < rows.size(); ++next) {
      if (rows.size() > kSmall) return false;
      state.lists[rows[next]].for_each([&](Index col, const Value& cost) {
        if (seen[col] || cost >= state.limit || state.row_of_col[col] == kNone) return;
        seen[col] = true;
        rows.push_back(state.row_of_col[col]);
      });
    }
  }
  return true;
}

template <class Value>
bool solve_automatically(State<Value>& state, Dividing dividing);

// Components fit in cache, and share out among threads. Cutting through one does not pay here,
// since its repair costs more than scaling it whole. Returns false if there is just the one block.
template <class Value>
bool solve_components(State<Value>& state) {
  const Division<Value> division(state.source, state.limit, Division<Value>::kByComponents,
                                 state.context);
  if (division.blocks() < 2) return false;
  state.start_afresh();
  const auto solve_block = [](State<Value>& block) {
    return solve_automatically(block, Dividing::kNever);
  };
  BlockSolver<Value>(state, solve_block).run(division);
  return true;
}

// Takes a state without loose rows to the optimum. Returns false if time runs out.
template <class Value>
bool solve_automatically(State<Value>& state, Dividing dividing) {
  const Buffer<Index> free = match_greedily(state);
  state.context.begin_stage("match", std::ssize(free));
  const Value epsilon = free.empty() ? Value{} : search_while_cheap(state, free);
  if (epsilon == Value{}) {
    const bool done = (free.empty() || state.free_rows().empty()) && release_stranded_cols(state);
    state.context.end_stage();
    return done;
  }
  if (dividing == Dividing::kNever || !seems_to_fall_apart(state) || !solve_components(state)) {
    const auto scale = [&] { PriceScaling<Value>(state, epsilon).run(); };
    state.has_many_prices() || state.lists.scan_in_parallel() ? with_team(state.context, scale)
                                                              : scale();
  }
  return skm(state, loose_rows(state));
}

}  // namespace sparsekm
