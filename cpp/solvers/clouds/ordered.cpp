#include "solvers/clouds/ordered.h"

#include <array>

#include "costs/points/kd_order.h"
#include "costs/points/tree.h"
#include "solvers/precision/trust.h"

namespace sparsekm {
namespace {

// With fewer rows, the vector kernels are as fast. By the number of dimensions.
constexpr std::array<Index, 1 + kMostTreeDimensions> kLeastTreeRows{kMaxSide + 1, 1024, 1024, 6000,
                                                                    30'000};

Buffer<Index> sorted_on_line(const double* points, std::span<const Index> chosen,
                             Context& context) {
  Buffer<std::pair<double, Index>> keys(chosen.size());
  for (Index k = 0; k < std::ssize(chosen); ++k) keys[k] = {points[chosen[k]], k};
  std::ranges::sort(keys);
  context.spend(std::ssize(keys));
  Buffer<Index> order(keys.size());
  std::ranges::transform(keys, order.begin(), [](const auto& key) { return key.second; });
  return order;
}

}  // namespace

// In that order the costs form a Monge matrix, so a row that prefers its column to both of the
// neighbours prefers it to all. Each step of the prices is as small as those two allow.
std::optional<Answer> solve_on_line(const Job& job) {
  const Source& source = job.source();
  const ChosenPoints& points = *source.points();
  if (points.matrix.dimensions != 1 || source.rows() != source.cols() ||
      job.unmatched_cost.head < kInfinity)
    return std::nullopt;
  const Buffer<Index> rows = sorted_on_line(points.matrix.row_points, points.rows, job.context);
  Buffer<Index> cols = sorted_on_line(points.matrix.col_points, points.cols, job.context);
  if (points.factor() < 0) std::ranges::reverse(cols);
  const SourcePointer sorted = source.subset(rows, cols, job.context);
  RowSpace space;
  Answer answer(source.rows(), source.cols());
  Number price;
  double last = 0;
  for (Index k = 0; k < source.rows(); ++k) {
    const double cost = sorted->cost_at(k, k, space);
    if (k > 0) {
      const Number least = exact_sum(last, -sorted->cost_at(k - 1, k, space));
      const Number most = exact_sum(sorted->cost_at(k, k - 1, space), -cost);
      price = price + std::max(least, std::min(most, Number{}, std::less()), std::less());
    }
    if (!(std::abs(price.head) + std::abs(cost) < kFloatCeiling)) return std::nullopt;
    answer.match(rows[k], cols[k], {last = cost});
    answer.prices.set(cols[k], {price.head});
    answer.labels.set(rows[k], {cost + price.head});
    job.context.spend(1);
  }
  // Rounded costs are not quite Monge, which shows where a far point makes them coarse.
  Trust trust(job);
  const double peak = largest_size(extremes_of(answer.prices.heads()));
  if (!trust.accepts(peak, answer.costs.heads())) return std::nullopt;
  answer.peak = trust.peak();
  return answer;
}

std::optional<Answer> solve_with_tree(const Job& job, SolveJob solve) {
  const ChosenPoints& points = *job.source().points();
  if (points.matrix.dimensions > kMostTreeDimensions ||
      job.source().rows() < kLeastTreeRows[points.matrix.dimensions] ||
      !TreeSource::can_hold(points))
    return std::nullopt;
  const PointMatrix& matrix = points.matrix;
  const Buffer<Index> rows =
      kd_order(matrix.row_points, points.rows, matrix.dimensions, job.context);
  const Buffer<Index> cols =
      kd_order(matrix.col_points, points.cols, matrix.dimensions, job.context);
  const TreeSource tree(points.some(rows, cols), job.context);
  const Costs costs{&tree};
  const Answer sorted = solve(job.on(costs));
  Answer answer(tree.rows(), tree.cols());
  answer.adopt({rows, cols}, sorted);
  answer.has_parts = false;
  return answer;
}

}  // namespace sparsekm
