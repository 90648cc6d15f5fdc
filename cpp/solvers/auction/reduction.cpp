#include "solvers/auction/reduction.h"

#include <algorithm>

namespace sparsekm {

namespace {

// Above this many, the columns outgrow a core's cache, and are prefetched.
constexpr Index kManyCols = 1 << 17;
constexpr Count kEntriesAhead = 64;
constexpr Index kRowsAhead = 8;

template <bool Prefetches>
void lower_to_least(const Index* cols, const double* costs, Count count, double* least) {
#pragma GCC unroll 4
  for (Count k = 0; k < count; ++k) {
    if (Prefetches) prefetch(least + cols[k + kEntriesAhead]);
    least[cols[k]] = std::min(costs[k], least[cols[k]]);
  }
}

void find_least_costs(const State& state, double* least) {
  const Source& source = state.source();
  const Csr csr = source.csr();
  if (csr.starts == nullptr) {
    RowSpace space;
    for (Index row = 0; row < state.rows(); ++row) {
      const Row entries = source.read(row, space);
      lower_to_least<false>(entries.cols, entries.costs, entries.size, least);
      state.context->spend(entries.size + 1);
    }
    return;
  }
  // All the rows are one run, since the end of each could not be predicted.
  const Count end = csr.starts[state.rows()];
  for (Count first = csr.starts[0]; first < end; first += kEntriesPerTask) {
    const Count count = std::min(kEntriesPerTask, end - first);
    const bool prefetches = state.cols() > kManyCols && first + count + kEntriesAhead <= end;
    const auto lower = prefetches ? lower_to_least<true> : lower_to_least<false>;
    lower(csr.cols + first, csr.costs + first, count, least);
    state.context->spend(count);
  }
}

}  // namespace

void reduce_columns(State& state) {
  double* least = state.prices.data();
  std::ranges::fill(state.prices, kInfinity);
  find_least_costs(state, least);
  RowSpace space;
  const Csr csr = state.source().csr();
  const Index rows = state.rows();
  const bool prefetches = csr.starts != nullptr && state.cols() > kManyCols;
  for (Index row = 0; row < rows; ++row) {
    const Row entries = csr.starts != nullptr ? csr[row] : state.source().read(row, space);
    if (prefetches && row + kRowsAhead < rows) {
      const Row next = csr[row + kRowsAhead];
      for (Index k = 0; k < next.size; ++k) prefetch(least + next.cols[k]);
    }
    for (Index k = 0; k < entries.size; ++k) {
      const Index col = entries.cols[k];
      if (entries.costs[k] > least[col] || state.row_of_col[col] != kNone) continue;
      state.match(row, col, entries.costs[k]);
      break;
    }
    state.context->spend(entries.size + 1);
  }
  for (Index col = 0; col < state.cols(); ++col) {
    if (least[col] == kInfinity) throw Infeasible({}, {col});
    state.prices[col] = -least[col];
  }
}

namespace {

// How far the price of each of some columns of a dense source can fall before a row prefers it.
Buffer<double> discounts_of(const State& state, std::span<const Index> cols) {
  const auto part = state.source().subset(all_up_to(state.rows()), cols, *state.context);
  Buffer<double> discounts(cols.size(), kInfinity);
  RowSpace space;
  for (Index row = 0; row < state.rows(); ++row) {
    const double label = state.is_free(row) ? state.least_listed(row) : state.label(row);
    const double* costs = part->read(row, space).costs;
    for (std::size_t k = 0; k < cols.size(); ++k) {
      discounts[k] = std::min(discounts[k], costs[k] - label);
    }
    state.context->spend(std::ssize(cols));
  }
  for (std::size_t k = 0; k < cols.size(); ++k) {
    if (discounts[k] == kInfinity) throw Infeasible({}, {cols[k]});
    discounts[k] = std::max(0.0, discounts[k] + state.prices[cols[k]]);
  }
  return discounts;
}

}  // namespace

bool discount_free_cols(State& state, double enough) {
  constexpr std::size_t kSample = 16;
  const Buffer<Index> free = interleaved(
      all_where(state.cols(), [&](Index col) { return state.row_of_col[col] == kNone; }));
  const Buffer<double> sample =
      discounts_of(state, std::span(free).first(std::min(kSample, free.size())));
  const auto large =
      std::ranges::count_if(sample, [&](double discount) { return discount > enough; });
  if (4 * large <= std::ssize(sample)) return false;

  Buffer<Index> cols = free;
  std::ranges::sort(cols);
  const Buffer<double> discounts = discounts_of(state, cols);
  state.note_peak();
  for (std::size_t k = 0; k < cols.size(); ++k) {
    state.prices[cols[k]] -= discounts[k];
  }
  state.lists.scan_all(state.prices.data());
  return true;
}

}  // namespace sparsekm
