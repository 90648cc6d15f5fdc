// method="auto": sKM, with price scaling once its searches grow long.
#pragma once

#include "solvers/scaling.h"
#include "solvers/skm.h"

namespace sparsekm {

// Searches while that is cheap. Returns a first epsilon if scaling should take over, and else 0.
template <class Value>
Value search_while_cheap(State<Value>& state, std::span<const Index> free) {
  if (free.empty()) return {};
  Context& context = state.context;
  Search<Value> search(state);
  const Count pass = Count{state.rows()} * kShortlist + (state.source.entries() / 64);
  const Count window = pass * TUNE("WIN", 0.25) + 2000;
  Count window_began = context.work();
  Count searches = 0;
  Value longest{};
  double sum = 0;
  for (Count left = std::ssize(free); const Index row : free) {
    if (context.out_of_time()) break;
    const Value length = search.augment(row);
    longest = std::max(longest, length);
    sum += dbl(length);
    --left;
    ++searches;
    if (context.work() - window_began < window) continue;
    prove_feasible_if_slow(state);
    const Count each = (context.work() - window_began) / searches;
    TRACE(state, "left %ld each %ld proj %.2f mean %g longest %g", left, each, double(each) * left / pass, sum / searches, dbl(longest));
    if (each * left > TUNE("PROJ", 4) * pass && longest > Value{}) {
      if constexpr (kRounds<Value>) return sum / searches * TUNE("E0", 1);
      return longest;
    }
    window_began = context.work();
    searches = 0;
    longest = Value{};
    sum = 0;
  }
  return {};
}

template <class Value>
bool solve_automatically(State<Value>& state) {
  TRACE(state, "first pass");
  const Buffer<Index> free = match_greedily(state);
  TRACE(state, "greedy %zu", free.size());
  const Value epsilon = search_while_cheap(state, free);
  if (epsilon == Value{}) return skm(state);
  Auction<Value>(state, epsilon).run();
  return skm(state, loose_rows(state));
}

}  // namespace sparsekm
