#include "solvers/constants/dominant.h"

#include <array>
#include <utility>

namespace sparsekm {
namespace {

constexpr int kSample = 32;

// A constant is dominant if at least this many of the sample hold it, and no more lie below it.
constexpr int kShare = kSample / 4;

// If some lie above it, the rows left out may find no column at that cost. The solve is then
// wasted, so it must be cheap: only this many of the sample may lie below.
constexpr int kFewBelow = 2;

constexpr Count kTriesPerRow = 16;  // on average, to find a free column that holds the constant

std::optional<Number> dominant_constant(const Job& job) {
  ExactCosts costs(job.costs);
  std::array<Number, kSample> sample;
  for (Count k = 0; k < kSample; ++k) {
    // Spread evenly over both sides, and never on the diagonal of a square.
    const auto row = static_cast<Index>(k * job.source().rows() / kSample);
    const auto col = static_cast<Index>(((13 * k) + 7) % kSample * job.source().cols() / kSample);
    sample[k] = costs.at(row, col);
    if (!(sample[k].head > -kInfinity)) return std::nullopt;  // the first pass will refuse it
  }
  const auto is_of_use = [&](const Number& cost) { return cost < job.unmatched_cost; };
  if (std::ranges::count_if(sample, is_of_use) <= kShare) return std::nullopt;
  std::ranges::sort(sample, std::less());
  const Number value = sample[kShare];
  const auto [first, last] = std::ranges::equal_range(sample, value, std::less());
  const bool suits =
      last - first >= kShare && (last == sample.end() || first - sample.begin() <= kFewBelow);
  return suits ? std::optional(value) : std::nullopt;
}

}  // namespace

std::optional<Answer> solve_below_constant(const Job& job, SolveJob solve) {
  const std::optional<Number> constant = dominant_constant(job);
  if (!constant) return std::nullopt;
  Options options = job.options;
  options.most_pairs = false;  // every row will have a pair
  Answer answer = solve(
      {job.costs, *constant, options, job.context, nullptr, job.exactly, nullptr, job.is_part});
  const auto is_free = [&](Index col) { return answer.row_of_col[col] == kNone; };
  if (!fill_with_constant(job, *constant, all_where(answer.cols(), is_free), answer))
    return std::nullopt;
  return answer;
}

// The first `done` columns have gone to the first `done` rows, in order.
bool fill_with_constant(const Job& job, const Number& constant, Buffer<Index> cols,
                        Answer& answer) {
  if (!answer.optimal) return true;
  const Buffer<Index> rows =
      all_where(answer.rows(), [&](Index row) { return answer.col_of_row[row] < 0; });
  if (rows.size() > cols.size()) return false;
  ExactCosts costs(job.costs);
  Count tries = kTriesPerRow * answer.rows();
  const auto holds = [&](Index row, Index col) {
    return --tries >= 0 && costs.at(row, col) == constant;
  };
  for (std::size_t done = 0; done < rows.size(); ++done) {
    // A free column, or else one whose row can move to the next free one.
    std::size_t place = done;
    const auto suits = [&] {
      return holds(rows[done], cols[place]) && (place >= done || holds(rows[place], cols[done]));
    };
    while (!suits()) {
      place = (place + 1) % cols.size();
      if (place == done || tries < 0) return false;
    }
    std::swap(cols[done], cols[place]);
  }
  for (std::size_t k = 0; k < rows.size(); ++k) answer.match(rows[k], cols[k], constant);
  return true;
}

}  // namespace sparsekm
