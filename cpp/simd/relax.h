// Kernels for a search over whole rows.
#pragma once

#include <limits>

#include "simd/lanes.h"

namespace sparsekm {
namespace {

constexpr Index kWordCols = 64;  // the columns in one word of a bit set

// A settled column's distance is NaN, which `lesser` keeps as its second argument and passes over
// as its first. This writes a whole vector, since the next step would stall on a narrower write.
inline void settle(double* distances, Index col) {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  static constexpr double kOneNan[] = {0, 0, 0, 0, 0, 0, 0, kNan, 0, 0, 0, 0, 0, 0, 0};
  const Index lane = col & (kLanes<double> - 1);
  double* vector = distances + (col - lane);
  store(vector, load<double>(vector) + load<double>(kOneNan + 7 - lane));
}

// A bit for each column from `first` to `end` that is at this distance.
inline std::uint64_t cols_at(const double* distances, Index first, Index end, double distance) {
  std::uint64_t hits = 0;
  for (Index col = end - kPadding; col >= first; col -= kPadding) {
    std::uint32_t byte = 0;
    for (int k = 0; k < kPadding; k += kLanes<double>) {
      byte |= bits_of(load<double>(distances + col + k) == distance) << k;
    }
    hits = hits << kPadding | byte;
  }
  return hits;
}

// A step over a short row waits on its own latency, so this keeps the distances in registers.
template <bool First, int Length>
Nearest relax_short(const Relaxation& cols, const double* costs, double base, double label) {
  constexpr int kWidth = kLanes<double>;
  constexpr int kVectors = Length / kWidth;
  double* const stored = cols.distances;
  const double* const prices = cols.prices;
  const std::uint64_t free_cols = cols.free_cols[0];
  Vec<double> distances[kVectors];
  Vec<double> least[2] = {splat<double>(kInf), splat<double>(kInf)};
  for (int k = 0; k < kVectors; ++k) {
    const int col = k * kWidth;
    distances[k] = base + ((load<double>(costs + col) + load<double>(prices + col)) - label);
    if constexpr (!First) distances[k] = lesser(distances[k], load<double>(stored + col));
    store(stored + col, distances[k]);
    least[k % 2] = lesser(distances[k], least[k % 2]);
  }
  const double nearest = least_lane<double>(lesser(least[0], least[1]));
  if (nearest == kInf) return {nearest, kNone};
  std::uint64_t hits = 0;
  for (int k = 0; k < kVectors; ++k)
    hits |= std::uint64_t{bits_of(distances[k] == nearest)} << (k * kWidth);
  if (const std::uint64_t free = hits & free_cols; free != 0) return {nearest, lowest_bit(free)};
  const Index col = lowest_bit(hits);
  settle(stored, col);
  return {nearest, col};
}

template <bool First>
Nearest relax(const Relaxation& cols, const double* costs, double base, double label) {
  if (cols.length == 8) return relax_short<First, 8>(cols, costs, base, label);
  if (cols.length == 16) return relax_short<First, 16>(cols, costs, base, label);
  if (cols.length == 24) return relax_short<First, 24>(cols, costs, base, label);
  if (cols.length == 32) return relax_short<First, 32>(cols, costs, base, label);
  constexpr int kWidth = kLanes<double>;
  const auto [prices, distances, block_minima, free_cols, length] = cols;
  const auto relax_block = [&](Index first, Index end) {
    Vec<double> least[2] = {splat<double>(kInf), splat<double>(kInf)};
    for (Index col = first; col < end; col += kPadding) {
      for (int k = 0; k < kPadding; k += kWidth) {
        Vec<double> distance =
            base + ((load<double>(costs + col + k) + load<double>(prices + col + k)) - label);
        if constexpr (!First) distance = lesser(distance, load<double>(distances + col + k));
        store(distances + col + k, distance);
        least[k / kWidth % 2] = lesser(distance, least[k / kWidth % 2]);
      }
    }
    return lesser(least[0], least[1]);
  };

  if (length <= kWordCols) {
    const double nearest = least_lane<double>(relax_block(0, length));
    if (nearest == kInf) return {nearest, kNone};
    const std::uint64_t hits = cols_at(distances, 0, length, nearest);
    const std::uint64_t free = hits & free_cols[0];
    const Index col = lowest_bit(free != 0 ? free : hits);
    settle(distances, col);
    return {nearest, col};
  }

  Vec<double> least = splat<double>(kInf);
  for (Index first = 0; first < length; first += kWordCols) {
    const Vec<double> here = relax_block(first, lesser(first + kWordCols, length));
    store(block_minima + (Count{first} / kWordCols * kWidth), here);
    least = lesser(least, here);
  }
  const double nearest = least_lane<double>(least);
  if (nearest == kInf) return {nearest, kNone};
  Index col = kNone;
  for (Index first = 0; first < length; first += kWordCols) {
    const Count block = first / kWordCols;
    if (bits_of(load<double>(block_minima + (block * kWidth)) == nearest) == 0) continue;
    const std::uint64_t hits =
        cols_at(distances, first, lesser(first + kWordCols, length), nearest);
    if (const std::uint64_t free = hits & free_cols[block]; free != 0) {
      col = first + lowest_bit(free);
      break;
    }
    if (col == kNone) col = first + lowest_bit(hits);
  }
  settle(distances, col);
  return {nearest, col};
}

inline double least_value(const double* costs, const double* prices, Index length) {
  Vec<double> least = splat<double>(kInf);
  for (Index col = 0; col < length; col += kPadding) {
    Vec<double> here{};
    for (int k = 0; k < kPadding; k += kLanes<double>) {
      const Vec<double> value = load<double>(costs + col + k) + load<double>(prices + col + k);
      here = k == 0 ? value : lesser(here, value);
    }
    least = lesser(least, here);
  }
  return least_lane<double>(least);
}

inline NearCols near_cols(const double* costs, const double* prices, Index length, double label,
                          double margin, double rounding) {
  std::uint64_t cols = 0;
  Vec<double> least = splat<double>(kInf);
  for (Index col = 0; col < length; col += kLanes<double>) {
    const Vec<double> reduced = (load<double>(costs + col) + load<double>(prices + col)) - label;
    cols |= std::uint64_t{bits_of(reduced <= margin)} << col;
    least = lesser(reduced, least);
  }
  return {cols, bits_of(least < -rounding) != 0};
}

}  // namespace
}  // namespace sparsekm
