// Shortlists make any source sparse: a few entries of each row, and a bound on the rest.
#pragma once

#include <vector>

#include "costs/source.h"
#include "runtime/threads.h"

namespace sparsekm {

// Entries scanned in the time of one that is searched.
inline constexpr Count kScanSpeedup = 8;

// A row this short is cheaper to use than to scan.
inline constexpr Count kShortRow = 32;

// Entries of a row, and a bound below the cost + price of every entry that is left out.
template <class Value>
struct BoundedRow : Row<Value> {
  Value bound;
};

template <class Value>
class Shortlists {
 public:
  // Every list starts empty, with a bound that asks for a scan as soon as it is used.
  Shortlists(const Source<Value>& source, Context& context)
      : source_(&source),
        context_(&context),
        csr_(source.csr()),
        row_length_(1 + (source.entries() / std::max(source.rows(), 1) * source.entry_work())),
        spaces_(source.entries() > kEntriesPerTask ? team_size(context) : 1) {
    for (Index row = 0; row < source.rows(); ++row) long_rows_ += is_whole(row) ? 0 : 1;
    if (long_rows_ == 0) return;
    lists_.capacity = row_length_ > kLongRow ? kLongList : kShortList;
    // With few columns to spare, searches run deep into the lists.
    if (8 * Count{source.rows()} > 7 * Count{source.cols()}) lists_.first_aim = lists_.full_aim();
    lists_.heads.assign(source.rows(), {-kInfinity<Value>, 0});
    lists_.cols.resize(lists_.place_of(source.rows()));
    lists_.costs.resize(lists_.place_of(source.rows()));
  }

  [[gnu::always_inline]] BoundedRow<Value> operator[](Index row) const {
    if (is_whole(row)) return {csr_[row], kInfinity<Value>};
    const Count place = lists_.place_of(row);
    return {{&lists_.cols[place], &lists_.costs[place], lists_.heads[row].size},
            lists_.heads[row].bound};
  }

  // Whether every row is short enough to be used as it is.
  [[nodiscard]] bool are_whole() const { return lists_.heads.empty(); }

  [[nodiscard]] bool scan_in_parallel() const { return !are_whole() && spaces_.size() > 1; }

  // All of a row, until the next call of any other method.
  Row<Value> whole(Index row) {
    const Row<Value> entries = source_->read(row, spaces_[0]);
    ++context_->counters.row_scans;
    context_->spend(entries.size * source_->entry_work());
    return entries;
  }

  void prefetch_place(Index row) const {
    if (csr_.starts != nullptr) prefetch(csr_.starts + row);
    if (!are_whole()) prefetch(&lists_.heads[row]);
  }
  void prefetch_entries(Index row) const { prefetch_row((*this)[row]); }

  // Scans every row. Null prices are all zero, and then this is the pass that validates the costs.
  void refresh_all(const Value* prices) {
    if (are_whole()) return;
    const Index rows = source_->rows();
    const Count across = std::min<Count>({kRowsAcross, (rows + 3) / 4, kMostPerTask / row_length_});
    const Count grain = round_up(
        std::max(1 + (kEntriesPerTask / row_length_), source_->granule() > 1 ? across : 1));
    const std::optional<Value> floor = prices == nullptr ? source_->known_floor() : std::nullopt;
    std::vector<Extremes> found(spaces_.size(), kNoExtremes);
    parallel_for(team(), rows, grain, [&](Count begin, Count end, int worker) {
      if (floor && context_->out_of_time()) {
        for (Count row = begin; row < end; ++row) lists_.heads[row].bound = *floor;
        return;
      }
      found[worker] = merged(found[worker], scan(begin, end, prices, worker));
      if (prices == nullptr && !is_valid(found[worker])) throw InvalidEntry();
      if (prices == nullptr) context_->advance_by(end - begin);
    });
    if (prices == nullptr) {
      for (const Extremes& some : found) extremes_ = merged(extremes_, some);
    }
    charge(long_rows_);
  }

  void refresh(Index row, const Value* prices) {
    const Index first = row - (row % source_->granule());
    scan(first, first + source_->granule(), prices, 0);
    charge(source_->granule());
  }

  // Scans some rows, and empties the list of them.
  void refresh(Buffer<Index>& rows, const Value* prices) {
    const Index granule = source_->granule();
    if (granule > 1) {
      for (Index& row : rows) row -= row % granule;
      std::ranges::sort(rows);
      rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    }
    const Count grain = 1 + (kEntriesPerRefresh / (row_length_ * granule));
    parallel_for(team(), std::ssize(rows), grain, [&](Count begin, Count end, int worker) {
      for (Count k = begin; k < end; ++k) scan(rows[k], rows[k] + granule, prices, worker);
    });
    charge(std::ssize(rows) * granule);
    rows.clear();
  }

  // For when no entry of a row that has a bound is below this value.
  void raise_bound(Index row, const Value& value) { lists_.heads[row].bound = value; }

  // For when every price has changed by the same monotone function.
  template <class Change>
  void change_bounds(const Change& change) {
    for (Index row = 0; row < std::ssize(lists_.heads); ++row) {
      if (is_whole(row) || lists_.heads[row].bound == kInfinity<Value>) continue;
      lists_.heads[row].bound = change(lists_.heads[row].bound);
    }
  }

  // Of a dense source of doubles, once it has been scanned without prices.
  [[nodiscard]] const Extremes& extremes() const { return extremes_; }

 private:
  static constexpr Count kLongRow = 256;  // beyond this, a scan is dear enough for long lists
  static constexpr Count kMostPerTask = 1 << 25;        // entries; a task does not poll
  static constexpr Count kEntriesPerRefresh = 1 << 12;  // small, since the solver waits for these
  static constexpr Index kRowsAcross = 512;  // reads whole pages of a line, and stays in cache

  [[nodiscard]] bool is_whole(Index row) const {
    return csr_.starts != nullptr && csr_.starts[row + 1] - csr_.starts[row] <= kShortRow;
  }

  [[nodiscard]] Count round_up(Count rows) const {
    return (rows + source_->granule() - 1) / source_->granule() * source_->granule();
  }

  Extremes scan(Count begin, Count end, const Value* prices, int worker) {
    const auto first = static_cast<Index>(begin);
    const auto last = static_cast<Index>(std::min<Count>(end, source_->rows()));
    if (csr_.starts == nullptr) {
      return source_->scan(first, last - first, prices, lists_, spaces_[worker]);
    }
    for (Index row = first; row < last; ++row) {
      if (!is_whole(row)) source_->scan(row, 1, prices, lists_, spaces_[worker]);
    }
    return kNoExtremes;
  }

  [[nodiscard]] Context team() const {
    return {context_->control(), static_cast<int>(spaces_.size())};
  }

  void charge(Count rows) {
    context_->counters.row_scans += rows;
    context_->spend(rows * (kShortList + (row_length_ / kScanSpeedup)));
  }

  const Source<Value>* source_;
  Context* context_;
  Csr<Value> csr_;
  Count row_length_;  // on average, in work
  Count long_rows_ = 0;
  std::vector<RowSpace<Value>> spaces_;
  ListTable<Value> lists_;
  Extremes extremes_ = kNoExtremes;
};

}  // namespace sparsekm
