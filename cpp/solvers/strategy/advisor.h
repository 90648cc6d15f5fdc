// Watches the work that searches take, and says when another tactic would be cheaper.
#pragma once

#include <cstdint>
#include <optional>

#include "solvers/auction/scaling.h"
#include "solvers/paths/search.h"

namespace sparsekm {

enum class Tactic : std::uint8_t { kShortlists, kWholeRows, kTies, kScaling };

// A policy for `match_rows`.
class Advisor {
 public:
  Advisor(const State& state, bool may_scale);

  [[nodiscard]] Tactic tactic() const { return auction_.value_or(frontier_); }
  [[nodiscard]] bool wants_auction() const { return auction_.has_value(); }

  // The work after which a search is to be given up.
  [[nodiscard]] Count patience() const;

  // Records the length of a path, or that a search was given up. False if the tactic has changed.
  bool go_on(std::optional<double> length, Count searches_left) {
    ++searches_;
    if (length && *length > 0) lengths_.push_back(*length);
    return (length && work() < window_) || review(searches_left, !length);
  }

  // The first epsilon and the budgets.
  [[nodiscard]] const Scaling& scaling() const { return scaling_; }

  // After a round among ties, or scaling that has failed.
  void resume_searches();

 private:
  // These are of the searches since the last review.
  [[nodiscard]] Count work() const { return state_.context->work() - work_before_; }
  [[nodiscard]] bool are_tied() const { return 2 * std::ssize(lengths_) < searches_; }

  void open_window();
  bool review(Count searches_left, bool gave_up);
  [[nodiscard]] bool have_lists_failed() const;
  Tactic cheaper_frontier(bool gave_up);
  void note_lengths();
  [[nodiscard]] Count break_even() const;
  void set_budgets(Count expected, Count searches_left);

  const State& state_;
  bool may_scale_;
  Count pass_;    // the work of a pass over the lists
  Count window_;  // the work between reviews
  Tactic frontier_ = Tactic::kShortlists;
  std::optional<Tactic> auction_;

  Count work_before_ = 0;
  Counters counters_before_;
  Count searches_ = 0;
  Buffer<double> lengths_;  // those above 0

  Count last_search_work_ = 0;  // of a search in the window before
  bool last_was_tied_ = false;

  Count list_search_work_ = 0;  // of a search on shortlists, when they were last tried
  Count credit_ = 0;            // the work to spend on this frontier before the other is tried
  Count backoff_ = 2;

  Scaling scaling_{};
  Count wasted_ = 0;  // on scaling that was given up
  Count spent_on_ties_ = 0;
  double finest_ = kInfinity;  // of the median lengths so far
  double longest_ = 0;
};

}  // namespace sparsekm
