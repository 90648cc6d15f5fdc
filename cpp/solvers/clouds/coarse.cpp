#include "solvers/clouds/coarse.h"

#include "solvers/model/optimality.h"

namespace sparsekm {
namespace {

constexpr Index kSampling = 4;  // from one sample to the next
constexpr Index kLeastSample = 128;
constexpr double kEpsilonsPerReach = 2.5;

// With columns to spare, and most rows near one of their own, prices spread over no long distance.
bool is_local(const State& state) {
  return 32 * Count{state.cols() - state.rows()} > state.cols() &&
         3 * std::ssize(state.free_rows()) < 2 * Count{state.rows()};
}

// One from each run of so many. The place in the run varies, or the sample would lean to one side.
Buffer<Index> sample_of(Index count, Index stride) {
  Buffer<Index> sample;
  for (std::uint32_t run = 0; run < static_cast<std::uint32_t>(count / stride); ++run) {
    sample.push_back(static_cast<Index>((run * stride) + (((run * 0x9E3779B9U) >> 8U) % stride)));
  }
  return sample;
}

// What a sample has found: some rows of the whole, and their labels.
struct Coarse {
  Buffer<Index> rows;
  Buffer<double> labels;
  double epsilon;
};

// Bids soon raise a price that is too low, but each column left overpriced takes a long search.
void leave_enough_at_floor(State& state, double epsilon) {
  Buffer<double> prices = state.prices;
  const auto spare =
      prices.begin() +
      std::min<Count>(state.cols() - state.rows() + static_cast<Index>(2 * std::sqrt(state.cols())),
                      state.cols() - 1);
  std::ranges::nth_element(prices, spare);
  const double cut = std::max(*spare, 0.0) + (4 * epsilon);
  for (double& price : state.prices) price = std::max(price - cut, 0.0);
}

// Each column gets the least price at which none of those rows would rather have it.
void extend_prices(const Source& whole, const Coarse& coarse, std::span<const Index> cols,
                   State& state) {
  Context& context = *state.context;
  const SourcePointer transpose = whole.subset(coarse.rows, cols, context)->flipped(context);
  Buffer<double> negated = coarse.labels;
  for (double& label : negated) label = -label;
  Shortlists lists(*transpose, context);
  lists.scan_all(negated.data());
  for (Index col = 0; col < state.cols(); ++col) {
    double least = lists[col].bound;
    lists[col].for_each(
        [&](Index row, double cost) { least = std::min(least, cost + negated[row]); });
    state.prices[col] = -least;
  }
  if (state.problem.has_spare_cols()) leave_enough_at_floor(state, coarse.epsilon);
  state.note_peak();
  state.lists.scan_all(state.prices.data());
}

// How far a row's list reaches above its best value, for the middle row.
double usual_reach(const State& state) {
  Buffer<double> reaches;
  for (Index row = 0; row < state.rows(); row += 1 + (state.rows() / kLeastSample)) {
    const double reach = state.lists[row].bound - state.least_listed(row);
    if (reach > 0 && reach < kInfinity) reaches.push_back(reach);
  }
  return reaches.empty() ? 0 : take_median(reaches);
}

}  // namespace

bool scale_from_samples(State& state, const Scaling& terms) {
  const Source& whole = state.source();
  Context& context = *state.context;
  Index stride = 1;
  while (state.rows() / stride >= kSampling * kLeastSample) stride *= kSampling;
  if (stride == 1 || is_local(state))
    return scale_prices(state, {terms.epsilon, kUnlimited, kUnlimited});
  Coarse coarse{};
  double epsilon = terms.epsilon;
  for (; stride > 1; stride /= kSampling) {
    Buffer<Index> rows = sample_of(state.rows(), stride);
    const Buffer<Index> cols = sample_of(state.cols(), stride);
    const SourcePointer source = whole.subset(rows, cols, context);
    Problem problem = state.problem;
    problem.source = source.get();
    State sample(problem, context);
    sample.cost_spread = state.cost_spread;
    coarse.rows.empty() ? sample.scan() : extend_prices(whole, coarse, cols, sample);
    epsilon = std::max(epsilon, usual_reach(sample) / kEpsilonsPerReach);
    epsilon = scale_roughly(sample, epsilon);
    if (context.out_of_time()) return true;
    coarse = {std::move(rows), feasible_labels(sample), epsilon};
  }
  static_cast<Matching&>(state) = Matching(state.rows(), state.cols());
  extend_prices(whole, coarse, all_up_to(state.cols()), state);
  epsilon = std::max(epsilon, usual_reach(state) / kEpsilonsPerReach);
  return scale_prices(state, {epsilon, kUnlimited, kUnlimited});
}

}  // namespace sparsekm
