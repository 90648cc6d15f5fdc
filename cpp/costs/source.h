// A cost source: all that the solvers know of a matrix.
//
// A new kind of input needs `read`. The other methods have general forms, which a source replaces
// where it can do better.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <span>

#include "costs/matrix.h"
#include "costs/value.h"
#include "runtime/context.h"
#include "runtime/indices.h"
#include "runtime/memory.h"
#include "simd/dispatch.h"

namespace sparsekm {

// Entries of one row, no column twice. An infinite cost is a forbidden pair.
template <class Value>
struct Row {
  const Index* cols;
  const Value* costs;
  Index size;

  template <class Visit>
  void for_each(const Visit& visit) const {
    for (Index k = 0; k < size; ++k) {
      if (costs[k] < kInfinity<Value>) visit(cols[k], costs[k]);
    }
  }

  [[nodiscard]] Value cost_at(Index col) const {
    const Index* place = std::find(cols, cols + size, col);
    return place == cols + size ? kInfinity<Value> : costs[place - cols];
  }
};

// The start of a row, which is all of a short one.
template <class Value>
void prefetch_row(const Row<Value>& row) {
  const Index last = std::max(std::min(row.size, kMaxPicks) - 1, 0);
  prefetch(row.cols);
  prefetch(row.cols + last);
  prefetch(row.costs);
  prefetch(row.costs + (last / 2));
  prefetch(row.costs + last);
  if (last < 16) return;
  prefetch(row.costs + (last / 4));
  prefetch(row.costs + (last * 3 / 4));
}

// The room in a shortlist. Longer lists last longer between scans, and cost more to make and to
// use.
inline constexpr int kShortList = 15;
inline constexpr int kLongList = kMaxPicks - 1;

// Room for a shortlist of each row: the entries that had the least cost + price when it was
// scanned. No other entry was below `bound`, and none is now: whatever lowers a price
// lowers the bounds too, or scans again.
template <class Value>
struct ListTable {
  struct Head {
    Value bound;
    Index size;
  };

  // The length that a scan aims for, which leaves room for it to find more. The first scan may aim
  // lower, since most problems need no other.
  [[nodiscard]] int full_aim() const { return 1 + (capacity * 3 / 5); }
  [[nodiscard]] int aim_for(const Value* prices) const {
    return prices == nullptr ? first_aim : full_aim();
  }

  [[nodiscard]] Count place_of(Index row) const { return Count{row} * (capacity + 1); }

  template <class ColAt, class CostAt>
  void fill(Index row, const Head& head, const ColAt& col_at, const CostAt& cost_at) {
    heads[row] = head;
    const Count place = place_of(row);
    for (int k = 0; k < head.size; ++k) {
      cols[place + k] = col_at(k);
      costs[place + k] = cost_at(k);
    }
  }

  int first_aim = (kShortList + 1) / 2;
  int capacity = kShortList;
  Buffer<Head> heads;
  Buffer<Index> cols;
  Buffer<Value> costs;
};

// One thread's room to read and scan rows in.
template <class Value>
struct RowSpace {
  Buffer<Index> cols;
  Buffer<Value> costs;
  Buffer<double> work;
  Buffer<Picks> picks;
};

template <class T>
T* room_for(Count count, Buffer<T>& buffer) {
  if (std::ssize(buffer) < count) buffer.resize(count);
  return buffer.data();
}

inline constexpr Extremes kNoExtremes{kInfinity<double>, -kInfinity<double>, false, false};

inline Extremes merged(const Extremes& a, const Extremes& b) {
  return {std::min(a.lowest, b.lowest), std::max(a.highest, b.highest),
          a.has_infinity || b.has_infinity, a.has_nan || b.has_nan};
}

inline bool is_valid(const Extremes& extremes) {
  return !extremes.has_nan && extremes.lowest > -kInfinity<double>;
}

// The largest magnitude, or 0 if there is none.
template <class Value>
Value largest_size(std::span<const Value> values) {
  Value largest{};
  if constexpr (kRounds<Value>) {
    const Extremes extremes =
        kernels_for(Scalar::kFloat64).extremes(values.data(), std::ssize(values), 1);
    return extremes.has_infinity ? kInfinity<Value>
                                 : std::max({largest, extremes.highest, -extremes.lowest});
  }
  for (const Value& value : values) largest = std::max(largest, magnitude(value));
  return largest;
}

// Rows that lie in memory just as the solvers want them.
template <class Value>
struct Csr {
  const Count* starts = nullptr;
  const Index* cols = nullptr;
  const Value* costs = nullptr;

  Row<Value> operator[](Index row) const {
    return {cols + starts[row], costs + starts[row],
            static_cast<Index>(starts[row + 1] - starts[row])};
  }
};

template <class Value>
class Source;

template <class Value>
using SourcePointer = std::unique_ptr<const Source<Value>>;

template <class Value>
class Source {
 public:
  Source(Index rows, Index cols, Count entries) : rows_(rows), cols_(cols), entries_(entries) {}
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  [[nodiscard]] Count entries() const { return entries_; }

  // The row is valid until `space` is used again.
  virtual Row<Value> read(Index row, RowSpace<Value>& space) const = 0;

  // Makes the shortlists of `count` rows from `first` on. Null prices are all zero, and only then
  // are the Extremes of doubles measured.
  virtual Extremes scan(Index first, Index count, const Value* prices, ListTable<Value>& lists,
                        RowSpace<Value>& space) const;

  // How many adjacent rows can be scanned for the price of one.
  [[nodiscard]] virtual Index granule() const { return 1; }

  // The work of reading an entry, where that of a stored one is 1.
  [[nodiscard]] virtual Count entry_work() const { return 1; }

  // Whether every row lists every column, in order.
  [[nodiscard]] virtual bool is_dense() const { return false; }

  [[nodiscard]] virtual Csr<Value> csr() const { return {}; }

  // A bound below every cost, if all pairs are known to be allowed without a look at them.
  [[nodiscard]] virtual std::optional<Value> known_floor() const { return std::nullopt; }

  // The transpose, and a submatrix in the order given. Both can outlive this source.
  virtual SourcePointer<Value> flipped(Context& context) const;
  virtual SourcePointer<Value> subset(std::span<const Index> rows, std::span<const Index> cols,
                                      Context& context) const;

 private:
  Index rows_;
  Index cols_;
  Count entries_;
};

extern template class Source<double>;
extern template class Source<Wide>;
extern template class Source<Widest>;

}  // namespace sparsekm
