// A twin of Search<RowFrontier> for the pairs of a small dense problem, on arrays of fixed size.
//
// Setting up a State takes longer than such a solve does. Without this, linear_sum_assignment takes
// about 1.3 times as long on an 8 x 8 matrix. Both must give the same pairs.
#pragma once

#include <array>
#include <cstdint>

#include "solvers/paths/row_frontier.h"
#include "solvers/precision/near_ties.h"

namespace sparsekm {

class TinySolver {
 public:
  static constexpr Index kMostRows = 111;  // with more, the general path may turn to an auction
  static constexpr Index kMostCols = 1024;

  // Matches every row, or leaves it out at the given cost. Throws InvalidEntry.
  TinySolver(const Source& source, double unmatched_cost, double ceiling);

  // False if the problem is infeasible, or has a cost above the ceiling.
  [[nodiscard]] bool is_solved() const { return is_solved_; }

  [[nodiscard]] std::span<const Index> col_of_row() const { return {col_of_row_.data(), rows_}; }
  [[nodiscard]] std::span<const Index> row_of_col() const { return {row_of_col_.data(), cols_}; }
  [[nodiscard]] std::span<const double> paid() const { return {cost_of_row_.data(), rows_}; }

  // Whether a search has left a row out when a column was as near, but for rounding. If none has,
  // no optimum has more pairs.
  [[nodiscard]] bool has_near_misses() const;

  // The prices are set only if the peak is above 0.
  [[nodiscard]] Optimum optimum() {
    return {whole_rows_, col_of_row(), paid(), {prices_.data(), cols_}};
  }
  [[nodiscard]] double peak() const { return peak_; }

  [[nodiscard]] State to_state(const Problem& problem, Context& context) const;

 private:
  void leave_out(Index row, double lead);
  bool augment(Index root);

  WholeRows whole_rows_;
  std::size_t rows_;
  std::size_t cols_;
  double unmatched_cost_;
  double largest_cost_;
  double peak_ = 0;
  double least_lead_ = kInfinity;  // by which leaving a row out has beaten the nearest column
  bool is_solved_ = false;
  std::array<Index, kMostRows> col_of_row_;
  std::array<double, kMostRows> cost_of_row_;
  std::array<Step, kMostRows> steps_;
  std::array<std::uint64_t, kMostCols / 64> free_cols_;
  std::array<Index, kMostCols> row_of_col_;
  alignas(64) std::array<double, kMostCols> prices_;
  alignas(64) std::array<double, kMostCols> distances_;
  alignas(64) std::array<double, std::size_t{kPadding} * kMostCols / 64> block_minima_;
};

}  // namespace sparsekm
