// The least cost of each row: the first pass over a small problem. As in SciPy, the diagonal wins a
// tie, and otherwise the first column does.
#pragma once

#include "simd/lanes.h"

namespace sparsekm {
namespace {

// For rows too short or too few to fill a vector.
template <class T>
bool minima_one_by_one(const Scan& scan, std::ptrdiff_t row_step, std::ptrdiff_t col_step,
                       double* minima, Index* cols) {
  const auto line = line_of<T>(scan);
  bool moderate = true;
  for (Index row = 0; row < scan.rows; ++row) {
    double least = kInf;
    Index best = 0;
    for (Index col = 0; col < scan.length; ++col) {
      const double value = line.at((row * row_step) + (col * col_step));
      moderate &= value <= kExactCeiling;
      best = value < least ? col : best;
      least = lesser(value, least);
    }
    minima[row] = least;
    const Index diagonal = scan.first + row;
    cols[row] = line.at((row * row_step) + (diagonal * col_step)) == least ? diagonal : best;
  }
  return moderate;
}

// In both kernels below, the last vector of a line overlaps the one before it.
template <class T>
bool minima_along(const Scan& scan, double* minima, Index* cols) {
  using Lane = NativeLane<T>;
  constexpr int kWidth = kLanes<Lane>;
  const Index last = scan.length - kWidth;
  if (last < 0) return minima_one_by_one<T>(scan, scan.stride, 1, minima, cols);
  auto moderate = Vec<Lane>{} == 0;
  for (Index row = 0; row < scan.rows; ++row) {
    const auto line = line_of<T>(scan, row);
    const auto read = [&](Index col) {
      prefetch_at(line.costs, col + kPrefetchAhead<T>);
      const Vec<Lane> values = line.vector_at(col);
      moderate &= values <= splat<Lane>(kExactCeiling);
      return values;
    };
    Vec<Lane> least = read(last);
    Index col = 0;
    for (; col + kWidth < last; col += 2 * kWidth) {
      least = lesser(lesser(read(col), read(col + kWidth)), least);
    }
    if (col < last) least = lesser(read(col), least);
    const Lane minimum = least_lane<Lane>(least);
    const auto hits_at = [&](Index first) -> std::uint64_t {
      return bits_of(line.vector_at(first) == minimum);
    };
    std::uint64_t hits = 0;
    if (scan.length <= 64) {  // to stop at the first hit would cost more, by a wrong prediction
      for (col = 0; col < last; col += kWidth) hits |= hits_at(col) << col;
      hits |= hits_at(last) << last;
      col = 0;
    } else {
      for (col = 0; col < last && hits_at(col) == 0;) col += kWidth;
      col = lesser(col, last);
      hits = hits_at(col);
    }
    if (hits == 0) return false;  // a NaN
    minima[row] = minimum;
    cols[row] = line.at(scan.first + row) == minimum ? scan.first + row : col + lowest_bit(hits);
  }
  return bits_of(moderate) == (1U << kWidth) - 1;
}

template <class T>
bool minima_across(const Scan& scan, double* minima, Index* cols) {
  using Lane = NativeLane<T>;
  constexpr int kWidth = kLanes<Lane>;
  if (scan.rows < kWidth) return minima_one_by_one<T>(scan, 1, scan.stride, minima, cols);
  auto moderate = Vec<Lane>{} == 0;
  for (Index next = 0; next < scan.rows; next += kWidth) {
    const Index row = lesser(next, scan.rows - kWidth);
    Vec<Lane> least = splat<Lane>(kInf);
    Vec<Lane> best{};
    Vec<Lane> here{};  // a small problem's columns are exact even in float32
    for (Index col = 0; col < scan.length; ++col, here += 1) {
      const auto line = line_of<T>(scan, col);
      prefetch_at(line.costs, row + (128 / sizeof(T)));
      const Vec<Lane> values = line.vector_at(row);
      moderate &= values <= splat<Lane>(kExactCeiling);
      best = greater(values < least ? here : Vec<Lane>{}, best);
      least = lesser(values, least);
    }
    Lane found[2][kWidth];
    store(found[0], least);
    store(found[1], best);
    for (int lane = 0; lane < kWidth; ++lane) {
      minima[row + lane] = found[0][lane];
      const bool ties = line_of<T>(scan, row + lane).at(row + lane) == found[0][lane];
      cols[row + lane] = ties ? row + lane : static_cast<Index>(found[1][lane]);
    }
  }
  return bits_of(moderate) == (1U << kWidth) - 1;
}

}  // namespace
}  // namespace sparsekm
