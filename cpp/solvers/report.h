// Turns a solver's pairs, labels and prices into the caller's rows, columns and signs.
#pragma once

#include <span>

#include "solvers/blur.h"
#include "solvers/number.h"
#include "solvers/options.h"

namespace sparsekm {

struct Report {
  std::span<const Index> col_of_row;
  std::span<const Index> row_of_col;
  bool transposed;
  const Options& options;
  Solution& solution;

  void write_pairs() const {
    const std::span<const Index> partners = transposed ? row_of_col : col_of_row;
    const auto pairs = std::ranges::count_if(col_of_row, [](Index col) { return col >= 0; });
    solution.rows.resize(pairs);
    solution.cols.resize(pairs);
    for (Index row = 0, pair = 0; pair < pairs; ++row) {
      solution.rows[pair] = row;
      solution.cols[pair] = partners[row];
      pair += partners[row] >= 0 ? 1 : 0;
    }
  }

  // The total, and the bound that it is if it is optimal. cost_of(row) is a Number.
  template <class CostOf>
  void write_total(const CostOf& cost_of) const {
    Number total;
    for_each_matched([&](Index row) {
      const Number cost = cost_of(row);
      const Number sum = exact_sum(total.head, cost.head);
      total = {sum.head, total.tail + (sum.tail + cost.tail)};
      if (std::abs(total.tail) > kIntegerCeiling) total = exact_sum(total.head, total.tail);
    });
    total = exact_sum(total.head, total.tail);
    if (!std::isfinite(total.head)) {  // perhaps only on the way
      Widest sum{};
      for_each_matched([&](Index row) { sum += to_fixed<Widest>(cost_of(row).head, kLeastUnit); });
      total = to_number(sum, kLeastUnit);
    }
    solution.total = signed_as_asked(total);
    solution.bound = solution.total;
    if (options.cost_limit) {
      solution.bound =
          solution.total - (static_cast<double>(solution.rows.size()) * *options.cost_limit);
    }
  }

  template <class LabelOf, class PriceOf>
  void write_duals(const LabelOf& label_of, const PriceOf& price_of, bool with_tails) const {
    const auto write = [&](bool of_rows, std::size_t count, const auto& dual_of) {
      std::vector<double>& heads = of_rows ? solution.row_duals : solution.col_duals;
      std::vector<double>& tails = of_rows ? solution.row_tails : solution.col_tails;
      heads.resize(count);
      tails.resize(with_tails ? count : 0);
      for (std::size_t k = 0; k < count; ++k) {
        const Number dual = dual_of(static_cast<Index>(k));
        heads[k] = dual.head;
        if (with_tails) tails[k] = dual.tail;
      }
    };
    write(!transposed, col_of_row.size(), [&](Index row) {
      const Number label = signed_as_asked(label_of(row));
      return options.cost_limit ? label - *options.cost_limit : label;
    });
    write(transposed, row_of_col.size(),
          [&](Index col) { return signed_as_asked(-price_of(col)); });
  }

  // Weak duality. With `partial`, the rows that no maximum matching covers count `level` each.
  void write_dual_bound(const Number& level, Index rows_left_out, bool exact) const {
    const double rounding = exact ? 0 : 0x1p-50;  // a label may have been rounded up
    Number bound = -signed_as_asked(rows_left_out * level);
    for (const auto* duals :
         {&solution.row_duals, &solution.col_duals, &solution.row_tails, &solution.col_tails}) {
      for (const double dual : *duals)
        bound = bound + Number{dual, 0} - signed_as_asked({rounding * std::abs(dual), 0});
    }
    solution.bound = std::isfinite(bound.head) ? bound : signed_as_asked({-kInfinity<double>, 0});
  }

  [[nodiscard]] Number signed_as_asked(const Number& number) const {
    return options.maximize ? -number : number;
  }

  template <class Visit>
  void for_each_matched(const Visit& visit) const {
    for (Index row = 0; row < std::ssize(col_of_row); ++row) {
      if (col_of_row[row] >= 0) visit(row);
    }
  }
};

}  // namespace sparsekm
