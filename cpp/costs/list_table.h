// The memory of the shortlists, which a source's `scan` fills.
#pragma once

#include "costs/source.h"

namespace sparsekm {

// The room in a shortlist. Longer lists last longer between scans, and cost more to make and to
// use.
inline constexpr int kShortList = 15;
inline constexpr int kLongList = kMaxPicks - 1;

// For each row, the entries that had the least cost + price when it was scanned. No other entry was
// below `bound`, and none is now: whatever lowers a price lowers the bounds too, or scans again.
struct ListTable {
  struct Head {
    double bound;
    Index size;
  };

  // Gives every row an empty list, with a bound that asks for a scan as soon as it is used.
  void open(Index rows, Count row_work) {
    constexpr Count kLongRow = 256;  // beyond this, a scan is dear enough for long lists
    capacity = row_work > kLongRow ? kLongList : kShortList;
    heads.assign(rows, {-kInfinity, 0});
    cols.resize(place_of(rows));
    costs.resize(place_of(rows));
  }

  // The length that a scan aims for, which leaves room for it to find more.
  [[nodiscard]] int full_aim() const { return 1 + (capacity * 3 / 5); }

  // Ties start at the row's own index, which spreads tied rows over the columns.
  [[nodiscard]] Scan scan_of(const void* row_costs, Index length, Index row,
                             const double* prices) const {
    return {.costs = row_costs,
            .length = length,
            .rows = 1,
            .stride = 0,
            .factor = 1,
            .prices = prices,
            .first = row,
            .aim = prices == nullptr ? first_aim : full_aim(),
            .most = capacity,
            .cutoff = prices == nullptr ? cutoff : kInfinity};
  }

  [[nodiscard]] Count place_of(Index row) const { return Count{row} * (capacity + 1); }

  Row operator[](Index row) const {
    return {&cols[place_of(row)], &costs[place_of(row)], heads[row].size};
  }

  // The values of the picks must be their costs.
  void fill(Index row, const Picks& picks) {
    fill(
        row, {picks.bound, picks.count}, [&](int k) { return picks.cols[k]; },
        [&](int k) { return picks.values[k]; });
  }

  template <class ColAt, class CostAt>
  void fill(Index row, const Head& head, const ColAt& col_at, const CostAt& cost_at) {
    heads[row] = head;
    const Count place = place_of(row);
    for (int k = 0; k < head.size; ++k) {
      cols[place + k] = col_at(k);
      costs[place + k] = cost_at(k);
    }
  }

  int first_aim = (kShortList + 1) / 2;  // may be lower, since most problems need no second scan
  int capacity = kShortList;
  double cutoff = kInfinity;  // a list may treat costs from here up as forbidden
  Buffer<Head> heads;
  Buffer<Index> cols;
  Buffer<double> costs;
  Buffer<double> price_bounds;  // for a source with a tree; empty unless they are known to hold
};

// Makes the list of row `index` from these entries, which are `dense` if they are every column.
Extremes shortlist(const Row& row, Index index, bool dense, const double* prices, ListTable& lists,
                   RowSpace& space);

}  // namespace sparsekm
