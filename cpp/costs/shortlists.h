// Shortlists make any source sparse: a few entries of each row, and a bound on the rest.
#pragma once

#include <vector>

#include "costs/list_table.h"
#include "costs/source.h"

namespace sparsekm {

// Entries that a vector kernel reads in the time that a search takes over one.
inline constexpr Count kScanSpeedup = 8;

// A sparse row this short is cheaper to use than to scan.
inline constexpr Count kShortRow = 32;

// What a source with a tree pays for a scan that does not use it.
inline Count plain_scan_work(Index cols) {
  return (Count{4} * kLongList) + (2 * Count{cols} / kScanSpeedup);
}

// Entries of a row, and a bound below the cost + price of every entry that is left out.
struct BoundedRow : Row {
  double bound;
};

class Shortlists {
 public:
  // Takes no memory until `open` or `scan_all` is called.
  Shortlists(const Source& source, Context& context) : source_(&source), context_(&context) {}

  // Gives every row an empty list, with a bound that asks for a scan as soon as it is used.
  void open();
  [[nodiscard]] bool is_open() const { return !spaces_.empty(); }

  [[gnu::always_inline]] BoundedRow operator[](Index row) const {
    if (is_whole(row)) return {csr_[row], kInfinity};
    return {lists_[row], lists_.heads[row].bound};
  }

  // All of a row, until the next call of any other method.
  Row whole(Index row);

  // The same, but entries whose cost + price is not below the value may be left out.
  Row below(double value, Index row, const double* prices);

  // Null prices are all zero. Returns the Extremes of the costs, as Source::scan measures them, and
  // throws InvalidEntry if they are not valid.
  Extremes scan_all(const double* prices);
  void scan(Index row, const double* prices);
  void scan(Buffer<Index> rows, const double* prices);

  // Of one row, on average.
  [[nodiscard]] Count scan_work() const {
    return (Count{4} * lists_.capacity) + (3 * row_length_ / (2 * kScanSpeedup));
  }

  // Scans without prices may leave out the costs from here up, and not count them in the bound.
  void set_cutoff(double cutoff) { lists_.cutoff = cutoff; }

  // Replaces a row's list with these entries. Its bound is the caller's to vouch for.
  void assign(Index row, const BoundedRow& list);

  // For when no entry of a row that has a bound is below this value.
  void raise_bound(Index row, double value) { lists_.heads[row].bound = value; }

  // Replaces each bound with change(bound), after a change to all the prices.
  template <class Change>
  void change_bounds(const Change& change) {
    for (ListTable::Head& head : lists_.heads) head.bound = change(head.bound);
    lists_.price_bounds.clear();
  }

  void prefetch_place(Index row) const {
    if (csr_.starts != nullptr) prefetch(csr_.starts + row);
    if (!are_whole()) prefetch(&lists_.heads[row]);
  }
  void prefetch_entries(Index row) const { prefetch_row((*this)[row]); }

 private:
  // A short row of a CSR source is its own list.
  [[nodiscard]] bool is_whole(Index row) const {
    return csr_.starts != nullptr && csr_.starts[row + 1] - csr_.starts[row] <= kShortRow;
  }
  [[nodiscard]] bool are_whole() const { return lists_.heads.empty(); }

  Extremes scan_range(Count begin, Count end, const double* prices, int worker);
  [[nodiscard]] Context team() const;
  void charge(Count rows);
  void renew_price_bounds(const double* prices);

  const Source* source_;
  Context* context_;
  Csr csr_;
  Count row_length_ = 0;  // on average, in work
  Count long_rows_ = 0;
  bool has_scanned_all_ = false;
  Count lone_scans_ = 0;      // until then
  Count work_on_bounds_ = 0;  // of the scans since the prices were last bounded
  Count scans_on_bounds_ = 0;
  Count rest_ = 0;  // the work to go on for without the tree
  std::vector<RowSpace> spaces_;
  ListTable lists_;
};

}  // namespace sparsekm
