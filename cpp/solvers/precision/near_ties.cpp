#include "solvers/precision/near_ties.h"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

namespace sparsekm {
namespace {

using Cols = std::uint64_t;  // a bit for each

// As shares of the peak. A cycle has no more than 64 entries, so their slack cannot make up for one
// that is beyond the margin.
constexpr double kMostSlack = 0x1p-47;
constexpr double kMargin = 0x1p-40;

constexpr double kRounding = 0x1p-51;  // of a reduced cost, as a share of its terms

// Stands for every unmatched column, and for the column of every row that is left out.
constexpr Index kOutside = Optimum::kMostCols;

Cols bit_of(Index col) { return Cols{1} << col; }

template <class Visit>
void for_each(Cols cols, const Visit& visit) {
  for (; cols != 0; cols &= cols - 1) visit(std::countr_zero(cols));
}

// Drops the nodes that no arc enters, or none leaves, until only cycles and paths between them
// remain.
Cols near_cycles(const std::array<Cols, 64>& arcs, Cols nodes) {
  for (Cols before = 0; nodes != before;) {
    before = nodes;
    Cols entered = 0;
    for_each(before, [&](Index node) {
      entered |= arcs[node];
      nodes ^= (arcs[node] & nodes) == 0 ? bit_of(node) : 0;
    });
    nodes &= entered;
  }
  return nodes;
}

}  // namespace

double peak_among_near_ties(const Optimum& optimum, double unmatched_cost, double peak) {
  const auto& [rows, col_of_row, cost_of_row, own_prices] = optimum;
  const auto count = static_cast<Index>(col_of_row.size());
  const auto node_of = [&](Index row) { return col_of_row[row] < 0 ? kOutside : col_of_row[row]; };
  std::array<double, 64> prices;
  rows.pad(own_prices, prices.data());
  const auto own_price = [&](Index row) {
    return col_of_row[row] < 0 ? 0 : prices[col_of_row[row]];
  };
  Cols matched = 0;
  for (Index row = 0; row < count; ++row) matched |= bit_of(node_of(row));
  const Cols unmatched = (bit_of(static_cast<Index>(own_prices.size())) - 1) & ~matched;
  const auto nodes_of = [&](Cols cols) {
    return (cols & ~unmatched) | ((cols & unmatched) != 0 ? bit_of(kOutside) : 0);
  };

  // An arc leads from a row's column to one that the row would nearly as soon have.
  std::array<Cols, 64> choices;
  std::array<Cols, 64> arcs{};
  for (Index row = 0; row < count; ++row) {
    const double label = cost_of_row[row] + own_price(row);
    const NearCols near = rows.kernels().near_cols(rows[row], prices.data(), rows.length(), label,
                                                   kMargin * peak, kMostSlack * peak);
    if (near.has_slack || unmatched_cost - label < -kMostSlack * peak) return peak;
    const Cols leaving = unmatched_cost - label <= kMargin * peak ? bit_of(kOutside) : 0;
    choices[row] = (near.cols | leaving) & ~bit_of(node_of(row));
    arcs[node_of(row)] |= nodes_of(choices[row]);
    if (col_of_row[row] >= 0 && own_price(row) <= kMargin * peak)
      arcs[kOutside] |= bit_of(col_of_row[row]);
  }

  Cols cycles = near_cycles(arcs, matched | bit_of(kOutside));
  if ((cycles & bit_of(kOutside)) != 0) cycles |= unmatched;
  double gain = 0;
  for (Index row = 0; row < count; ++row) {
    if ((cycles & bit_of(node_of(row))) == 0) continue;
    const double* costs = rows[row];
    for_each(choices[row] & cycles, [&](Index col) {
      const double in_cost = (col == kOutside ? unmatched_cost : costs[col]) - cost_of_row[row];
      const double in_price = (col == kOutside ? 0 : prices[col]) - own_price(row);
      gain = std::max(
          gain, (kRounding * (std::abs(in_cost) + std::abs(in_price))) - (in_cost + in_price));
    });
  }
  return gain * 0x1p53;
}

}  // namespace sparsekm
