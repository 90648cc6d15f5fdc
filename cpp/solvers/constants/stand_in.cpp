#include "solvers/constants/stand_in.h"

#include <utility>

#include "costs/dense.h"
#include "solvers/constants/lines.h"

namespace sparsekm {
namespace {

constexpr double kLeastHuge = 0x1p40;   // beside less, refinement finds little to repair
constexpr double kMostModest = 0x1p26;  // more is taken for a second constant

// Where a sample has a huge cost, if it has that twice or more, and nothing else but modest ones.
std::optional<std::pair<Index, Index>> sample_huge_cost(const Source& source) {
  return with_lines(
      source, true, [&](const auto& cost_at) -> std::optional<std::pair<Index, Index>> {
        constexpr Index kSample = 8;
        std::pair<Index, Index> place;
        double huge = 0;
        Index count = 0;
        for (Index k = 0; k < kSample; ++k) {
          const Index row = k * source.rows() / kSample;
          const Index col = ((3 * k) + 1) % kSample * source.cols() / kSample;
          const double cost = cost_at(row, col);
          if (std::abs(cost) <= kMostModest) continue;
          if (count++ > 0 && cost != huge) return std::nullopt;
          huge = cost;
          place = {row, col};
        }
        return count > 1 && huge >= kLeastHuge && huge < kInfinity ? std::optional(place)
                                                                   : std::nullopt;
      });
}

// Whether integers that round to the constant's double are all the constant itself.
bool is_one_integer(const Job& job, const Number& constant, std::span<const double> costs) {
  if (!job.costs.open_remainders || constant.head < kWholeCeiling) return true;
  Buffer<double> tails(costs.size());
  RowSpace space;
  job.costs.open_remainders()->spread(0, job.source().rows(), tails.data(), job.source().cols(),
                                      space);
  return std::ranges::equal(costs, tails, [&](double cost, double tail) {
    return cost != constant.head || tail == constant.tail;
  });
}

// A search leaves each dual at 0 or at the stand-in, give or take the modest costs of a path. Those
// at the stand-in are raised to the constant. Returns false if a dual is near neither.
bool restore(const Number& constant, double stand_in, Answer& answer) {
  const auto raise_in = [&](Numbers& duals) {
    for (Index k = 0; k < std::ssize(duals.heads()); ++k) {
      if (3 * std::abs(duals[k].head) < stand_in) continue;
      const Number modest = duals[k] - Number{stand_in};
      if (3 * std::abs(modest.head) >= stand_in) return false;
      duals.set(k, modest + constant);
    }
    return true;
  };
  for (Index row = 0; row < std::ssize(answer.costs.heads()); ++row) {
    if (answer.costs[row].head == stand_in) answer.costs.set(row, constant);
  }
  // The duals of an early answer are feasible as they are.
  return !answer.optimal || (raise_in(answer.labels) && raise_in(answer.prices));
}

}  // namespace

std::optional<Answer> solve_with_stand_in(const Job& job, SolveJob solve) {
  const Source& source = job.source();
  const auto place = sample_huge_cost(source);
  if (!place) return std::nullopt;
  const Number constant = ExactCosts(job.costs).at(place->first, place->second);
  Buffer<double> costs(source.entries());
  Buffer<double> others(source.entries());
  RowSpace space;
  source.spread(0, source.rows(), costs.data(), source.cols(), space);
  std::ranges::replace_copy(costs, others.begin(), constant.head, 0.0);
  const Extremes modest = extremes_of(others);
  if (!is_valid(modest) || modest.has_infinity || largest_size(modest) > kMostModest ||
      !is_one_integer(job, constant, costs))
    return std::nullopt;
  const double stand_in = largest_size(modest) > 0 ? 8 * source.rows() * largest_size(modest) : 1;
  for (double& cost : costs) cost = std::min(cost, stand_in);
  const DenseSource copy(
      {costs.data(), Scalar::kFloat64, source.rows(), source.cols(), source.cols(), 1}, {});
  Answer answer = solve(job.on({&copy, job.costs.integers}));
  if (!restore(constant, stand_in, answer)) return std::nullopt;
  return answer;
}

}  // namespace sparsekm
