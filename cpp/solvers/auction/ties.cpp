#include "solvers/auction/ties.h"

#include <cmath>
#include <utility>

#include "solvers/auction/auctioneer.h"
#include "solvers/auction/dense_auction.h"
#include "solvers/model/optimality.h"

namespace sparsekm {
namespace {

constexpr double kTiny = 0x1p-40;  // beside the values that are tied
constexpr double kTinyBesideZero = 0x1p-500;
constexpr double kTiedSlowness = 16;
constexpr Count kTiedScans = 5;  // rows that have too few ties would ask for copy after copy

double tiny_epsilon(const State& state) {
  Buffer<double> sizes(state.rows());
  for (Index row = 0; row < state.rows(); ++row) {
    sizes[row] = state.col_of_row[row] >= 0 ? std::abs(state.cost_of_row[row]) : 0;
  }
  return std::max(kTiny * std::max(state.peak, take_median(sizes)), kTinyBesideZero);
}

}  // namespace

void match_ties(State& state) {
  state.note_peak();
  const double peak = state.peak;
  Matching before = state;
  const double epsilon = tiny_epsilon(state);
  const Count dense_budget = kTiedScans * state.rows() * state.lists.scan_work();
  Auctioneer auction(state, epsilon,
                     DenseAuction::suits(state, epsilon) ? dense_budget : kUnlimited);
  auction.prefer_dense(epsilon);
  auction.run({epsilon, std::ldexp(epsilon, kLargestRaise), stragglers_for(state), kTiedSlowness});
  auction->write_back();
  state.prices = before.prices;
  state.peak = peak;
  state.lists.scan_all(state.prices.data());
  for (const Index row : slack_rows(state)) state.unmatch(row);
  // Beside a big constant, epsilon may have bridged gaps after all.
  if (state.free_rows().size() > before.free_rows().size())
    static_cast<Matching&>(state) = std::move(before);
}

}  // namespace sparsekm
