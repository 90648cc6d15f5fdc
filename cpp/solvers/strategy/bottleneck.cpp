// 1. A threshold takes in a few entries a row, and doubles their number until they are enough.
// 2. Bisection brings it down, from the largest of the lines' least costs. Each maximum matching
//    goes on from the last one that fell short.
// 3. Integers that round to the same double are told apart by the same steps, on their remainders.
#include "solvers/strategy/bottleneck.h"

#include <bit>

#include "costs/csr.h"
#include "costs/sieve.h"
#include "solvers/cardinality/maximum_matching.h"
#include "solvers/strategy/places.h"

namespace sparsekm {
namespace {

constexpr Index kSampledRows = 16;
constexpr Count kLeastSample = 1 << 12;  // entries

// Whether some of a job's entries are enough for its pairs. Each set of entries must hold all the
// sets that were not.
class Test {
 public:
  explicit Test(const Job& job) : job_(job), short_(job.source().rows(), job.source().cols()) {
    if (job.options.partial) {
      needed_ = std::max<Count>(pairs_in(job.source()), 0);
    } else if (job.terms == nullptr) {
      needed_ = job.source().rows();
    }
  }

  bool operator()(const Source& entries) { return pairs_in(entries) >= needed_; }

  // Every member that needs a pair needs its least cost.
  [[nodiscard]] double lower_bound(const Source& entries) const {
    double bound = -kInfinity;
    Buffer<double> of_cols(entries.cols(), kInfinity);
    for (Index row = 0; row < entries.rows(); ++row) {
      double least = kInfinity;
      entries.csr()[row].for_each([&](Index col, double cost) {
        least = std::min(least, cost);
        of_cols[col] = std::min(of_cols[col], cost);
      });
      if (job_.terms != nullptr ? job_.terms->rows.need(row) > 0 : needed_ == entries.rows())
        bound = std::max(bound, least);
    }
    for (Index col = 0; col < entries.cols(); ++col) {
      if (job_.terms != nullptr ? job_.terms->cols.need(col) > 0 : needed_ == entries.cols())
        bound = std::max(bound, of_cols[col]);
    }
    return bound;
  }

 private:
  // Negative if the members' needs cannot be met.
  Count pairs_in(const Source& entries) {
    if (job_.terms != nullptr) {
      try {
        return std::ssize(most_pairs_with_places(job_.on({&entries})).pairs);
      } catch (const Infeasible&) {
        return -1;
      }
    }
    const MaximumMatching most(entries, short_, job_.context);
    const Count pairs = entries.rows() - std::ssize(most.free_rows());
    for (Index row = 0; pairs < needed_ && row < entries.rows(); ++row) {
      if (most.col_of(row) >= 0) short_.match(row, most.col_of(row), 0);
    }
    return pairs;
  }

  const Job& job_;
  Count needed_ = 0;
  Matching short_;
};

// Thresholds that keep twice as many entries each, going by a sample of rows. The last keeps all.
Buffer<double> widening_thresholds(const Source& source) {
  const Count row_length = 1 + (source.entries() / std::max(source.rows(), 1));
  const Count rows =
      std::min<Count>(source.rows(), std::max<Count>(kSampledRows, kLeastSample / row_length));
  Buffer<double> sample;
  RowSpace space;
  for (Count k = 0; k < rows; ++k) {
    source.read(static_cast<Index>(k * source.rows() / rows), space)
        .for_each([&](Index /*col*/, double cost) { sample.push_back(cost); });
  }
  // A random graph with ln(n) entries a row is just about to have a full matching.
  const Count first = rows * 2 * std::bit_width(static_cast<std::uint32_t>(source.rows()));
  Buffer<double> thresholds;
  for (Count rank = first, done = 0; rank < std::ssize(sample);
       done = std::exchange(rank, 2 * rank)) {
    std::nth_element(sample.begin() + done, sample.begin() + rank, sample.end());
    if (thresholds.empty() || sample[rank] > thresholds.back()) thresholds.push_back(sample[rank]);
  }
  thresholds.push_back(kInfinity);
  return thresholds;
}

// For entries that are enough, while those up to `too_low` are not.
SourcePointer bisect(SourcePointer entries, double too_low, Test& are_enough, Context& context) {
  const double bound = are_enough.lower_bound(*entries);
  const std::span costs(entries->csr().costs, entries->entries());
  const double highest = extremes_of(costs).highest;
  Buffer<double> open;
  std::ranges::copy_if(costs, std::back_inserter(open), [&](double cost) {
    return cost > too_low && cost >= bound && cost < highest;
  });
  for (bool try_bound = bound > too_low; !open.empty(); try_bound = false) {
    const double threshold = try_bound ? bound : take_median(open);
    SourcePointer fewer = entries_up_to(*entries, threshold, context);
    const bool enough = are_enough(*fewer);
    if (enough) entries = std::move(fewer);
    std::erase_if(open,
                  [&](double cost) { return enough ? cost >= threshold : cost <= threshold; });
  }
  return entries;
}

// The same entries, at cost_of(row, col, cost).
template <class CostOf>
SourcePointer repriced(const Source& entries, const CostOf& cost_of, Context& context) {
  const Csr csr = entries.csr();
  CsrArrays arrays{
      {csr.starts, csr.starts + entries.rows() + 1}, {csr.cols, csr.cols + entries.entries()}, {}};
  for (Index row = 0; row < entries.rows(); ++row) {
    csr[row].for_each(
        [&](Index col, double cost) { arrays.costs.push_back(cost_of(row, col, cost)); });
    context.spend(csr[row].size + 1);
  }
  return std::make_unique<CsrSource>(entries.cols(), std::move(arrays));
}

SourcePointer bisect_remainders(const Job& job, SourcePointer entries, Test& are_enough) {
  const double worst = extremes_of(std::span(entries->csr().costs, entries->entries())).highest;
  if (entries->entries() == 0 || std::abs(worst) < kWholeCeiling) return entries;
  ExactCosts exact(job.costs);
  const auto remainder = [&](Index row, Index col, double cost) {
    return cost == worst ? exact.at(row, col).tail : -kWholeCeiling;
  };
  entries =
      bisect(repriced(*entries, remainder, job.context), -kWholeCeiling, are_enough, job.context);
  const auto rounded = [&](Index row, Index col, double /*key*/) {
    return exact.at(row, col).head;
  };
  return repriced(*entries, rounded, job.context);
}

}  // namespace

Bottleneck::Bottleneck(const Job& job) : costs_(job.costs) {
  const Buffer<double> thresholds = widening_thresholds(job.source());
  job.context.begin_stage("threshold", std::ssize(thresholds));
  kept_ = entries_up_to(job.source(), thresholds.front(), job.context);
  Test are_enough(job);
  double too_low = -kInfinity;
  for (const double* next = thresholds.data(); !are_enough(*kept_);) {
    too_low = *next++;
    if (too_low == kInfinity) return;
    kept_.reset();
    kept_ = entries_up_to(job.source(), *next, job.context);
    job.context.advance_by(1);
  }
  kept_ = bisect(std::move(kept_), too_low, are_enough, job.context);
  if (job.costs.open_remainders) {
    kept_ = bisect_remainders(job, std::move(kept_), are_enough);
    costs_.open_remainders = [this, &job] {
      ExactCosts exact(job.costs);
      const auto tail = [&](Index row, Index col, double /*cost*/) {
        return exact.at(row, col).tail;
      };
      return repriced(*kept_, tail, job.context);
    };
  }
  costs_.rounded = kept_.get();
  job.context.end_stage();
}

}  // namespace sparsekm
