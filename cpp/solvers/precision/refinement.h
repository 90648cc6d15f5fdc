// Takes a one-to-one State through the rounds of refinement that levels.h describes.
#pragma once

#include "solvers/precision/levels.h"

namespace sparsekm {

// Turns the job's state into that of each new round, and so must outlive its use.
class Refinement {
 public:
  // Gives the state the job's unmatched costs, if each member has its own.
  Refinement(const Job& job, State& state)
      : job_(job), state_(state), levels_(job, state.largest_cost) {
    if (job.terms != nullptr) state.problem = problem_of_round();
  }

  // For a state that has had only its first pass. If sums could overflow, replaces it with a fresh
  // one whose costs are scaled down, and returns true.
  bool scale_if_huge();

  // For an optimal state. False if it can be trusted; otherwise rows may now have slack.
  bool next_round();

  [[nodiscard]] bool has_stalled() const { return levels_.has_stalled(); }

  // Uses up the state.
  Answer answer(bool optimal);

 private:
  Problem problem_of_round();
  bool needs_round();
  void restart_from(Matching matching);
  void carry_lists_over(const State& old);
  void restore_duals(Answer& answer) const;

  const Job& job_;
  State& state_;
  Levels levels_;
  Buffer<double> unmatched_rows_;
  Buffer<double> unmatched_cols_;
};

}  // namespace sparsekm
