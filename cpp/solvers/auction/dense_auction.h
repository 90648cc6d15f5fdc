// An auction on a copy of a dense problem in 16 bits, where a bid reads a whole row.
//
// When rows want the same columns, a shortlist serves only a few bids, and a scan for the next one
// costs as much as ten of these. The copy holds reduced costs, and is made again whenever epsilon
// leaves the range that its unit can express. Rounding cannot harm the answer, since sKM checks
// every row afterwards.
#pragma once

#include <cstdint>
#include <deque>

#include "solvers/auction/auction.h"
#include "solvers/model/state.h"

namespace sparsekm {

class DenseAuction final : public Auction {
 public:
  [[nodiscard]] static bool suits(const State& state, double epsilon);

  // No row may lack an allowed pair. The pairs are kept in the state, but not their costs.
  DenseAuction(State& state, double epsilon);

  [[nodiscard]] Count free_rows() const override { return std::ssize(bidders_); }
  bool prepare_for(double epsilon) override;
  void bid(double epsilon, double largest_raise) override;
  Count find_slack_rows() override;
  void free_rows_with_slack_above(double epsilon) override;
  void lower_prices(double cut) override;
  void write_back() override;

 private:
  struct SlackRow {
    int slack;
    Index row;
  };

  [[nodiscard]] std::int16_t* costs_of(Index row) { return &costs_[Count{row} * length_]; }
  [[nodiscard]] Count bid_work() const { return kBidWork + (length_ / (8 * kScanSpeedup)); }
  [[nodiscard]] int to_units(double amount) const;
  [[nodiscard]] BestShorts best_of(Index row);

  void copy_in(double unit);
  void copy_row(Index row, const double* costs);
  void write_prices();
  void accept(Index row, Index col);

  State& state_;
  const Kernels& kernels_ = kernels();
  Index length_;  // of a row: the columns, one more that leaves it out, and padding
  double unit_ = 0;
  Buffer<std::int16_t> costs_;
  Buffer<std::int16_t> prices_;    // from kStartingPrice, which stands for the state's price
  Buffer<std::uint8_t> suspects_;  // the rows that may have slack
  std::deque<Index> bidders_;
  Buffer<SlackRow> slack_rows_;
  Count blind_bids_ = 0;  // by rows that have run out of range
};

}  // namespace sparsekm
