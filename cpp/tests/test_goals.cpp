// Capacities, the k best and the bottleneck, against every set of pairs that a small problem has.
#include <algorithm>
#include <bit>

#include "solvers/solve.h"
#include "tests/support/trials.h"

namespace sparsekm::tests {
namespace {

struct Outcome {
  Cost total = 0;
  Cost worst = -1;
};

// Of each way to give every row `each` columns, and no column more than `seats` rows.
std::vector<Outcome> every_outcome(const Example& example, int each, int seats) {
  struct Partial {
    Outcome outcome;
    std::vector<int> held;
  };
  std::vector<Partial> partials{{{}, std::vector<int>(example.cols)}};
  for (Index row = 0; row < example.rows; ++row) {
    std::vector<Partial> longer;
    for (unsigned cols = 0; cols < 1U << static_cast<unsigned>(example.cols); ++cols) {
      if (std::popcount(cols) != each) continue;
      for (Partial partial : partials) {
        bool is_allowed = true;
        for (unsigned rest = cols; rest != 0; rest &= rest - 1) {
          const Cost cost = example.cost_at(row, std::countr_zero(rest)).value_or(-1);
          is_allowed &= cost >= 0 && ++partial.held[std::countr_zero(rest)] <= seats;
          partial.outcome = {partial.outcome.total + cost, std::max(partial.outcome.worst, cost)};
        }
        if (is_allowed) longer.push_back(std::move(partial));
      }
    }
    partials = std::move(longer);
  }
  std::vector<Outcome> outcomes(partials.size());
  std::ranges::transform(partials, outcomes.begin(), &Partial::outcome);
  std::ranges::sort(outcomes, {}, &Outcome::total);
  return outcomes;
}

Cost as_cost(const Number& number) { return static_cast<Cost>(number.head); }

TEST_CASE("the k best are the first of all the matchings") {
  Random random(1);
  for (Index trial = 0; trial < 30; ++trial) {
    const Example example = sparse(random, {5, 5 + (trial % 2)}, 4, 3 + trial);
    const std::vector<Outcome> all = every_outcome(example, 1, 1);
    Control control;
    Context context(control, 1);
    const auto best = solve_k_best(Stored(example, kSparseIntegers).matrix(), {}, 25, context);
    REQUIRE(best.size() == std::min<std::size_t>(25, all.size()));
    for (std::size_t k = 0; k < best.size(); ++k) {
      CHECK(objective(best[k], example, {}) == Exact(all[k].total));
    }
  }
}

TEST_CASE("capacities give the least total, and the bottleneck the least worst cost first") {
  Random random(2);
  for (Index trial = 0; trial < 24; ++trial) {
    const int each = 1 + (trial % 2);
    const int seats = each + (trial / 2 % 2);
    const Example example =
        trial % 3 == 0 ? contested(random, {4, 4}) : uniform(random, {4, 5}, 20);
    const std::vector<Outcome> all = every_outcome(example, each, seats);
    const std::array<double, 2> places{1.0 * each, 1.0 * seats};
    Options options;
    if (seats > 1) {
      options.row_capacity.values = std::span(places).first(1);
      options.col_capacity.values = std::span(places).last(1);
    }
    const Stored stored(example, kIntegers);
    CHECK(as_cost(solved(stored.matrix(), options).total) == all.front().total);

    options.bottleneck = true;
    const Solution solution = solved(stored.matrix(), options);
    const Outcome best = std::ranges::min(all, {}, &Outcome::worst);
    CHECK(as_cost(solution.objective) == best.worst);
    CHECK(as_cost(solution.total) == best.total);
  }
}

TEST_CASE("contested seats cost what copies of their columns do") {
  constexpr Index kCols = 8;
  constexpr Index kSeats = 80;
  Random random(3);
  const Example seats = contested(random, {kCols * kSeats, kCols});
  const Example copies = dense({seats.rows, seats.rows}, [&](Index row, Index col) {
    return seats.entries[(row * kCols) + (col % kCols)].cost;
  });
  const std::array<double, 1> capacity{kSeats};
  Options options;
  options.col_capacity.values = capacity;
  const Solution solution = solved(Stored(seats, kIntegers).matrix(), options);
  CHECK(solution.counters.scaling_rounds > 0);
  CHECK(solution.total.head == certified(copies, kIntegers).total.head);
}

}  // namespace
}  // namespace sparsekm::tests
