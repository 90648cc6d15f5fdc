#include "solvers/model/terms.h"

namespace sparsekm {

double Members::places(double most) const {
  double sum = 0;
  for (Index member = 0; member < count; ++member) sum += std::min(capacity(member), most);
  return sum;
}

Terms::Terms(const Options& options, Index row_count, Index col_count)
    : rows{row_count, options.row_capacity, options.row_minimum, options.unmatched_row_cost,
           options.sign()},
      cols{col_count, options.col_capacity, options.col_minimum, options.unmatched_col_cost,
           options.sign()},
      has_limit(options.cost_limit.has_value()) {
  if (options.cost_limit) {
    rows.usual_unmatched_cost = options.sign() * *options.cost_limit;
  } else if (!options.partial && !options.has_unmatched_costs()) {
    const double row_places = rows.places();
    const double col_places = cols.places();
    if (row_places <= col_places) rows.usual_unmatched_cost = {kInfinity};
    if (col_places <= row_places) cols.usual_unmatched_cost = {kInfinity};
  }
  const auto note = [&](const Number& cost) {
    if (std::isinf(cost.head)) return;
    are_whole &= is_exact_integer(cost);
    largest_unmatched = std::max(largest_unmatched, std::abs(cost.head));
  };
  note(rows.usual_unmatched_cost);
  std::ranges::for_each(options.unmatched_row_cost.values, note);
  std::ranges::for_each(options.unmatched_col_cost.values, note);
}

void Terms::transpose() {
  if (has_limit) std::swap(rows.usual_unmatched_cost, cols.usual_unmatched_cost);
  std::swap(rows, cols);
}

}  // namespace sparsekm
