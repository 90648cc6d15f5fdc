// Distances between points with coordinates of 16 bits, blocked as a matrix product is.
#pragma once

#include "simd/distances.h"
#include "simd/pick_along.h"

namespace sparsekm {
namespace {

// 16-bit products in 64-byte vectors would need an extension that the other kernels do not.
constexpr int kWordLanes = kLanes<std::int32_t> > 8 ? 8 : kLanes<std::int32_t>;
using Words = Vec<std::int32_t, kWordLanes>;

// The sum of the products of the two halves of each word.
inline Words dot_halves(Words a, Words b) {
#if SPARSEKM_VECTOR_BYTES >= 32
  return same_bits<Words>(_mm256_madd_epi16(same_bits<__m256i>(a), same_bits<__m256i>(b)));
#elif SPARSEKM_VECTOR_BYTES == 16 && defined(__SSE2__)
  return same_bits<Words>(_mm_madd_epi16(same_bits<__m128i>(a), same_bits<__m128i>(b)));
#else
  return ((a << 16 >> 16) * (b << 16 >> 16)) + ((a >> 16) * (b >> 16));
#endif
}

inline void store_roots(std::uint16_t* out, Words squares) {
#if SPARSEKM_VECTOR_BYTES >= 32
  const __m256i roots =
      _mm256_cvttps_epi32(_mm256_sqrt_ps(_mm256_cvtepi32_ps(same_bits<__m256i>(squares))));
  store(out, _mm_packus_epi32(_mm256_castsi256_si128(roots), _mm256_extracti128_si256(roots, 1)));
#else
  std::int32_t each[kWordLanes];
  store(each, squares);
  for (int k = 0; k < kWordLanes; ++k)
    out[k] = static_cast<std::uint16_t>(sqrtf(static_cast<float>(each[k])));
#endif
}

// Two vectors of columns for each row, which just fills the registers.
template <int Rows>
void measure_tile(const RoundedScan& scan, Count row, Count col, std::uint16_t* out) {
  const Count words = scan.words;
  const std::int32_t* rows = scan.rows + (row * words);
  const std::int32_t* cols =
      scan.cols + ((col - (col % kRoundedCols)) * words) + (col % kRoundedCols);
  const auto words_at = [](const std::int32_t* place) {
    Words loaded;
    std::memcpy(&loaded, place, sizeof(loaded));
    return loaded;
  };
  Words left[Rows];  // unless its loops are unrolled, GCC keeps these in memory
  Words right[Rows];
#pragma GCC unroll 6
  for (Count r = 0; r < Rows; ++r) left[r] = right[r] = Words{};
  // Each tile fetches its share of the next columns.
  const std::int32_t* these = cols;
  const Count share = (kRoundedCols + (row / kRoundedRows * 2)) * words;
  for (Count k = 0; k < words; ++k, cols += kRoundedCols) {
    prefetch_at(these, share + (2 * k));
    const Words first = words_at(cols);
    const Words second = words_at(cols + kWordLanes);
    for (Count r = 0; r < Rows; ++r) {
      const Words word = rows[(r * words) + k] - Words{};
      left[r] += dot_halves(word, first);
      right[r] += dot_halves(word, second);
    }
  }
#pragma GCC unroll 6
  for (Count r = 0; r < Rows; ++r) {
    std::uint16_t* place = out + ((row + r) * scan.col_count) + col;
    const std::int32_t norm = scan.row_norms[row + r];
    store_roots(place, (norm + words_at(scan.col_norms + col)) - (2 * left[r]));
    store_roots(place + kWordLanes,
                (norm + words_at(scan.col_norms + col + kWordLanes)) - (2 * right[r]));
  }
}

inline void rounded_distances(const RoundedScan& scan, std::uint16_t* out) {
  for (Count col = 0; col < scan.col_count; col += Count{2} * kWordLanes) {
    Count row = 0;
    for (; row + kRoundedRows <= scan.row_count; row += kRoundedRows)
      measure_tile<kRoundedRows>(scan, row, col, out);
    for (; row < scan.row_count; ++row) measure_tile<1>(scan, row, col, out);
  }
}

// The moves are summed as integers, rounded up, which lets the compiler use vectors of any width.
inline double round_point(const double* point, const double* centre, Index dimensions, double scale,
                          std::int32_t* words, Count stride, std::int32_t& squared_norm) {
  constexpr double kRounder = 0x1.8p52;
  constexpr double kMoveUnits = 4096;  // in a squared step
  constexpr Index kBlock = 128;
  std::int32_t norm = 0;
  std::int32_t moves = 0;
  for (Index first = 0; first < dimensions; first += kBlock) {
    const Index count = lesser(kBlock, dimensions - first);
    std::int32_t steps[kBlock + 1];
    for (Index k = 0; k < count; ++k) {
      const double exact = (point[first + k] - centre[first + k]) * scale;
      const double rounded = (exact + kRounder) - kRounder;
      steps[k] = static_cast<std::int32_t>(rounded);
      norm += steps[k] * steps[k];
      moves += 1 + static_cast<std::int32_t>(kMoveUnits * (exact - rounded) * (exact - rounded));
    }
    steps[count] = 0;
    for (Index k = 0; k < count; k += 2, words += stride)
      *words = (steps[k + 1] * 65536) | (steps[k] & 0xFFFF);
  }
  squared_norm = norm;
  return sqrt(moves / kMoveUnits);
}

// A Line of the costs that some rounded distances stand for.
template <bool Priced>
struct RoundedLine {
  using Lane = double;
  static constexpr bool kIsPriced = Priced;

  const std::uint16_t* costs;
  const double* prices;
  Parabola curve;

  template <class V>
  [[nodiscard]] V cost_of(V distance) const {
    return (((curve.bend * distance) + curve.slope) * distance) + curve.start;
  }

  [[nodiscard]] double at(Count place) const {
    const double cost = cost_of(static_cast<double>(costs[place]));
    if constexpr (Priced) return cost + prices[place];
    return cost;
  }

  [[nodiscard]] Vec<double> vector_at(Count place) const {
#if SPARSEKM_VECTOR_BYTES == 32  // GCC would widen in several steps
    const Vec<double> cost =
        cost_of(_mm256_cvtepi32_pd(_mm_cvtepu16_epi32(_mm_loadu_si64(costs + place))));
#else
    const Vec<double> cost = cost_of(load<double>(costs + place));
#endif
    if constexpr (Priced) return cost + load<double>(prices + place);
    return cost;
  }
};

inline Extremes pick_rounded(const Scan& scan, const Parabola& curve, Picks& picks, double* work) {
  const auto* distances = static_cast<const std::uint16_t*>(scan.costs);
  return scan.prices == nullptr
             ? AlongPicker(scan, RoundedLine<false>{distances, nullptr, curve}, work).pick(picks)
             : AlongPicker(scan, RoundedLine<true>{distances, scan.prices, curve}, work)
                   .pick(picks);
}

}  // namespace
}  // namespace sparsekm
