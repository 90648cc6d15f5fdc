// method="auto": sKM, with price scaling once its searches grow long.
#pragma once

#include "solvers/scaling.h"
#include "solvers/skm.h"

namespace sparsekm {

// In a square problem every column is matched, so each can start at the price that makes its least
// cost worth 0, and go to the row that has that cost (Jonker and Volgenant's column reduction).
template <class Value>
void reduce_columns(State<Value>& state) {
  Buffer<Value>& least = state.prices;
  Buffer<Index>& best_row = state.row_of_col;
  std::ranges::fill(least, kInfinity<Value>);
  RowSpace<Value> space;
  const Csr<Value> csr = state.source.csr();
  for (Index row = 0; row < state.rows(); ++row) {
    const Row<Value> entries = csr.starts != nullptr ? csr[row] : state.source.read(row, space);
    for (Index k = 0; k < entries.size; ++k) {
      const Index col = entries.cols[k];
      const Value cost = entries.costs[k];
      const Value before = least[col];
      const Index mask = -static_cast<Index>((cost < before) | ((cost == before) & (col == row)));
      best_row[col] ^= (best_row[col] ^ row) & mask;
      least[col] = std::min(before, cost);
    }
    state.context.spend(entries.size + 1);
  }
  for (Index col = 0; col < state.cols(); ++col) {
    const Value cost = least[col];
    if (cost == kInfinity<Value>) throw Infeasible({}, {col});
    state.refuse_blur(cost);
    state.prices[col] = -cost;
    const Index row = std::exchange(best_row[col], kNone);
    if (state.is_free(row) || row == col) {
      state.unmatch(row);
      state.match(row, col, cost);
    }
  }
}

// Searches while that is cheap. Returns a first epsilon if scaling should take over, and else 0.
template <class Value>
Value search_while_cheap(State<Value>& state, std::span<const Index> free) {
  // Scaling costs about ten passes over the lists, and searches grow dearer as they go. Ties make
  // searches long too, but scaling does little for them.
  const double kPassesToScale = TUNE("PROJ", 1.25);
  constexpr double kPassesIfTied = 8;
  Context& context = state.context;
  const Count pass = (Count{state.rows()} * kShortList) + (state.source.entries() / 64);
  const Count window = 2000 + std::min<Count>(pass / 4, 50'000);
  struct Sample {
    Count work_before;
    Count searches = 0;
    Count ties = 0;
    Value length{};
  } sample{context.work()};
  Search<Value> search(state);
  for (std::size_t done = 0; done < free.size() && !context.out_of_time();) {
    const Value length = search.augment(free[done++]);
    context.advance_by(1);
    ++sample.searches;
    sample.ties += length == Value{} ? 1 : 0;
    sample.length += length;
    const Count work = context.work() - sample.work_before;
    if (work < window) continue;
    prove_feasible_if_slow(state);
    const double to_come = static_cast<double>(work) / sample.searches * (free.size() - done);
    const double passes = 2 * sample.ties > sample.searches ? kPassesIfTied : kPassesToScale;
    TRACE(state, "left %zu proj %.2f ties %ld/%ld", free.size() - done, to_come / pass, sample.ties, sample.searches);
    if (to_come > passes * pass && sample.length > Value{}) {
      const int halvings = std::bit_width(static_cast<std::uint64_t>(sample.searches)) - 1;
      const Value mean = shifted(sample.length, -halvings);
      return mean > Value{} ? mean : sample.length;
    }
    sample = {context.work()};
  }
  return {};
}

// Takes a state without loose rows to the optimum. Returns false if time runs out.
template <class Value>
bool solve_automatically(State<Value>& state) {
  TRACE(state, "first pass");
  const Buffer<Index> free = match_greedily(state);
  TRACE(state, "greedy %zu", free.size());
  state.context.begin_stage("match", std::ssize(free));
  const Value epsilon = free.empty() ? Value{} : search_while_cheap(state, free);
  if (epsilon == Value{}) {
    const bool done = state.free_rows().empty() && release_stranded_cols(state);
    state.context.end_stage();
    return done;
  }
  state.lists.with_threads([&] { PriceScaling<Value>(state, epsilon).run(); });
  return skm(state, loose_rows(state));
}

}  // namespace sparsekm
