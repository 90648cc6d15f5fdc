// A cost source: all that the solvers know of a matrix.
//
// A new kind of input needs `read`. The other methods have general forms, which a source replaces
// where it can do better. A dense one must also give dense results for `flipped` and `subset`.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <optional>
#include <span>

#include "costs/matrix.h"
#include "runtime/context.h"
#include "runtime/indices.h"
#include "runtime/memory.h"
#include "simd/dispatch.h"

namespace sparsekm {

// The cost of a forbidden pair.
inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Entries of one row, no column twice.
struct Row {
  const Index* cols;
  const double* costs;
  Index size;

  // Calls visit(col, cost) for each allowed pair.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (Index k = 0; k < size; ++k) {
      if (costs[k] < kInfinity) visit(cols[k], costs[k]);
    }
  }

  [[nodiscard]] double cost_at(Index col) const {
    const Index* place = std::find(cols, cols + size, col);
    return place == cols + size ? kInfinity : costs[place - cols];
  }
};

// The start of a row, which is all of a short one.
inline void prefetch_row(const Row& row) {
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

// Rows that lie in memory just as the solvers want them.
struct Csr {
  const Count* starts = nullptr;
  const Index* cols = nullptr;
  const double* costs = nullptr;

  Row operator[](Index row) const {
    return {cols + starts[row], costs + starts[row],
            static_cast<Index>(starts[row + 1] - starts[row])};
  }
};

// A dense array that the vector kernels can read where it lies: one of its strides is 1.
struct InPlace {
  DenseMatrix matrix;
  double sign;
};

// One thread's room to read and scan rows in.
struct RowSpace {
  Buffer<Index> cols;
  Buffer<double> costs;
  Buffer<double> work;
  Buffer<Picks> picks;
  Buffer<std::uint16_t> rounded;
  Count tree_work = 0;  // of the scans that have used a tree
};

inline constexpr Extremes kNoExtremes{kInfinity, -kInfinity, false, false};

inline Extremes merged(const Extremes& a, const Extremes& b) {
  return {std::min(a.lowest, b.lowest), std::max(a.highest, b.highest),
          a.has_infinity || b.has_infinity, a.has_nan || b.has_nan};
}

inline Extremes extremes_of(std::span<const double> values) {
  return kernels_for(Scalar::kFloat64).extremes(values.data(), std::ssize(values), 1);
}

inline bool is_valid(const Extremes& extremes) {
  return !extremes.has_nan && extremes.lowest > -kInfinity;
}

// The largest finite magnitude, or 0 if there is none.
inline double largest_size(const Extremes& extremes) {
  return std::max({0.0, extremes.highest, -extremes.lowest});
}

class Source;
struct ChosenPoints;
struct ListTable;
using SourcePointer = std::unique_ptr<const Source>;
using SharedSource = std::shared_ptr<const Source>;

// The source must outlive the pointer and its copies.
inline SharedSource borrowed(const Source& source) { return {SharedSource(), &source}; }

class Source {
 public:
  Source(Index rows, Index cols, Count entries) : rows_(rows), cols_(cols), entries_(entries) {}
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  // Sources are made for each call, and a small call cannot afford the system's allocator.
  static void* operator new(std::size_t bytes) { return allocate_block(bytes); }
  static void operator delete(void* block, std::size_t bytes) { free_block(block, bytes); }

  [[nodiscard]] Index rows() const { return rows_; }
  [[nodiscard]] Index cols() const { return cols_; }
  [[nodiscard]] Count entries() const { return entries_; }

  // The row is valid until `space` is used again. Several threads may read at once.
  virtual Row read(Index row, RowSpace& space) const = 0;

  // Writes a cost for every column of some adjacent rows, infinite where there is no entry. Each
  // row goes `stride` places after the last.
  virtual void spread(Index first, Index count, double* out, Count stride, RowSpace& space) const;

  // The same value as `read` gives, to the last bit.
  virtual double cost_at(Index row, Index col, RowSpace& space) const {
    return read(row, space).cost_at(col);
  }

  // Makes the shortlists of `count` rows from `first` on. Null prices are all zero. No list's bound
  // is below its best value. Returns the Extremes of the costs, which a dense source measures only
  // without prices.
  virtual Extremes scan(Index first, Index count, const double* prices, ListTable& lists,
                        RowSpace& space) const;

  // Called before the first scan, which would otherwise be slow.
  virtual void prepare_scans(Context& /*context*/) const {}

  // A scan takes as long as that of a stored row of this length.
  [[nodiscard]] virtual Count scan_length() const {
    return entries_ / std::max(rows_, 1) * entry_work();
  }

  // Fewer rows than this take longer each to scan.
  [[nodiscard]] virtual Index rows_per_task() const { return 1; }

  // With a tree, a scan passes over the columns that cannot matter. For that it needs bounds below
  // the prices, which this puts into the lists. They hold until a price falls.
  [[nodiscard]] virtual bool has_tree() const { return false; }
  virtual void bound_prices(const double* /*prices*/, ListTable& /*lists*/,
                            Context& /*context*/) const {}

  // As `read`, but those bounds let it leave out entries whose cost + price is not below the value.
  virtual Row read_below(double /*value*/, Index row, const double* /*prices*/,
                         const ListTable& /*lists*/, RowSpace& space) const {
    return read(row, space);
  }

  // How many adjacent rows can be scanned for the price of one. It is a power of two.
  [[nodiscard]] virtual Index rows_per_scan() const { return 1; }

  // The work of reading an entry, where that of a stored one is 1.
  [[nodiscard]] virtual Count entry_work() const { return 1; }

  // Whether every row lists every column, in order.
  [[nodiscard]] virtual bool is_dense() const { return false; }

  // The memory behind the source, if it has one of these forms.
  [[nodiscard]] virtual Csr csr() const { return {}; }
  [[nodiscard]] virtual const InPlace* in_place() const { return nullptr; }
  [[nodiscard]] virtual const ChosenPoints* points() const { return nullptr; }

  // A bound below every cost, if all pairs are known to be allowed without a look at them.
  [[nodiscard]] virtual std::optional<double> known_floor() const { return std::nullopt; }

  [[nodiscard]] virtual std::optional<Extremes> known_extremes() const { return std::nullopt; }

  // The transpose, and a submatrix in the order given. Both can outlive this source.
  virtual SourcePointer flipped(Context& context) const;
  virtual SourcePointer subset(std::span<const Index> rows, std::span<const Index> cols,
                               Context& context) const;

 private:
  Index rows_;
  Index cols_;
  Count entries_;
};

// The columns of a dense row: 0, 1, 2 and so on. Short rows share one list.
class EveryCol {
 public:
  explicit EveryCol(Index count);
  [[nodiscard]] const Index* data() const;

 private:
  Buffer<Index> own_;
};

}  // namespace sparsekm
