#include "solvers/places/sampling.h"

#include "solvers/places/seating.h"

namespace sparsekm {
namespace {

constexpr Index kSampling = 8;             // from one sample to the next
constexpr Count kLeastSampledHolders = 8;  // in a column

// Every so many rows, among columns that have shrunk to match.
struct Sample {
  Sample(const PlaceState& whole, Index stride)
      : rows(all_where(whole.rows(), [&](Index row) { return is_drawn(row, stride); })),
        source(whole.source().subset(rows, all_up_to(whole.out()), *whole.context)),
        state(*source, members_of(whole), columns_of(whole), false, *whole.context) {}

  // The golden ratio spreads them evenly, whatever period the rows have.
  static bool is_drawn(std::uint32_t row, std::uint32_t stride) {
    return row * 0x9E3779B9U <= ~0U / stride;
  }

  [[nodiscard]] Buffer<RowPlaces::Member> members_of(const PlaceState& whole) const {
    Buffer<RowPlaces::Member> members;
    for (const Index row : rows)
      members.push_back({whole[row].places, whole[row].optional, whole[row].unmatched});
    return members;
  }

  // Rounding the running sums keeps the totals in proportion.
  [[nodiscard]] Buffer<Column> columns_of(const PlaceState& whole) const {
    double drawn = 0;
    double all = 0;
    for (const Index row : rows) drawn += whole[row].places;
    for (Index row = 0; row < whole.rows(); ++row) all += whole[row].places;
    const auto shrunk = [&](Count places) { return static_cast<double>(places) * drawn / all; };
    Buffer<Column> columns;
    Count capacities = 0;
    for (const Column& column : whole.columns) {
      const double before =
          std::ceil(shrunk(std::exchange(capacities, capacities + column.capacity)));
      const auto capacity = static_cast<Count>(std::ceil(shrunk(capacities)) - before);
      columns.push_back({std::min(static_cast<Count>(shrunk(column.minimum)), capacity), capacity,
                         column.unmatched});
    }
    return columns;
  }

  Buffer<Index> rows;
  SourcePointer source;
  PlaceState state;
};

}  // namespace

Estimate estimate_from_samples(const PlaceState& whole) {
  const Count holders =
      std::min<Count>(std::ssize(whole.col_of_row), whole.rows()) / (whole.out() + 1);
  Index stride = 1;
  while (holders / stride / kSampling >= kLeastSampledHolders) stride *= kSampling;
  Estimate estimate;
  for (; stride > 1; stride /= kSampling) {
    Sample sample(whole, stride);
    PlaceState& state = sample.state;
    adopt_prices(state, estimate);
    state.scan_all(state.prices.data());
    if (!seat_rows(state, {})) break;
    // Finer prices would only fit the noise of the sample.
    const double noise = std::sqrt(static_cast<double>(std::ssize(state.col_of_row)) * state.out());
    Estimate next = scale_roughly(state, estimate.epsilon, static_cast<Count>(noise));
    if (!next.prices.empty()) estimate = std::move(next);
  }
  return estimate;
}

}  // namespace sparsekm
