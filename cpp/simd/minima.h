// Kernels that find a least value: for the first pass of small problems, and for their searches.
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
  for (; k < count; ++k) add(splat<Lane>(line.at(k)));
  return tally.extremes(least_lane<Lane>(lowest));
}

// For rows too short or too few to fill a vector.
template <class T>
bool minima_one_by_one(const Scan& scan, std::ptrdiff_t row_step, std::ptrdiff_t col_step,
                       double* minima, Index* cols) {
  const auto line = line_of<T>(scan);
  bool numbers = true;
  for (Index row = 0; row < scan.rows; ++row) {
    double least = kInf;
    Index best = 0;
    for (Index col = 0; col < scan.length; ++col) {
      const double value = line.at((row * row_step) + (col * col_step));
      numbers &= value <= kInf;
      best = value < least ? col : best;
      least = lesser(value, least);
    }
    minima[row] = least;
    cols[row] = best;
  }
  return numbers;
}

// In both kernels below, the last vector of a line overlaps the one before it.
template <class T>
bool minima_along(const Scan& scan, double* minima, Index* cols) {
  using Lane = NativeLane<T>;
  constexpr int kWidth = kLanes<Lane>;
  const Index last = scan.length - kWidth;
  if (last < 0) return minima_one_by_one<T>(scan, scan.stride, 1, minima, cols);
  auto numbers = Vec<Lane>{} == 0;
  for (Index row = 0; row < scan.rows; ++row) {
    const auto line = line_of<T>(scan, row);
    const auto read = [&](Index col) {
      prefetch_at(line.costs, col + kPrefetchAhead<T>);
      const Vec<Lane> values = line.vector_at(col);
      numbers &= values <= splat<Lane>(kInf);
      return values;
    };
    Vec<Lane> least = read(last);
    Index col = 0;
    for (; col + kWidth < last; col += 2 * kWidth) {
      least = lesser(lesser(read(col), read(col + kWidth)), least);
    }
    if (col < last) least = lesser(read(col), least);
    const Lane minimum = least_lane<Lane>(least);
    std::uint32_t hits = 0;
    for (col = 0; col < last; col += kWidth) {
      hits = bits_of(line.vector_at(col) == minimum);
      if (hits != 0) break;
    }
    if (hits == 0) {
      col = last;
      hits = bits_of(line.vector_at(last) == minimum);
    }
    if (hits == 0) return false;
    minima[row] = minimum;
    cols[row] = col + lowest_bit(hits);
  }
  return bits_of(numbers) == (1U << kWidth) - 1;
}

template <class T>
bool minima_across(const Scan& scan, double* minima, Index* cols) {
  using Lane = NativeLane<T>;
  constexpr int kWidth = kLanes<Lane>;
  if (scan.rows < kWidth) return minima_one_by_one<T>(scan, 1, scan.stride, minima, cols);
  auto numbers = Vec<Lane>{} == 0;
  for (Index next = 0; next < scan.rows; next += kWidth) {
    const Index row = lesser(next, scan.rows - kWidth);
    Vec<Lane> least = splat<Lane>(kInf);
    Vec<Lane> best{};
    Vec<Lane> here{};  // a small problem's columns are exact even in float32
    for (Index col = 0; col < scan.length; ++col, here += 1) {
      const Vec<Lane> values = line_of<T>(scan, col).vector_at(row);
      numbers &= values <= splat<Lane>(kInf);
      best = greater(values < least ? here : Vec<Lane>{}, best);
      least = lesser(values, least);
    }
    Lane found[2][kWidth];
    store(found[0], least);
    store(found[1], best);
    for (int lane = 0; lane < kWidth; ++lane) {
      minima[row + lane] = found[0][lane];
      cols[row + lane] = static_cast<Index>(found[1][lane]);
    }
  }
  return bits_of(numbers) == (1U << kWidth) - 1;
}

inline Index relax(const Relaxation& step, const double* costs, double base) {
  constexpr int kWidth = kLanes<double>;
  const auto [prices, distances, free_cols, length] = step;
  Vec<double> least = splat<double>(kInf);
  for (Index col = 0; col < length; col += kPadding) {
    Vec<double> here{};
    for (int k = 0; k < kPadding; k += kWidth) {
      const Vec<double> offer =
          base + (load<double>(costs + col + k) + load<double>(prices + col + k));
      const Vec<double> distance = lesser(offer, load<double>(distances + col + k));
      store(distances + col + k, distance);
      here = k == 0 ? distance : lesser(here, distance);
    }
    least = lesser(least, here);
  }
  const double nearest = least_lane<double>(least);

  Index first = kNone;
  for (Index word = 0; word < length; word += 64) {
    std::uint64_t hits = 0;
    for (Index col = lesser(word + 64, length) - kPadding; col >= word; col -= kPadding) {
      std::uint32_t byte = 0;
      for (int k = 0; k < kPadding; k += kWidth) {
        byte |= bits_of(load<double>(distances + col + k) == nearest) << k;
      }
      hits = hits << kPadding | byte;
    }
    if (const auto free = hits & free_cols[word / 64]; free != 0) return word + lowest_bit(free);
    const Index here = hits == 0 ? kNone : word + lowest_bit(hits);
    first = first == kNone ? here : first;
  }
  return first;
}

}  // namespace
}  // namespace sparsekm
