// Takes a problem with capacities through the rounds of refinement that precision/levels.h
// describes.
#pragma once

#include <optional>

#include "solvers/places/place_state.h"
#include "solvers/precision/levels.h"

namespace sparsekm {

class PlaceRounds {
 public:
  // With a number of pairs, exactly so many are made, and an empty place costs nothing.
  PlaceRounds(const Job& job, std::optional<Count> pairs)
      : job_(job), terms_(*job.terms), pairs_(pairs), levels_(job) {}

  // Validates the costs, and seats the rows. Returns false if time runs out.
  bool start();

  // For an optimal state. False if it can be trusted; otherwise there is a new state to balance.
  bool next_round();

  [[nodiscard]] PlaceState& state() { return *state_; }
  [[nodiscard]] bool has_stalled() const { return levels_.has_stalled(); }

  [[nodiscard]] PlacedAnswer answer(bool optimal);

 private:
  [[nodiscard]] bool is_refined() const { return levels_.arithmetic() == Arithmetic::kRefined; }
  void open_state();
  void set_first_prices(double largest_cost);
  [[nodiscard]] Buffer<double> paid(bool in_job) const;
  [[nodiscard]] Buffer<double> labels() const;
  void write_duals(PlacedAnswer& answer) const;
  [[nodiscard]] Number gap(Count pairs) const;

  const Job& job_;
  const Terms& terms_;
  std::optional<Count> pairs_;
  Levels levels_;
  std::unique_ptr<PlaceState> state_;
  bool is_seated_ = false;
};

}  // namespace sparsekm
