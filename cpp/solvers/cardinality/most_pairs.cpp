#include "solvers/cardinality/most_pairs.h"

#include "solvers/cardinality/maximum_matching.h"

namespace sparsekm {
namespace {

// The problem's entries, with all but the tight ones forbidden.
class TightEntries final : public Source {
 public:
  explicit TightEntries(const State& state)
      : Source(state.rows(), state.cols(), state.source().entries()),
        state_(state),
        cutoff_(state.problem.cutoff()) {}

  [[nodiscard]] double highest_value(Index row) const {
    return state_.label(row) + state_.rounding_at(row);
  }

  [[nodiscard]] bool admits(double cost, Index col, double highest) const {
    return (cost <= cutoff_) & (cost + state_.prices[col] <= highest);
  }

  Row read(Index row, RowSpace& space) const override {
    const Row entries = state_.source().read(row, space);
    const double highest = highest_value(row);
    double* costs = room_for(entries.size, space.work);
    const auto mask = [&](const auto& col_at) {
      for (Index k = 0; k < entries.size; ++k) {
        costs[k] = admits(entries.costs[k], col_at(k), highest) ? entries.costs[k] : kInfinity;
      }
    };
    is_dense() ? mask([](Index k) { return k; }) : mask([&](Index k) { return entries.cols[k]; });
    return {entries.cols, costs, entries.size};
  }

  [[nodiscard]] bool is_dense() const override { return state_.source().is_dense(); }

 private:
  const State& state_;
  double cutoff_;
};

// Mostly there are no ties, and the few rows left out reach few others by tight entries.
bool is_plainly_maximum(const State& state, const TightEntries& tight) {
  constexpr std::size_t kFewRows = 64;
  Buffer<Index> rows;
  rows.reserve(2 * kFewRows);
  for (Index row = 0; row < state.rows() && rows.size() <= kFewRows; ++row) {
    if (state.col_of_row[row] == kLeftOut) rows.push_back(row);
  }
  RowSpace space;
  for (std::size_t next = 0; next < rows.size(); ++next) {
    const Row entries = state.source().read(rows[next], space);
    const double highest = tight.highest_value(rows[next]);
    for (Index k = 0; k < entries.size; ++k) {
      if (!tight.admits(entries.costs[k], entries.cols[k], highest)) continue;
      const Index owner = state.row_of_col[entries.cols[k]];
      if (owner == kNone || rows.size() > kFewRows) return false;
      if (std::ranges::find(rows, owner) == rows.end()) rows.push_back(owner);
    }
  }
  return rows.size() <= kFewRows;
}

// The rows left out that have a tight entry. Those of a dense problem first take any free column
// that is tight, which is all that most of them need.
Buffer<Index> match_or_list_tied_rows(State& state, const TightEntries& tight) {
  Buffer<Index> rows =
      all_where(state.rows(), [&](Index row) { return state.col_of_row[row] == kLeftOut; });
  RowSpace space;
  if (!state.source().is_dense()) {
    std::erase_if(rows, [&](Index row) {
      const Row entries = tight.read(row, space);
      return extremes_of(std::span(entries.costs, entries.size)).lowest == kInfinity;
    });
    return rows;
  }
  WholeRows& whole = state.whole_rows;
  Buffer<double> prices(rows.empty() ? 0 : whole.length());
  if (!rows.empty()) whole.pad(state.prices, prices.data());
  Buffer<Index> free =
      all_where(state.cols(), [&](Index col) { return state.row_of_col[col] == kNone; });
  std::erase_if(rows, [&](Index row) {
    const double* costs = whole[row];
    const double highest = tight.highest_value(row);
    state.context->spend(whole.row_work());
    if (whole.kernels().least_value(costs, prices.data(), whole.length()) > highest) return true;
    const auto is_tight = [&](Index col) { return tight.admits(costs[col], col, highest); };
    const auto place = std::find_if(free.rbegin(), free.rend(), is_tight);
    if (place == free.rend()) return false;
    state.match(row, *place, costs[*place]);
    *place = free.back();
    free.pop_back();
    return true;
  });
  return rows;
}

// A copy is far quicker to search, but a dense problem's must not outgrow its sides. Null if it
// would.
SourcePointer copy_if_sparse(const TightEntries& tight, Context& context) {
  constexpr Count kMostPerMember = 32;
  Count room =
      tight.is_dense() ? kMostPerMember * (Count{tight.rows()} + tight.cols()) : tight.entries();
  const auto col_if_room = [&](Index /*row*/, Index col, double /*cost*/) {
    return --room < 0 ? kNone : col;
  };
  SourcePointer copy = extract(tight, all_up_to(tight.rows()), tight.cols(), col_if_room, context);
  return room < 0 ? nullptr : std::move(copy);
}

}  // namespace

void add_tied_pairs(State& state) {
  const TightEntries tight(state);
  if (is_plainly_maximum(state, tight) || match_or_list_tied_rows(state, tight).empty()) return;
  const SourcePointer copy = copy_if_sparse(tight, *state.context);
  const MaximumMatching most(copy ? *copy : tight, state, *state.context);
  RowSpace space;
  for (Index row = 0; row < state.rows(); ++row) {
    const Index col = most.col_of(row);
    if (col != state.col_of_row[row])
      state.match(row, col, state.source().cost_at(row, col, space));
  }
}

}  // namespace sparsekm
