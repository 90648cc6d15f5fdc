// sKM: the Kuhn-Munkres algorithm on stored entries only, from any matching and any prices.
#pragma once

#include <span>

#include "solvers/cardinality/feasibility.h"
#include "solvers/paths/search.h"

namespace sparsekm {

// Matches rows that are free or have slack, one by one, while the policy and the time allow.
// Returns the rows that are left.
//
// A row with slack gives up its column just before its own search, which therefore ends within the
// distance of that slack.
template <class Frontier, class Policy>
std::span<const Index> match_rows(State& state, std::span<const Index> rows, Policy& policy) {
  if (rows.empty()) return rows;
  Search<Frontier> search(state);
  const Count patience = policy.patience();
  for (bool go_on = true; go_on && !rows.empty() && !state.context->out_of_time();) {
    const Index row = rows.front();
    const bool was_free = state.is_free(row);
    if (was_free || !state.lists.is_open() || state.may_have_slack(row)) {
      const std::optional<double> length = search.augment(row, patience);
      go_on = policy.go_on(length, std::ssize(rows) - 1);
      if (!length) break;
      if (was_free) prove_feasible_if_slow(state, std::ssize(rows) - 1);
    }
    rows = rows.subspan(1);
    state.context->advance_by(1);
  }
  return rows;
}

// A policy that never stops.
struct ToTheEnd {
  static Count patience() { return kUnlimited; }
  static bool go_on(std::optional<double> /*length*/, Count /*rows_left*/) { return true; }
};

// Returns false if time runs out.
template <class Frontier>
bool match_all(State& state, std::span<const Index> rows) {
  ToTheEnd to_the_end;
  return match_rows<Frontier>(state, rows, to_the_end).empty();
}

// Matches the rows that need no search, and begins the stage in which the others are matched.
Buffer<Index> rows_to_search(State& state, std::span<const Index> slack);

// Takes any state to the optimum, given its rows with slack. Returns false if time runs out.
bool skm(State& state, std::span<const Index> slack = {});

}  // namespace sparsekm
