// Kernels for an auction on costs of 16 bits.
#pragma once

#include "simd/lanes.h"

namespace sparsekm {
namespace {

// 16-bit lanes in 64-byte vectors would need an extension that the other kernels do not.
constexpr int kShortLanes =
    kLanes<std::int16_t> > kShortPadding ? kShortPadding : kLanes<std::int16_t>;
using Shorts = Vec<std::int16_t, kShortLanes>;

inline Shorts shorts_at(const std::int16_t* place) {
  Shorts loaded;
  std::memcpy(&loaded, place, sizeof(loaded));
  return loaded;
}

inline std::int16_t least_short(Shorts values) {
#if SPARSEKM_VECTOR_BYTES >= 32  // one instruction does this for unsigned lanes
  const auto all = same_bits<__m256i>(values ^ std::int16_t{kLeastShort});
  const __m128i half = _mm_min_epu16(_mm256_castsi256_si128(all), _mm256_extracti128_si256(all, 1));
  return static_cast<std::int16_t>(_mm_extract_epi16(_mm_minpos_epu16(half), 0) + kLeastShort);
#else
  return fold<std::int16_t, kShortLanes>(values, [](auto a, auto b) { return lesser(a, b); });
#endif
}

inline double shorten(const double* costs, const double* prices, Index count, double least,
                      double per_unit, std::int16_t* out) {
  constexpr double kMostUnits = -1 - kLeastShort;
  constexpr Count kWidth = kLanes<double>;
  const auto values_at = [&](Count col) {
    prefetch_at(costs, col + kPrefetchAhead<double>);
    return load<double>(costs + col) + load<double>(prices + col);
  };
  Vec<double> lowest = splat<double>(least);
  Count col = 0;
  for (; col + (2 * kWidth) <= count; col += 2 * kWidth) {
    lowest = lesser(lesser(values_at(col), values_at(col + kWidth)), lowest);
  }
  least = least_lane<double>(lowest);
  for (; col < count; ++col) least = lesser(costs[col] + prices[col], least);
  col = 0;
#if SPARSEKM_VECTOR_BYTES >= 32  // GCC would take twice as long
  const auto units_at = [&](Count first) {
    const __m256d values = _mm256_loadu_pd(costs + first) + _mm256_loadu_pd(prices + first);
    return _mm256_cvttpd_epi32(
        _mm256_min_pd((values - least) * per_unit, _mm256_set1_pd(kMostUnits)));
  };
  for (; col + 8 <= count; col += 8) {
    store(out + col,
          _mm_packs_epi32(units_at(col), units_at(col + 4)) ^ _mm_set1_epi16(kLeastShort));
  }
#endif
  for (; col < count; ++col) {
    const double units = lesser(((costs[col] + prices[col]) - least) * per_unit, kMostUnits);
    out[col] = static_cast<std::int16_t>(static_cast<std::int32_t>(units) + kLeastShort);
  }
  return least;
}

#if SPARSEKM_VECTOR_BYTES == 0
// A least value by itself is a loop that compilers turn into vectors.
inline BestShorts best_shorts(const std::int16_t* costs, const std::int16_t* prices, Index length) {
  const auto value_at = [&](Index col) {
    return static_cast<std::int16_t>(costs[col] + prices[col]);
  };
  const auto least_from = [&](Index first, Index end) {
    std::int16_t least = -1 - kLeastShort;
    for (Index col = first; col < end; ++col) least = lesser(value_at(col), least);
    return least;
  };
  const std::int16_t best = least_from(0, length);
  Index col = 0;
  while (value_at(col) != best) ++col;
  return {best, lesser(least_from(0, col), least_from(col + 1, length)), col};
}
#else
inline BestShorts best_shorts(const std::int16_t* costs, const std::int16_t* prices, Index length) {
  static constexpr std::int16_t kCols[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const auto all = [](int value) { return Shorts(Shorts{} + static_cast<std::int16_t>(value)); };
  const Shorts none = all(-1 - kLeastShort);
  Shorts best = none;
  Shorts second = none;
  Shorts best_cols{};
  Shorts cols = shorts_at(kCols);
  for (Index col = 0; col < length; col += kShortLanes, cols += all(kShortLanes)) {
    const auto values = Shorts(shorts_at(costs + col) + shorts_at(prices + col));
    best_cols = values < best ? cols : best_cols;
    second = lesser(second, greater(best, values));
    best = lesser(best, values);
  }
  const std::int16_t least = least_short(best);
  const auto is_least = best == least;
  const std::int16_t first = least_short(is_least ? best_cols : none);
  const bool is_tied = first + least_short(is_least ? Shorts(-best_cols) : none) != 0;
  const std::int16_t next = least_short(is_least ? second : best);
  return {least, is_tied ? least : next, first};
}
#endif

}  // namespace
}  // namespace sparsekm
