// Shortlists make any source sparse: a few entries of each row, and a bound on the rest.
#pragma once

#include <vector>

#include "costs/source.h"
#include "runtime/threads.h"

namespace sparsekm {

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
        row_length_(1 + (source.entries() / std::max(source.rows(), 1))),
        spaces_(source.entries() > kEntriesPerTask ? team_size(context) : 1) {
    for (Index row = 0; row < source.rows(); ++row) {
      if (is_whole(row)) continue;
      if (lists_.empty()) lists_.resize(source.rows());
      lists_[row].size = 0;
      lists_[row].bound = -kInfinity<Value>;
    }
  }

  BoundedRow<Value> operator[](Index row) const {
    if (is_whole(row)) return {csr_[row], kInfinity<Value>};
    const Shortlist<Value>& list = lists_[row];
    return {{list.cols, list.costs, list.size}, list.bound};
  }

  // All of a row, until the next call of any other method.
  Row<Value> whole(Index row) {
    const Row<Value> entries = source_->read(row, spaces_[0]);
    ++context_->counters.row_scans;
    context_->spend(entries.size);
    return entries;
  }

  // A row is fetched from memory in two steps: where it is, and then what it holds.
  void prefetch_place(Index row) const {
    if (csr_.starts != nullptr) prefetch(csr_.starts + row);
    if (!lists_.empty()) prefetch(&lists_[row].size);
  }
  void prefetch_entries(Index row) const { prefetch_row((*this)[row]); }

  // Scans every row. Null prices are all zero, and then this is the pass that validates the costs.
  void refresh_all(const Value* prices) {
    if (lists_.empty()) return;
    const Index rows = source_->rows();
    const Count least = source_->granule() > 1 ? std::min(kRowsAcross, (rows + 3) / 4) : 1;
    const Count grain = round_up(std::max(kEntriesPerTask / row_length_, least));
    const std::optional<Value> floor = source_->known_floor();
    std::vector<Extremes> found(spaces_.size(), kNoExtremes);
    in_parallel(rows, grain, [&](Count begin, Count end, int worker) {
      if (floor && context_->out_of_time()) {
        for (Count row = begin; row < end; ++row) {
          lists_[row].bound = std::max(lists_[row].bound, *floor);
        }
        return;
      }
      found[worker] = merged(found[worker], scan(begin, end, prices, worker));
      if (prices == nullptr && !is_valid(found[worker])) throw InvalidEntry();
      context_->advance_by(end - begin);
    });
    if (prices == nullptr) {
      for (const Extremes& some : found) extremes_ = merged(extremes_, some);
    }
    charge(rows);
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
    in_parallel(std::ssize(rows), grain, [&](Count begin, Count end, int worker) {
      for (Count k = begin; k < end; ++k) scan(rows[k], rows[k] + granule, prices, worker);
    });
    charge(std::ssize(rows) * granule);
    rows.clear();
  }

  // For when every price has changed by the same rising function.
  template <class Change>
  void change_bounds(const Change& change) {
    for (Index row = 0; row < std::ssize(lists_); ++row) {
      if (is_whole(row) || lists_[row].bound == kInfinity<Value>) continue;
      lists_[row].bound = change(lists_[row].bound);
    }
  }

  // Of a dense source of doubles, once it has been scanned without prices.
  [[nodiscard]] const Extremes& extremes() const { return extremes_; }

 private:
  static constexpr Count kLongestWhole = 32;  // a row this short is cheaper to use than to scan
  static constexpr Count kEntriesPerTask = 1 << 15;
  static constexpr Count kEntriesPerRefresh = 1 << 12;  // small, since the solver waits for these
  static constexpr Index kRowsAcross = 512;  // reads whole pages of a line, and stays in cache
  static constexpr Count kScanSpeedup = 8;   // entries scanned in the time of one that is searched

  [[nodiscard]] bool is_whole(Index row) const {
    return csr_.starts != nullptr && csr_.starts[row + 1] - csr_.starts[row] <= kLongestWhole;
  }

  [[nodiscard]] Count round_up(Count rows) const {
    return (rows + source_->granule() - 1) / source_->granule() * source_->granule();
  }

  Extremes scan(Count begin, Count end, const Value* prices, int worker) {
    const auto first = static_cast<Index>(begin);
    const auto last = static_cast<Index>(std::min<Count>(end, source_->rows()));
    if (csr_.starts == nullptr) {
      return source_->scan(first, last - first, prices, &lists_[first], spaces_[worker]);
    }
    for (Index row = first; row < last; ++row) {
      if (!is_whole(row)) source_->scan(row, 1, prices, &lists_[row], spaces_[worker]);
    }
    return kNoExtremes;
  }

  template <class Task>
  void in_parallel(Count count, Count grain, const Task& task) {
    parallel_for(Context(context_->control(), static_cast<int>(spaces_.size())), count, grain, task);
  }

  void charge(Count rows) {
    context_->counters.row_scans += rows;
    context_->spend(rows * (kShortlist + (row_length_ / kScanSpeedup)));
  }

  const Source<Value>* source_;
  Context* context_;
  Csr<Value> csr_;
  Count row_length_;
  std::vector<RowSpace<Value>> spaces_;
  Buffer<Shortlist<Value>> lists_;  // empty if every row is used whole
  Extremes extremes_ = kNoExtremes;
};

}  // namespace sparsekm
