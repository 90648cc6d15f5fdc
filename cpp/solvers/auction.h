// The moves of an auction. A free row takes its best column, and raises that column's price.
#pragma once

#include "runtime/types.h"

namespace sparsekm {

template <class Value>
class Auction {
 public:
  Auction() = default;
  Auction(const Auction&) = delete;
  Auction& operator=(const Auction&) = delete;
  virtual ~Auction() = default;

  [[nodiscard]] virtual Count free_rows() const = 0;

  // Whether its numbers are fine enough, and large enough, for bids of this size.
  [[nodiscard]] virtual bool suits(const Value& /*epsilon*/) const { return true; }

  // Some of the free rows bid once each. Each raise is between the two amounts.
  virtual void bid(const Value& epsilon, const Value& largest_raise) = 0;

  // Returns their number, and keeps the list for the next move.
  virtual Count find_loose_rows() = 0;
  virtual void free_rows_looser_than(const Value& epsilon) = 0;

  // Bids overshoot, and so strand columns. This takes the overshoot off every price, down to 0.
  virtual void lower_prices(const Value& cut) = 0;

  // The last move: brings the State up to date.
  virtual void settle() {}

 protected:
  static constexpr Count kTurn = 1024;   // bids at once; more offers would overtake each other
  static constexpr Count kBidWork = 12;  // in entries
};

}  // namespace sparsekm
