// Kernels that read a run of costs once: to measure them, or to convert them.
#pragma once

#include "simd/lanes.h"

namespace sparsekm {
namespace {

template <class T>
Extremes extremes(const void* costs, Count count, double factor) {
  using Lane = NativeLane<T>;
  const Line<T, false> line{static_cast<const T*>(costs), nullptr, static_cast<Lane>(factor)};
  Tally<Lane> tally;
  Vec<Lane> lowest = splat<Lane>(kInf);
  const auto add = [&](Vec<Lane> values) {
    tally.add(values);
    lowest = lesser(values, lowest);
  };
  Count k = 0;
  for (; k + kLanes<Lane> <= count; k += kLanes<Lane>) add(line.vector_at(k));
  if (k > 0) add(line.vector_at(count - kLanes<Lane>));  // overlaps the vector before it
  for (Count rest = k > 0 ? count : 0; rest < count; ++rest) add(splat<Lane>(line.at(rest)));
  return tally.extremes(least_lane<Lane>(lowest));
}

template <class T>
void convert(const void* stored, Count count, double factor, double* out) {
  const T* costs = static_cast<const T*>(stored);
  Count k = 0;
  for (; k + kLanes<double> <= count; k += kLanes<double>) {
    store(out + k, factor * load<double>(costs + k));
  }
  for (; k < count; ++k) out[k] = factor * static_cast<double>(costs[k]);
}

inline Grain grain(const double* costs, Count count) {
  using Bits = Vec<std::uint64_t>;
  const Vec<double> none = splat<double>(kInf);
  Vec<double> least_size = none;
  Vec<double> lowest = none;
  const auto add = [&](Vec<double> values) {
    const Vec<double> size = greater(values, -values);
    const Bits bits = same_bits<Bits>(size);
    // For a power of two this clears a bit of the exponent, and the result errs on the low side.
    const Vec<double> bit = size - same_bits<Vec<double>>(bits & (bits - 1));
    least_size = lesser(size > 0 ? size : none, least_size);
    lowest = lesser(size > 0 ? bit : none, lowest);
  };
  Count k = 0;
  for (; k + kLanes<double> <= count; k += kLanes<double>) add(load<double>(costs + k));
  for (; k < count; ++k) add(splat<double>(costs[k]));
  return {least_lane<double>(least_size), least_lane<double>(lowest)};
}

inline Index sieve(const double* costs, Index count, double threshold, Index* places) {
  constexpr Index kBlock = 32;
  Index kept = 0;
  Index first = 0;
  for (; first + kBlock <= count; first += kBlock) {
    prefetch_at(costs, first + kPrefetchAhead<double>);
    std::uint32_t above = 0;
    for (int k = 0; k < kBlock; k += kLanes<double>) {
      above |= bits_of(load<double>(costs + first + k) > threshold) << k;
    }
    for (std::uint32_t hits = ~above; hits != 0; hits &= hits - 1) {
      places[kept++] = first + lowest_bit(hits);
    }
  }
  for (; first < count; ++first) {
    places[kept] = first;
    kept += costs[first] > threshold ? 0 : 1;
  }
  return kept;
}

}  // namespace
}  // namespace sparsekm
