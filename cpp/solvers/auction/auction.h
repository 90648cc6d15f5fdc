// The moves of an auction. A free row takes its best column, and raises that column's price.
#pragma once

#include "runtime/types.h"

namespace sparsekm {

class Auction {
 public:
  Auction() = default;
  Auction(const Auction&) = delete;
  Auction& operator=(const Auction&) = delete;
  virtual ~Auction() = default;

  [[nodiscard]] virtual Count free_rows() const = 0;

  // Makes its numbers fine enough, and large enough, for bids of this size. False if it cannot.
  virtual bool prepare_for(double /*epsilon*/) { return true; }

  // Makes a bounded number of bids. Each raise is between the two amounts.
  virtual void bid(double epsilon, double largest_raise) = 0;

  // Returns the number of rows with slack, and keeps the list for the next move.
  virtual Count find_slack_rows() = 0;
  virtual void free_rows_with_slack_above(double epsilon) = 0;

  // Bids overshoot, and so leave columns overpriced. This cuts every price, down to its floor.
  virtual void lower_prices(double cut) = 0;

  // The last move: brings the State up to date, all but its shortlists.
  virtual void write_back() {}

 protected:
  static constexpr Count kTurn = 1024;   // bids at once; more offers would overtake each other
  static constexpr Count kBidWork = 12;  // in entries
};

}  // namespace sparsekm
