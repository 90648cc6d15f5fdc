// pKM and spKM: divide, solve the blocks in parallel, and merge. The repair is sKM's.
#pragma once

#include <optional>
#include <vector>

#include "solvers/division.h"
#include "solvers/partial.h"
#include "solvers/state.h"

namespace sparsekm {

template <class Value>
class BlockSolver {
 public:
  // Takes a fresh state to its optimum, and returns false if time runs out.
  using Solve = bool (*)(State<Value>&);

  BlockSolver(State<Value>& state, Solve solve) : state_(state), solve_(solve) {}

  // Leaves the merged pairs and prices in the state.
  void run(const Division<Value>& division) {
    Context& context = state_.context;
    Stopwatch watch;
    // No block can tell that the whole is infeasible. The repair can, after small blocks soon
    // enough.
    if (!state_.has_exits() && division.empty_row() != kNone)
      throw Infeasible({division.empty_row()}, {});
    if (state_.cols() / std::max(division.blocks(), 1) > kLargeBlock) prove_feasible(state_);
    solve_blocks(division);
    context.block_stats.solve += watch.lap();
    merge(division);
    context.block_stats.merge += watch.lap();
  }

 private:
  static constexpr Index kLargeBlock = 1 << 16;

  void solve_blocks(const Division<Value>& division) {
    Context& context = state_.context;
    outcomes_.resize(division.blocks());
    std::vector<Counters> counters(kMaxThreads);
    context.begin_stage("blocks", division.blocks());
    parallel_for(context, division.blocks(), 1, [&](Count block, Count /*end*/, int worker) {
      if (context.out_of_time()) return;
      Context task = context.for_task();
      outcomes_[block] = solve_block(*division.source_of(static_cast<Index>(block), task), task);
      counters[worker] += task.counters;
      context.advance_by(1);
    });
    context.end_stage();
    for (const Counters& some : counters) context.counters += some;
  }

  // A block has the rows of its neighbours too, so without exits it matches as many as it can.
  Outcome<Value> solve_block(const Source<Value>& block, Context& task) const {
    const auto solve_all = [&](const Source<Value>& source) {
      State<Value> part(source, state_, task);
      part.lists.refresh_all(nullptr);
      return conclude(part, solve_(part));
    };
    return state_.has_exits() ? solve_all(block)
                              : PartialSolver<Value>(block, task).solve_hopefully(solve_all);
  }

  void merge(const Division<Value>& division) {
    Value level = -kInfinity<Value>;
    for (const auto& outcome : outcomes_) {
      if (outcome && must_align(*outcome)) level = std::max(level, outcome->level);
    }
    for (Index block = 0; block < division.blocks(); ++block) {
      const std::optional<Outcome<Value>>& solved = outcomes_[block];
      if (!solved) continue;
      const Outcome<Value>& outcome = *solved;
      const Value lift = must_align(outcome) ? level - outcome.level : Value{};
      const std::span<const Index> rows = division.rows_of(block);
      for (Index k = 0; const Index col : division.cols_of(block)) {
        state_.prices[col] = outcome.matching.prices[k] + lift;
        const Index winner = outcome.matching.row_of_col[k++];
        if (winner != kNone)
          keep_if_cheaper(rows[winner], col, outcome.matching.cost_of_row[winner]);
      }
      state_.peak_price = std::max(state_.peak_price, outcome.peak_price);
    }
    if (!state_.has_exits()) return;
    for (const Index row : state_.free_rows()) state_.match(row, kExit, state_.limit);
  }

  // In a square problem a block's prices are known only up to a constant. Neighbours agree best
  // when the rows that they both turned down have the same label in each.
  [[nodiscard]] bool must_align(const Outcome<Value>& block) const {
    return !state_.has_spare_cols() && block.most_pairs < block.matching.rows();
  }

  // A job won twice keeps its best worker.
  void keep_if_cheaper(Index row, Index col, const Value& cost) {
    if (!state_.is_free(row) && state_.cost_of_row[row] <= cost) return;
    state_.unmatch(row);
    state_.match(row, col, cost);
  }

  State<Value>& state_;
  Solve solve_;
  std::vector<std::optional<Outcome<Value>>> outcomes_;  // none for a block that time ran out on
};

}  // namespace sparsekm
