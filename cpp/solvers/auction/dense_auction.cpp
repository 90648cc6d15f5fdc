#include "solvers/auction/dense_auction.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "runtime/threads.h"

namespace sparsekm {
namespace {

// Epsilon in units: when it may be about to climb, when it is falling, and at its extremes.
constexpr double kUnitsToClimb = 64;
constexpr double kUnitsToFall = 512;
constexpr double kLeastUnits = 2;
constexpr double kMostUnits = 2048;

constexpr int kStartingPrice = 4096;  // leaves room for cuts
constexpr int kHighestCost = -1;

// The power of two of which epsilon is at least this many.
double unit_for(double epsilon, double units) { return std::ldexp(1 / units, std::ilogb(epsilon)); }

void prefetch_start(const std::int16_t* row) {
  for (const int ahead : {0, 32, 64, 96}) prefetch(row + ahead);
}

}  // namespace

bool DenseAuction::suits(const State& state, double epsilon) {
  constexpr Count kMostEntries = 1 << 23;  // more would not stay in cache
  const Source& source = state.source();
  const bool scans_read_rows = source.scan_length() >= source.cols() * source.entry_work();
  return source.is_dense() && scans_read_rows && !source.has_tree() &&
         source.entries() <= kMostEntries && source.cols() < -kLeastShort - kShortPadding &&
         std::isnormal(std::ldexp(epsilon, -64));
}

DenseAuction::DenseAuction(State& state, double epsilon)
    : state_(state),
      length_((state.cols() + kShortPadding) / kShortPadding * kShortPadding),
      costs_((Count{state.rows()} * length_) + 96),
      suspects_(state.rows()) {
  std::ranges::copy(state.free_rows(), std::back_inserter(bidders_));
  copy_in(unit_for(epsilon, kUnitsToClimb));
}

int DenseAuction::to_units(double amount) const {
  return static_cast<int>(std::min<double>(amount / unit_, -kLeastShort));
}

BestShorts DenseAuction::best_of(Index row) {
  return kernels_.best_shorts(costs_of(row), prices_.data(), length_);
}

void DenseAuction::copy_in(double unit) {
  write_prices();
  unit_ = unit;
  blind_bids_ = 0;
  prices_.assign(length_, kStartingPrice);
  const Source& source = state_.source();
  const Index together = source.rows_per_scan();
  const Count grain =
      (rows_per_task(state_.rows(), source.entries()) + together - 1) / together * together;
  std::vector<RowSpace> spaces(team_size(*state_.context));
  parallel_for(*state_.context, state_.rows(), grain, [&](Count begin, Count end, int worker) {
    RowSpace& space = spaces[worker];
    Buffer<double> rows(together > 1 ? Count{together} * state_.cols() : 0);
    for (auto row = static_cast<Index>(begin); row < end; ++row) {
      if (together > 1 && row % together == 0) {
        source.spread(row, std::min(together, state_.rows() - row), rows.data(), state_.cols(),
                      space);
      }
      copy_row(row, together > 1 ? &rows[Count{row % together} * state_.cols()]
                                 : source.read(row, space).costs);
    }
  });
  state_.context->counters.row_scans += state_.rows();
  state_.context->spend(state_.rows() * (1 + (source.scan_length() / kScanSpeedup)));
}

void DenseAuction::copy_row(Index row, const double* costs) {
  std::int16_t* copy = costs_of(row);
  const Index cols = state_.cols();
  const double unmatched = state_.problem.unmatched_row[row];
  const double least =
      kernels_.shorten(costs, state_.prices.data(), cols, unmatched, 1 / unit_, copy);
  std::fill(copy + cols, copy + length_, kHighestCost);
  copy[cols] =
      static_cast<std::int16_t>(std::min(kLeastShort + to_units(unmatched - least), kHighestCost));
  const Index own = state_.col_of_row[row];
  suspects_[row] = own != kNone && copy[own == kLeftOut ? cols : own] > kLeastShort ? 1 : 0;
}

void DenseAuction::write_prices() {
  if (prices_.empty()) return;
  const bool has_floors = state_.problem.has_spare_cols();
  state_.note_peak();
  for (Index col = 0; col < state_.cols(); ++col) {
    const double price = state_.prices[col] + (unit_ * (prices_[col] - kStartingPrice));
    state_.prices[col] = has_floors ? std::max(price, state_.floor_of(col)) : price;
  }
}

bool DenseAuction::prepare_for(double epsilon) {
  if (!std::isnormal(std::ldexp(epsilon, -64))) return false;
  if (epsilon < kLeastUnits * unit_) copy_in(unit_for(epsilon, kUnitsToFall));
  if (epsilon >= kMostUnits * unit_) copy_in(unit_for(epsilon, kUnitsToClimb));
  return true;
}

// A row cannot tell its entries apart once their values reach the highest cost. It then waits,
// until the bids that are lost that way have cost as much as a new copy.
void DenseAuction::bid(double epsilon, double largest_raise) {
  if (blind_bids_ > state_.rows()) copy_in(unit_);
  const int least = to_units(epsilon);
  const int most = to_units(largest_raise);
  const Count count = std::min(free_rows(), kTurn);
  for (Count k = 0; k < count; ++k) {
    const Index row = bidders_.front();
    bidders_.pop_front();
    if (!bidders_.empty()) prefetch_start(costs_of(bidders_.front()));
    const auto [best, second, col] = best_of(row);
    const int room = kHighestCost - best;
    if (room < least) {
      ++blind_bids_;
      bidders_.push_back(row);
      continue;
    }
    // One unit short of the gap, the row is tight however its entries were rounded.
    const int gap = std::min<int>(second - best, room) - 1;
    suspects_[row] = gap < least ? 1 : 0;
    if (col == state_.cols()) {
      state_.leave_out(row);
      continue;
    }
    prices_[col] = static_cast<std::int16_t>(prices_[col] + std::clamp(gap, least, most));
    accept(row, col);
  }
  state_.context->counters.bids += count;
  state_.context->spend(count * bid_work());
}

void DenseAuction::accept(Index row, Index col) {
  if (const Index loser = state_.row_of_col[col]; loser != kNone) {
    state_.col_of_row[loser] = kNone;
    bidders_.push_back(loser);
  }
  state_.match(row, col, 0);
}

Count DenseAuction::find_slack_rows() {
  const Buffer<Index> rows = all_where(
      state_.rows(), [&](Index row) { return suspects_[row] == 1 && !state_.is_free(row); });
  slack_rows_.resize(rows.size());
  const Count grain = 1 + (4 * kEntriesPerTask / length_);
  parallel_for(
      *state_.context, std::ssize(rows), grain, [&](Count begin, Count end, int /*worker*/) {
        for (Count k = begin; k < end; ++k) {
          const Index row = rows[k];
          const Index own =
              state_.col_of_row[row] == kLeftOut ? state_.cols() : state_.col_of_row[row];
          const int cost = costs_of(row)[own];
          slack_rows_[k] = {
              cost == kHighestCost ? -kLeastShort : cost + prices_[own] - best_of(row).best, row};
        }
      });
  for (const auto& [slack, row] : slack_rows_) suspects_[row] = slack > 0 ? 1 : 0;
  std::erase_if(slack_rows_, [](const SlackRow& row) { return row.slack == 0; });
  state_.context->spend(std::ssize(rows) * bid_work());
  return std::ssize(slack_rows_);
}

void DenseAuction::free_rows_with_slack_above(double epsilon) {
  const int most = to_units(epsilon);
  for (const auto& [slack, row] : slack_rows_) {
    if (slack <= most) continue;
    state_.unmatch(row);
    bidders_.push_back(row);
  }
}

void DenseAuction::lower_prices(double cut) {
  const int fall = to_units(cut);
  for (Index col = 0; col < state_.cols(); ++col) {
    const int floor = kStartingPrice - to_units(state_.prices[col] - state_.floor_of(col) + unit_);
    const int room = prices_[col] - std::max(floor, 0);
    prices_[col] = static_cast<std::int16_t>(prices_[col] - std::min(fall, room));
    if (room < fall && state_.row_of_col[col] != kNone) suspects_[state_.row_of_col[col]] = 1;
  }
  for (Index row = 0; row < state_.rows(); ++row) {
    if (state_.col_of_row[row] == kLeftOut) suspects_[row] = 1;
  }
}

void DenseAuction::write_back() {
  write_prices();
  RowSpace space;
  for (Index row = 0; row < state_.rows(); ++row) {
    const Index col = state_.col_of_row[row];
    if (col >= 0) state_.cost_of_row[row] = state_.source().cost_at(row, col, space);
  }
}

}  // namespace sparsekm
