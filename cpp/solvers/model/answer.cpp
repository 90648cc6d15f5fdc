#include "solvers/model/answer.h"

#include "solvers/model/optimality.h"

namespace sparsekm {
namespace {

Buffer<double> labels_of(State& state, bool optimal) {
  if (!optimal) {
    Buffer<double> labels = feasible_labels(state);
    const auto empty = std::ranges::find(labels, kInfinity);
    if (empty != labels.end()) throw Infeasible({static_cast<Index>(empty - labels.begin())}, {});
    return labels;
  }
  Buffer<double> labels(state.rows());
  for (Index row = 0; row < state.rows(); ++row) labels[row] = state.label(row);
  return labels;
}

}  // namespace

Answer::Answer(Index rows, Index cols)
    : labels(rows), prices(cols), costs(rows), col_of_row(rows, kNone), row_of_col(cols, kNone) {}

Answer::Answer(Index rows, Index cols, const Options& options)
    : labels(options.pairs_only ? 0 : rows),
      prices(options.pairs_only ? 0 : cols),
      costs(options.pairs_only && !options.with_total ? 0 : rows),
      col_of_row(rows, kNone),
      row_of_col(cols, kNone) {}

Answer::Answer(State& state, bool is_optimal)
    : labels(labels_of(state, is_optimal)),
      prices(std::move(state.prices)),
      costs(std::move(state.cost_of_row)),
      col_of_row(std::move(state.col_of_row)),
      row_of_col(std::move(state.row_of_col)),
      optimal(is_optimal),
      peak(state.peak) {}

void Answer::adopt(const Selection& part, const Answer& answer, const Number& top) {
  const bool has_duals = !labels.heads().empty() || !prices.heads().empty();
  for (Index k = 0; const Index row : part.rows) {
    if (has_duals) labels.set(row, part.transposed ? top - answer.prices[k] : answer.labels[k]);
    const Index partner = part.transposed ? answer.row_of_col[k] : answer.col_of_row[k];
    if (partner >= 0) match(row, part.cols[partner], answer.costs[part.transposed ? partner : k]);
    ++k;
  }
  for (Index k = 0; const Index col : part.cols.first(has_duals ? part.cols.size() : 0)) {
    prices.set(col, part.transposed ? top - answer.labels[k] : answer.prices[k]);
    ++k;
  }
  has_parts = true;
  optimal &= answer.optimal;
  arithmetic = std::max(arithmetic, answer.arithmetic);
  peak = std::max(peak, answer.peak);
}

void Answer::raise_duals(const Number& rise) {
  for (Index row = 0; row < rows(); ++row) labels.set(row, labels[row] + rise);
  for (Index col = 0; col < cols(); ++col) prices.set(col, prices[col] + rise);
}

}  // namespace sparsekm
