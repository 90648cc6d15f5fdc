#include "solvers/places/seating.h"

#include "solvers/places/shortage.h"

namespace sparsekm {
namespace {

class Seating {
 public:
  explicit Seating(PlaceState& state) : state_(state), prices_(state.prices.data()) {}

  void seat(Index row, std::span<const Index> old_cols) {
    row_ = row;
    free_ = state_[row].places;
    if (!old_cols.empty()) take_old(old_cols);
    const bool may_have_slack = free_ < state_[row].places;
    if (std::min(free_, state_.out()) > kFewPlaces) take_many();
    while (free_ > 0) take(best_with_room());
    if (may_have_slack) trade_up();
  }

 private:
  static constexpr Index kFewPlaces = 16;  // more would use up shortlist after shortlist

  void take(const Choice& choice) {
    if (choice.value == kInfinity) throw shortage_of_rows(state_, Buffer<Index>(1, row_));
    state_.fill(state_.new_place(row_), choice.col, choice.cost);
    const auto& member = state_[row_];
    const Index more =
        choice.col == state_.out() ? std::min(free_ - 1, member.optional - member.empty) : 0;
    state_.add_empty(row_, more);
    state_.columns[choice.col].held += 1 + more;
    free_ -= 1 + more;
    state_.context->spend(kShortList);
  }

  [[nodiscard]] bool has_room(Index col) const {
    return state_.columns[col].held < state_.columns[col].capacity;
  }

  Choice best_with_room() {
    const Choice best = state_.best_of(row_, prices_);
    if (has_room(best.col)) return best;
    const Row list = state_.list_of(row_);
    for (Index k = 0; k < list.size; ++k) {
      const Index col = list.cols[k];
      if (list.costs[k] + prices_[col] == best.value && has_room(col))
        return {best.value, list.costs[k], col};
    }
    return best;
  }

  // The best entries, in one pass. Ties go to the columns that are least full.
  void take_many() {
    const auto& member = state_[row_];
    choices_.clear();
    state_.unheld(row_).for_each(
        [&](Index col, double cost) { choices_.push_back({cost + prices_[col], cost, col}); });
    const double left_out = member.unmatched + prices_[state_.out()];
    const Count gains = std::ranges::count_if(
        choices_, [&](const Choice& choice) { return choice.value < left_out; });
    const Count wanted = std::clamp<Count>(gains, std::max(free_ - member.optional, 0), free_);
    const auto end = choices_.begin() + std::min<Count>(wanted, std::ssize(choices_));
    std::ranges::nth_element(choices_, end, {}, [&](const Choice& choice) {
      const Column& column = state_.columns[choice.col];
      return std::tuple(choice.value, column.held - column.capacity, choice.col);
    });
    choices_.erase(end, choices_.end());
    std::ranges::sort(choices_, {}, &Choice::col);  // libraries leave them in different orders
    for (const Choice& choice : choices_) take(choice);
  }

  // The columns ascend.
  void take_old(std::span<const Index> cols) {
    const Source& source = state_.source();
    const auto take_if_allowed = [&](Index col, double cost) {
      if (free_ == 0 || cost == kInfinity) return;
      take({cost + prices_[col], cost, col});
      state_.peak = std::max(state_.peak, std::abs(cost));  // slack is judged to within rounding
    };
    if (source.is_dense()) {
      for (const Index col : cols) take_if_allowed(col, source.cost_at(row_, col, space_));
      return;
    }
    source.read(row_, space_).for_each([&](Index col, double cost) {
      if (std::ranges::binary_search(cols, col)) take_if_allowed(col, cost);
    });
  }

  void trade_up() {
    for (;;) {
      const Index worst = state_.worst_place(row_);
      const double limit = state_.value_of(worst) - state_.rounding_at(worst);
      if (state_.least_unheld(row_) >= limit) return;
      const Choice best = state_.best_of(row_, prices_);
      if (best.value >= limit) return;
      --state_.columns[state_.col_of_row[worst]].held;
      ++state_.columns[best.col].held;
      state_.fill(state_.vacate(worst, prices_), best.col, best.cost);
      state_.context->spend(kShortList + state_[row_].places - state_[row_].empty);
    }
  }

  PlaceState& state_;
  const double* prices_;
  Index row_ = kNone;
  Index free_ = 0;  // of its places
  Buffer<Choice> choices_;
  RowSpace space_;
};

// Those within the shape, in order and without repeats.
Buffer<std::pair<Index, Index>> in_order(const OldPairs& old, Index rows, Index cols) {
  Buffer<std::pair<Index, Index>> pairs;
  for (std::size_t k = 0; k < std::min(old.rows.size(), old.cols.size()); ++k) {
    if (std::min(old.rows[k], old.cols[k]) < 0 || old.rows[k] >= rows || old.cols[k] >= cols)
      continue;
    pairs.emplace_back(static_cast<Index>(old.rows[k]), static_cast<Index>(old.cols[k]));
  }
  if (!std::ranges::is_sorted(pairs)) std::ranges::sort(pairs);
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  return pairs;
}

}  // namespace

bool seat_rows(PlaceState& state, const OldPairs& old) {
  const auto pairs = in_order(old, state.rows(), state.out());
  const bool may_stop = state.source().known_floor().has_value();
  Seating seating(state);
  Buffer<Index> cols;
  auto next = pairs.begin();
  for (Index row = 0; row < state.rows(); ++row) {
    if (may_stop && state.context->out_of_time()) return false;
    for (cols.clear(); next != pairs.end() && next->first == row; ++next)
      cols.push_back(next->second);
    seating.seat(row, cols);
  }
  state.open_columns();
  return true;
}

}  // namespace sparsekm
