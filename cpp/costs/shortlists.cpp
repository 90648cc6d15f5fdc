#include "costs/shortlists.h"

#include "runtime/threads.h"

namespace sparsekm {
namespace {

constexpr Count kMostPerTask = 1 << 25;       // entries; a task does not poll
constexpr Count kEntriesPerRescan = 1 << 12;  // a small task, since the solver waits for it
constexpr Index kRowsAcross = 512;            // reads whole pages of a column, and stays in cache
constexpr Count kSlowerAlone = 16;
constexpr Count kRestFactor = 8;         // times as long without the tree, once it has failed
constexpr Count kScanWorkPerBound = 32;  // for each column, until its price is bounded afresh

}  // namespace

void Shortlists::open() {
  if (is_open()) return;
  const Index rows = source_->rows();
  csr_ = source_->csr();
  row_length_ = 1 + source_->scan_length();
  source_->prepare_scans(*context_);
  spaces_.resize(source_->entries() > kEntriesPerTask ? team_size(*context_) : 1);
  Count whole_rows = 0;
  if (const Count* starts = csr_.starts) {
    for (Index row = 0; row < rows; ++row)
      whole_rows += starts[row + 1] - starts[row] <= kShortRow ? 1 : 0;
  }
  long_rows_ = rows - whole_rows;
  if (long_rows_ == 0) return;
  lists_.open(rows, row_length_);
  // With few columns to spare, searches run deep into the lists.
  if (8 * Count{rows} > 7 * Count{source_->cols()}) lists_.first_aim = lists_.full_aim();
}

Row Shortlists::whole(Index row) {
  const Row entries = source_->read(row, spaces_[0]);
  ++context_->counters.row_scans;
  context_->spend(entries.size * source_->entry_work());
  return entries;
}

Row Shortlists::below(double value, Index row, const double* prices) {
  if (lists_.price_bounds.empty()) return whole(row);
  const Row entries = source_->read_below(value, row, prices, lists_, spaces_[0]);
  charge(1);
  return entries;
}

Extremes Shortlists::scan_all(const double* prices) {
  open();
  // The rows that are their own lists are not scanned, so a CSR source is measured here.
  const Count in_csr = csr_.starts != nullptr ? source_->entries() : 0;
  const std::optional<Extremes> known = source_->known_extremes();
  const Extremes stored = known ? *known : extremes_of(std::span(csr_.costs, in_csr));
  if (are_whole()) return stored;
  lists_.price_bounds.clear();
  has_scanned_all_ = true;
  rest_ = 0;
  renew_price_bounds(prices);
  const Index rows = source_->rows();
  const Count together = std::max(source_->rows_per_scan(), source_->rows_per_task());
  const Count across = std::min<Count>({kRowsAcross, (rows + 3) / 4, kMostPerTask / row_length_});
  const Count least =
      std::max(1 + (kEntriesPerTask / row_length_), source_->rows_per_scan() > 1 ? across : 1);
  const Count grain = (least + together - 1) / together * together;
  const std::optional<double> floor = prices == nullptr ? source_->known_floor() : std::nullopt;
  std::vector<Extremes> found(spaces_.size(), kNoExtremes);
  parallel_for(team(), rows, grain, [&](Count begin, Count end, int worker) {
    if (floor && context_->out_of_time()) {
      for (Count row = begin; row < end; ++row) lists_.heads[row].bound = *floor;
      return;
    }
    found[worker] = merged(found[worker], scan_range(begin, end, prices, worker));
    if (prices != nullptr) return;
    if (!is_valid(found[worker])) throw InvalidEntry();
    context_->advance_by(end - begin);
  });
  charge(long_rows_);
  return std::accumulate(found.begin(), found.end(), stored, merged);
}

void Shortlists::scan(Index row, const double* prices) {
  // Rows that lie across memory take several times longer one group at a time than all at once.
  if (source_->rows_per_scan() > 1 && !has_scanned_all_ &&
      ++lone_scans_ * source_->rows_per_scan() * kSlowerAlone > source_->rows()) {
    scan_all(prices);
    return;
  }
  renew_price_bounds(prices);
  const Index first = row - (row % source_->rows_per_scan());
  scan_range(first, first + source_->rows_per_scan(), prices, 0);
  charge(source_->rows_per_scan());
}

void Shortlists::scan(Buffer<Index> rows, const double* prices) {
  renew_price_bounds(prices);
  const Index together = source_->rows_per_scan();
  if (together > 1) {
    for (Index& row : rows) row -= row % together;
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
  }
  const Count grain = 1 + (kEntriesPerRescan / (row_length_ * together));
  parallel_for(team(), std::ssize(rows), grain, [&](Count begin, Count end, int worker) {
    for (Count k = begin; k < end; ++k) scan_range(rows[k], rows[k] + together, prices, worker);
  });
  charge(std::ssize(rows) * together);
}

void Shortlists::assign(Index row, const BoundedRow& list) {
  if (is_whole(row)) return;
  lists_.fill(
      row, {list.bound, list.size}, [&](int k) { return list.cols[k]; },
      [&](int k) { return list.costs[k]; });
}

Extremes Shortlists::scan_range(Count begin, Count end, const double* prices, int worker) {
  const auto first = static_cast<Index>(begin);
  const auto last = static_cast<Index>(std::min<Count>(end, source_->rows()));
  RowSpace& space = spaces_[worker];
  if (csr_.starts == nullptr) return source_->scan(first, last - first, prices, lists_, space);
  for (Index row = first; row < last; ++row) {
    if (!is_whole(row)) source_->scan(row, 1, prices, lists_, space);
  }
  return kNoExtremes;
}

Context Shortlists::team() const { return {context_->control(), static_cast<int>(spaces_.size())}; }

void Shortlists::charge(Count rows) {
  context_->counters.row_scans += rows;
  Count work = source_->has_tree() ? 0 : rows * scan_work();
  for (RowSpace& space : spaces_) work += std::exchange(space.tree_work, 0);
  work_on_bounds_ += work;
  scans_on_bounds_ += rows;
  context_->spend(work);
}

// Old bounds stay true, but rule out ever less as the prices rise. Among ties they may rule out
// nothing, and then the tree is left alone for a while.
void Shortlists::renew_price_bounds(const double* prices) {
  if (prices == nullptr || !source_->has_tree()) return;
  const Count period = kScanWorkPerBound * source_->cols();
  const bool has_bounds = !lists_.price_bounds.empty();
  if (work_on_bounds_ < (has_bounds ? period : rest_)) return;
  const bool has_failed =
      has_bounds && 3 * work_on_bounds_ > 2 * scans_on_bounds_ * plain_scan_work(source_->cols());
  rest_ = has_failed ? kRestFactor * period : 0;
  work_on_bounds_ = scans_on_bounds_ = 0;
  has_failed ? lists_.price_bounds.clear() : source_->bound_prices(prices, lists_, *context_);
}

}  // namespace sparsekm
