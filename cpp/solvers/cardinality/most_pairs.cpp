#include "solvers/cardinality/most_pairs.h"

#include "solvers/cardinality/maximum_matching.h"

namespace sparsekm {
namespace {

// Only the problem's tight entries. Until they are read, there is taken to be one for each row.
class TightEntries final : public Source {
 public:
  explicit TightEntries(const State& state)
      : Source(state.rows(), state.cols(), state.rows()),
        state_(state),
        cutoff_(state.problem.cutoff()),
        least_price_(extremes_of(state.prices).lowest) {}

  [[nodiscard]] double highest_value(Index row) const {
    return state_.label(row) + state_.rounding_at(row);
  }

  [[nodiscard]] bool admits(double cost, Index col, double highest) const {
    return (cost <= cutoff_) & (cost + state_.prices[col] <= highest);
  }

  // For one thread at a time.
  Row read(Index row, RowSpace& space) const override {
    const Row entries = state_.source().read(row, own_space_);
    const double highest = highest_value(row);
    const double rounding = 0x1p-49 * (std::abs(highest) + std::abs(least_price_));
    Index* cols = room_for(entries.size, space.cols);
    double* costs = room_for(entries.size, space.costs);
    const Index cheap =
        kernels().sieve(entries.costs, entries.size, (highest - least_price_) + rounding, cols);
    Index size = 0;
    for (const Index k : std::span(cols, cheap)) {
      cols[size] = entries.cols[k];
      costs[size] = entries.costs[k];
      size += admits(costs[size], cols[size], highest) ? 1 : 0;
    }
    return {cols, costs, size};
  }

 private:
  const State& state_;
  double cutoff_;
  double least_price_;
  mutable RowSpace own_space_;
};

// The same as whole rows with the other entries forbidden, for when they are too many to copy.
// It is only read.
class TightRows final : public Source {
 public:
  TightRows(const Source& whole, const TightEntries& tight)
      : Source(whole.rows(), whole.cols(), whole.entries()), whole_(whole), tight_(tight) {}

  Row read(Index row, RowSpace& space) const override {
    const Row entries = whole_.read(row, space);
    const double highest = tight_.highest_value(row);
    double* costs = room_for(entries.size, space.work);
    for (Index col = 0; col < entries.size; ++col) {
      costs[col] = tight_.admits(entries.costs[col], col, highest) ? entries.costs[col] : kInfinity;
    }
    return {entries.cols, costs, entries.size};
  }

  [[nodiscard]] bool is_dense() const override { return true; }

 private:
  const Source& whole_;
  const TightEntries& tight_;
};

Buffer<Index> rows_left_out(const State& state) {
  return all_where(state.rows(), [&](Index row) { return state.col_of_row[row] == kLeftOut; });
}

// Whether tight entries lead from a row that is left out to a free column. Mostly they do not.
bool has_augmenting_path(const State& state, const TightEntries& tight) {
  Buffer<Index> rows = rows_left_out(state);
  Buffer<std::uint8_t> is_reached(state.cols(), 0);
  RowSpace space;
  for (std::size_t next = 0; next < rows.size(); ++next) {
    const Row entries = tight.read(rows[next], space);
    for (const Index col : std::span(entries.cols, entries.size)) {
      if (state.row_of_col[col] == kNone) return true;
      if (std::exchange(is_reached[col], 1) == 0) rows.push_back(state.row_of_col[col]);
    }
    state.context->spend(entries.size + state.lists.scan_work());
  }
  return false;
}

// For a dense problem. A free column that is tight is all that most rows need.
void match_directly(State& state, const TightEntries& tight) {
  WholeRows& whole = state.whole_rows;
  Buffer<double> prices(whole.length());
  whole.pad(state.prices, prices.data());
  Buffer<Index> free =
      all_where(state.cols(), [&](Index col) { return state.row_of_col[col] == kNone; });
  for (const Index row : rows_left_out(state)) {
    const double* costs = whole[row];
    const double highest = tight.highest_value(row);
    state.context->spend(whole.row_work());
    if (whole.kernels().least_value(costs, prices.data(), whole.length()) > highest) continue;
    const auto is_tight = [&](Index col) { return tight.admits(costs[col], col, highest); };
    const auto place = std::find_if(free.rbegin(), free.rend(), is_tight);
    if (place == free.rend()) continue;
    state.match(row, *place, costs[*place]);
    *place = free.back();
    free.pop_back();
  }
}

// A copy is far quicker to search, but a dense problem's must not outgrow its sides.
SourcePointer to_search(const State& state, const TightEntries& tight) {
  constexpr Count kMostPerMember = 32;
  const Source& whole = state.source();
  Count room =
      whole.is_dense() ? kMostPerMember * (Count{whole.rows()} + whole.cols()) : whole.entries();
  const auto col_if_room = [&](Index /*row*/, Index col, double /*cost*/) {
    return --room < 0 ? kNone : col;
  };
  SourcePointer copy =
      extract(tight, all_up_to(tight.rows()), tight.cols(), col_if_room, *state.context);
  return room < 0 ? std::make_unique<TightRows>(whole, tight) : std::move(copy);
}

}  // namespace

void add_tied_pairs(State& state) {
  const TightEntries tight(state);
  if (!has_augmenting_path(state, tight)) return;
  if (state.source().is_dense()) {
    match_directly(state, tight);
    if (!has_augmenting_path(state, tight)) return;
  }
  const SourcePointer entries = to_search(state, tight);
  const MaximumMatching most(*entries, state, *state.context);
  RowSpace space;
  for (Index row = 0; row < state.rows(); ++row) {
    const Index col = most.col_of(row);
    if (col != state.col_of_row[row])
      state.match(row, col, state.source().cost_at(row, col, space));
  }
}

}  // namespace sparsekm
