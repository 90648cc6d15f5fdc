#include "solvers/paths/mirror.h"

#include "costs/csr.h"
#include "solvers/model/optimality.h"

namespace sparsekm {
namespace {

void reflect(const State& state, State& mirror) {
  for (Index row = 0; row < state.rows(); ++row) {
    mirror.prices[row] = -state.label(row);
    const Index col = state.col_of_row[row];
    if (col >= 0) mirror.match(col, row, state.cost_of_row[row]);
  }
}

// A dense problem's rows, read from their shortlists wherever those hold all that is near enough.
class NearEntries final : public Source {
 public:
  NearEntries(const State& state, double reach)
      : Source(state.rows(), state.cols(), Count{state.rows()} * kShortList),
        state_(state),
        reach_(reach) {}

  [[nodiscard]] bool is_listed(Index row) const {
    return state_.lists[row].bound - state_.label(row) >= reach_;
  }

  Row read(Index row, RowSpace& space) const override {
    return is_listed(row) ? Row(state_.lists[row]) : state_.source().read(row, space);
  }

 private:
  const State& state_;
  double reach_;
};

// No price has to fall further than the most overpriced one, so no entry with a higher reduced cost
// than that can matter.
SourcePointer transpose_for(const State& state, std::span<const Index> overpriced) {
  constexpr Count kFewRows = 32;  // may be copied whole
  double reach = 0;
  for (const Index col : overpriced)
    reach = std::max(reach, state.prices[col] - state.floor_of(col));
  const Buffer<Index> rows = all_up_to(state.rows());
  const auto transpose_near = [&](const Source& source) {
    const auto col_if_near = [&](Index row, Index col, double cost) {
      return (cost + state.prices[col]) - state.label(row) <= reach ? col : kNone;
    };
    return extract(source, rows, state.cols(), col_if_near, *state.context)
        ->flipped(*state.context);
  };
  if (!state.source().is_dense()) return transpose_near(state.source());
  const NearEntries near(state, reach);
  const auto is_unlisted = [&](Index row) { return !near.is_listed(row); };
  if (state.lists.is_open() && std::ranges::count_if(rows, is_unlisted) <= kFewRows)
    return transpose_near(near);
  return state.source().flipped(*state.context);
}

}  // namespace

bool release_overpriced_cols(State& state, bool (*match_all)(State&, std::span<const Index>)) {
  const Buffer<Index> overpriced = overpriced_cols(state);
  if (overpriced.empty()) return true;
  const SourcePointer transpose = transpose_for(state, overpriced);
  State mirror(state.problem.on_transpose(*transpose), *state.context);
  mirror.proven_feasible = true;
  reflect(state, mirror);
  try {
    if (!match_all(mirror, overpriced)) return false;
  } catch (Infeasible& proof) {
    proof.transpose();
    throw;
  }
  state.note_peak();
  double deepest_cut = 0;
  for (Index col = 0; col < state.cols(); ++col) {
    const Index row = mirror.col_of_row[col];
    const double floor = state.floor_of(col);
    const double price = row < 0 ? floor : std::max(floor, -mirror.label(col));
    deepest_cut = std::max(deepest_cut, state.prices[col] - price);
    state.prices[col] = price;
    state.row_of_col[col] = kNone;
    if (row >= 0) state.match(row, col, mirror.cost_of_row[col]);
  }
  state.lists.change_bounds([&](double bound) { return bound - deepest_cut; });
  return true;
}

}  // namespace sparsekm
