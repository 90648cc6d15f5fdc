#include "solvers/report.h"

#include <array>
#include <tuple>

namespace sparsekm {
namespace {

Number signed_as_asked(const Number& number, const Options& options) {
  return options.maximize ? -number : number;
}

// There are no more pairs than the solver has rows.
void write_pairs(const Answer& answer, bool transposed, Solution& solution) {
  const std::span<const Index> partners = transposed ? answer.row_of_col : answer.col_of_row;
  solution.rows.resize(answer.rows());
  solution.cols.resize(answer.rows());
  const Index pairs =
      list_pairs(partners, answer.rows(), solution.rows.data(), solution.cols.data());
  solution.rows.resize(pairs);
  solution.cols.resize(pairs);
}

// A counting sort by the caller's rows, and then a sort of each one's columns.
void write_pairs(const Job& job, std::span<const Pair> pairs, bool transposed, Solution& solution) {
  const Index rows = transposed ? job.source().cols() : job.source().rows();
  Buffer<Count> ends(rows + 1, 0);
  for (const Pair& pair : pairs) ++ends[1 + (transposed ? pair.col : pair.row)];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  solution.rows.resize(pairs.size());
  solution.cols.resize(pairs.size());
  for (const Pair& pair : pairs) {
    const Index row = transposed ? pair.col : pair.row;
    solution.rows[ends[row]] = row;
    solution.cols[ends[row]++] = transposed ? pair.row : pair.col;
  }
  for (Index row = 0; row < rows && !transposed; ++row) {
    const auto cols = solution.cols.begin();
    std::sort(cols + (row == 0 ? 0 : ends[row - 1]), cols + ends[row]);
  }
}

// `for_each_pair(visit)` calls visit(row, col, cost) for each pair.
template <class ForEachPair>
Number total_of(const ForEachPair& for_each_pair, double scale) {
  Number total;
  for_each_pair([&](Index /*row*/, Index /*col*/, const Number& cost) {
    const Number sum = exact_sum(total.head, scale * cost.head);
    total = {sum.head, total.tail + (sum.tail + cost.tail)};
    if (std::abs(total.tail) > kExactCeiling) total = exact_sum(total.head, total.tail);
  });
  return exact_sum(total.head, total.tail);
}

// What the places that these pairs leave empty cost. One that must be filled has no cost to count.
template <class ForEachPair>
Number cost_of_empty_places(const Terms& terms, const ForEachPair& for_each_pair, double scale) {
  Buffer<Index> of_rows(terms.rows.count, 0);
  Buffer<Index> of_cols(terms.cols.count, 0);
  for_each_pair([&](Index row, Index col, const Number& /*cost*/) {
    ++of_rows[row];
    ++of_cols[col];
  });
  Number sum;
  const auto add = [&](const Members& side, std::span<const Index> pairs) {
    for (Index member = 0; member < side.count; ++member) {
      const Number cost = side.unmatched(member);
      const double empty = side.capacity(member) - pairs[member];
      if (empty != 0 && cost.head != 0 && cost.head < kInfinity)
        sum = sum + (empty * (scale * cost));
    }
  };
  add(terms.rows, of_rows);
  add(terms.cols, of_cols);
  return sum;
}

struct Sums {
  Number total;
  Number objective;
};

template <class ForEachPair>
Number worst_of(const ForEachPair& for_each_pair) {
  Number worst{-kInfinity};
  for_each_pair([&](Index /*row*/, Index /*col*/, const Number& cost) {
    worst = std::max(worst, cost, std::less());
  });
  return worst;
}

// In the solver's sign. A sum can overflow on the way to a result that does not.
template <class ForEachPair>
Sums sums_of(const Job& job, const ForEachPair& for_each_pair, std::size_t pairs) {
  constexpr double kRoom = 0x1p32;
  const auto sums_at = [&](double scale) -> Sums {
    const Number total = total_of(for_each_pair, scale);
    if (job.options.has_unmatched_costs()) {
      return {total, total + cost_of_empty_places(*job.terms, for_each_pair, scale)};
    }
    if (!job.options.cost_limit) return {total, total};
    return {total, total - (static_cast<double>(pairs) * (scale * job.unmatched_cost))};
  };
  Sums sums = sums_at(1);
  if (!std::isfinite(sums.objective.head)) {
    const Sums small = sums_at(1 / kRoom);
    sums = {std::isfinite(sums.total.head) ? sums.total : kRoom * small.total,
            kRoom * small.objective};
  }
  if (job.options.bottleneck) sums.objective = worst_of(for_each_pair);
  return sums;
}

Sums sums_of(const Job& job, const Answer& answer, std::size_t pairs) {
  const auto for_each_pair = [&](const auto& visit) {
    for (Index row = 0; row < answer.rows(); ++row) {
      if (answer.col_of_row[row] >= 0) visit(row, answer.col_of_row[row], answer.costs[row]);
    }
  };
  return sums_of(job, for_each_pair, pairs);
}

// Returns whether any dual is too wide for a double to hold as an integer.
bool write_duals(const Job& job, const Numbers& labels, const Numbers& prices, bool transposed,
                 bool with_tails, Solution& solution) {
  double largest = 0;
  const auto write = [&](bool of_rows, Index count, const auto& dual_of) {
    std::vector<double>& heads = of_rows ? solution.row_duals : solution.col_duals;
    std::vector<double>& tails = of_rows ? solution.row_tails : solution.col_tails;
    heads.resize(count);
    tails.resize(with_tails ? count : 0);
    for (Index k = 0; k < count; ++k) {
      const Number dual = signed_as_asked(dual_of(k), job.options);
      heads[k] = dual.head;
      if (with_tails) tails[k] = dual.tail;
      largest = std::max(largest, std::abs(dual.head));
    }
  };
  write(!transposed, job.source().rows(), [&](Index row) {
    return job.options.cost_limit ? labels[row] - job.unmatched_cost : labels[row];
  });
  write(transposed, job.source().cols(), [&](Index col) { return -prices[col]; });
  return largest >= kWholeCeiling;
}

// All but the pairs and the bound of an answer that is not optimal.
void write_figures(const Job& job, const auto& answer, const Sums& sums, bool transposed,
                   Solution& solution) {
  constexpr std::array kArithmetic{"float64", "float64 scaled", "float64 refined"};
  solution.arithmetic = kArithmetic[static_cast<int>(answer.arithmetic)];
  solution.counters = job.context.counters;
  solution.block_stats = job.context.block_stats;
  const bool wide = write_duals(job, answer.labels, answer.prices, transposed, false, solution);
  if (wide && job.has_whole_numbers())
    write_duals(job, answer.labels, answer.prices, transposed, true, solution);
  solution.total = signed_as_asked(sums.total, job.options);
  solution.objective = solution.bound = signed_as_asked(sums.objective, job.options);
}

Number finite_or_no_bound(const Number& bound, const Options& options) {
  return std::isfinite(bound.head) ? bound : signed_as_asked({-kInfinity}, options);
}

// Weak duality. With `partial`, the rows that no maximum matching covers count the top label each.
Number dual_bound(const Job& job, const Answer& answer, const Solution& solution) {
  const Options& options = job.options;
  const double rounding =
      job.has_whole_numbers() ? 0 : 0x1p-50;  // a label may have been rounded up
  const Index left_out = options.partial ? answer.rows() - answer.most_pairs : 0;
  Number bound = -signed_as_asked(left_out * Number{answer.top_label}, options);
  for (const auto* duals :
       {&solution.row_duals, &solution.col_duals, &solution.row_tails, &solution.col_tails}) {
    for (const double dual : *duals) {
      bound = bound + Number{dual} - signed_as_asked({rounding * std::abs(dual)}, options);
    }
  }
  return finite_or_no_bound(bound, options);
}

void change_pairs(Answer& answer, std::span<const Index> rows, const Index* cols,
                  ExactCosts& costs) {
  for (const Index row : rows) {
    const Index old = std::exchange(answer.col_of_row[row], *cols++);
    const Index col = answer.col_of_row[row];
    if (col == old) continue;
    if (old >= 0 && answer.row_of_col[old] == row) answer.row_of_col[old] = kNone;
    if (col >= 0) answer.match(row, col, costs.at(row, col));
  }
}

}  // namespace

Solution report(const Job& job, const Answer& answer, bool transposed) {
  Solution solution;
  solution.optimal = answer.optimal;
  write_pairs(answer, transposed, solution);
  write_figures(job, answer, sums_of(job, answer, solution.rows.size()), transposed, solution);
  if (!answer.optimal) solution.bound = dual_bound(job, answer, solution);
  return solution;
}

Partners report_partners(const Job& job, Answer&& answer, bool transposed) {
  const Number total = job.options.with_total
                           ? signed_as_asked(sums_of(job, answer, 0).total, job.options)
                           : Number{};
  return {std::move(transposed ? answer.row_of_col : answer.col_of_row),
          std::move(transposed ? answer.col_of_row : answer.row_of_col), total};
}

Solution report(const Job& job, const PlacedAnswer& answer, bool transposed) {
  Solution solution;
  solution.optimal = answer.optimal;
  write_pairs(job, answer.pairs, transposed, solution);
  const auto sums_with = [&](std::span<const Pair> more) {
    const auto for_each_pair = [&](const auto& visit) {
      for (const std::span<const Pair> pairs : {std::span(answer.pairs), more}) {
        for (const Pair& pair : pairs) visit(pair.row, pair.col, pair.cost);
      }
    };
    return sums_of(job, for_each_pair, answer.pairs.size() + more.size());
  };
  write_figures(job, answer, sums_with({}), transposed, solution);
  if (answer.optimal) return solution;
  const Number bound = sums_with(answer.excess).objective - answer.gap;
  solution.bound = finite_or_no_bound(signed_as_asked(bound, job.options), job.options);
  return solution;
}

// Rounding can rank two near ties the wrong way round, so the exact sums have the last word.
std::vector<Solution> report(const Job& job, Answer answer, const Alternatives& alternatives,
                             bool transposed) {
  std::vector<Solution> solutions(alternatives.count);
  solutions[0] = report(job, answer, transposed);
  ExactCosts costs(job.costs);
  for (Count k = 1; k < alternatives.count; ++k) {
    const std::span rows = alternatives.rows;
    change_pairs(answer, rows, &alternatives.cols[k * std::ssize(rows)], costs);
    write_pairs(answer, transposed, solutions[k]);
    const Sums sums = sums_of(job, answer, solutions[k].rows.size());
    solutions[k].total = signed_as_asked(sums.total, job.options);
    solutions[k].objective = signed_as_asked(sums.objective, job.options);
    job.context.spend(answer.rows());
  }
  Buffer<Index> order = all_up_to(static_cast<Index>(alternatives.count));
  std::ranges::sort(order, {}, [&](Index k) {
    const Number objective = signed_as_asked(solutions[k].objective, job.options);
    return std::tuple(objective.head, objective.tail, k);
  });
  std::vector<Solution> ranked(order.size());
  ranked[0] = solutions[0];  // for its duals
  for (std::size_t k = 0; k < order.size(); ++k) {
    Solution& found = solutions[order[k]];
    ranked[k].rows = std::move(found.rows);
    ranked[k].cols = std::move(found.cols);
    ranked[k].total = found.total;
    ranked[k].objective = found.objective;
    ranked[k].bound = ranked[0].objective;
    ranked[k].optimal = found.objective == ranked[k].bound;
  }
  return ranked;
}

}  // namespace sparsekm
