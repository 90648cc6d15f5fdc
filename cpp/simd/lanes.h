// Vectors of SPARSEKM_VECTOR_BYTES bytes, or plain numbers if that is 0, for the kernel files.
//
// All of it has internal linkage, and the kernels call only plain C functions of the
// standard library, so no code built for one instruction set can be linked into another's path.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

#if SPARSEKM_VECTOR_BYTES > 0 && defined(__SSE2__)
#include <immintrin.h>
#endif

#include "simd/kernels.h"

namespace sparsekm {
namespace {

constexpr double kInf = HUGE_VAL;

#if SPARSEKM_VECTOR_BYTES > 0
template <class T>
constexpr int kLanes = SPARSEKM_VECTOR_BYTES / sizeof(T);
template <class T, int Lanes>
struct VectorOf {
  using Type [[gnu::vector_size(Lanes * sizeof(T))]] = T;
};
#else
template <class T>
constexpr int kLanes = 1;
template <class T, int Lanes>
struct VectorOf {
  using Type = T;
};
#endif

template <class T, int Lanes = kLanes<T>>
using Vec = typename VectorOf<T, Lanes>::Type;

// Without prices to add, float32 is compared at its own width.
template <class T>
using NativeLane = std::conditional_t<std::is_same_v<T, float>, float, double>;

template <class To, class From>
To same_bits(const From& from) {
  To to;
  std::memcpy(static_cast<void*>(&to), &from, sizeof(to));
  return to;
}

template <class Lane>
Vec<Lane> splat(double value) {
  return static_cast<Lane>(value) - Vec<Lane>{};
}

// The least Lane that is no lower than a value.
template <class Lane>
Lane at_least(double value) {
  if constexpr (std::is_same_v<Lane, float>) {
    if (value > 0x1p127) return HUGE_VALF;
    const auto nearest = static_cast<float>(value < -0x1p127 ? -0x1p127 : value);
    return nearest < value ? nextafterf(nearest, HUGE_VALF) : nearest;
  } else {
    return value;
  }
}

template <class V>
void store(void* place, V vector) {
  std::memcpy(place, &vector, sizeof(vector));
}

// Reads one vector of Lane from elements of any type, rounding as a cast would.
template <class Lane, class T>
Vec<Lane> load(const T* place) {
  Vec<T, kLanes<Lane>> raw;
  std::memcpy(&raw, place, sizeof(raw));
#if SPARSEKM_VECTOR_BYTES == 0
  return static_cast<Lane>(raw);
#else
  if constexpr (std::is_same_v<T, Lane>) {
    return raw;
#if SPARSEKM_VECTOR_BYTES == 32  // GCC would widen these in two halves
  } else if constexpr (std::is_same_v<T, float>) {
    return _mm256_cvtps_pd(raw);
  } else if constexpr (sizeof(T) == 4) {
    return _mm256_cvtepi32_pd(same_bits<__m128i>(raw));
#endif
#if SPARSEKM_VECTOR_BYTES == 64
  } else if constexpr (std::is_same_v<T, float>) {
    return _mm512_maskz_cvtps_pd(0xFF, raw);
  } else if constexpr (sizeof(T) == 4) {
    return _mm512_maskz_cvtepi32_pd(0xFF, same_bits<__m256i>(raw));
#else
  } else if constexpr (sizeof(T) == 8) {
    // No instruction converts these. Each half becomes the mantissa of a double, and one rounded
    // addition joins them.
    constexpr std::uint64_t kHigh = 0x4530000000000000 | (std::is_signed_v<T> ? 0x80000000 : 0);
    constexpr double kOffset = 0x1p84 + 0x1p52 + (std::is_signed_v<T> ? 0x1p63 : 0);
    const auto bits = same_bits<Vec<std::uint64_t>>(raw);
    return (same_bits<Vec<double>>((bits >> 32) ^ kHigh) - kOffset) +
           same_bits<Vec<double>>((bits & 0xFFFFFFFF) | 0x4330000000000000);
#endif
  } else {
    return __builtin_convertvector(raw, Vec<Lane>);
  }
#endif
}

// In elements. Hardware prefetching stops at each page.
template <class T>
constexpr Count kPrefetchAhead = 2048 / sizeof(T);

// The address may lie past the array, so it is formed as an integer.
template <class T>
void prefetch_at([[maybe_unused]] const T* base, [[maybe_unused]] Count offset) {
#if defined(__GNUC__) || defined(__clang__)
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(base) + (offset * sizeof(T));
  __builtin_prefetch(same_bits<const void*>(address));
#endif
}

template <class V>
V lesser(V a, V b) {
  return a < b ? a : b;
}

template <class V>
V greater(V a, V b) {
  return a > b ? a : b;
}

// A bit for each lane where the comparison held.
template <class Mask>
std::uint32_t bits_of(Mask mask) {
#if SPARSEKM_VECTOR_BYTES == 0
  return mask ? 1 : 0;
#else
  [[maybe_unused]] constexpr bool kNarrow = sizeof(mask[0]) == 4;
#if SPARSEKM_VECTOR_BYTES == 64
  const auto all = same_bits<__m512i>(mask);
  return kNarrow ? _mm512_movepi32_mask(all) : _mm512_movepi64_mask(all);
#elif SPARSEKM_VECTOR_BYTES == 32
  return kNarrow ? _mm256_movemask_ps(same_bits<__m256>(mask))
                 : _mm256_movemask_pd(same_bits<__m256d>(mask));
#elif defined(__SSE2__)
  return kNarrow ? _mm_movemask_ps(same_bits<__m128>(mask))
                 : _mm_movemask_pd(same_bits<__m128d>(mask));
#else
  std::uint32_t bits = 0;
  for (unsigned lane = 0; lane < sizeof(mask) / sizeof(mask[0]); ++lane) {
    bits |= (mask[lane] & 1U) << lane;
  }
  return bits;
#endif
#endif
}

inline int lowest_bit(std::uint64_t bits) {
#if defined(__GNUC__) || defined(__clang__)
  return __builtin_ctzll(bits);
#else
  int place = 0;
  while ((bits >> place & 1) == 0) ++place;
  return place;
#endif
}

// Combines all the lanes of a vector, half against half.
template <class Lane, int Lanes = kLanes<Lane>, class Combine>
Lane fold(Vec<Lane, Lanes> vector, Combine combine) {
  if constexpr (Lanes == 1) {
    return same_bits<Lane>(vector);
  } else {
    struct Halves {
      Vec<Lane, Lanes / 2> low, high;
    };
    const auto halves = same_bits<Halves>(vector);
    return fold<Lane, Lanes / 2>(combine(halves.low, halves.high), combine);
  }
}

template <class Lane>
Lane least_lane(Vec<Lane> vector) {
  return fold<Lane>(vector, [](auto a, auto b) { return lesser(a, b); });
}

template <class Lane>
Lane greatest_lane(Vec<Lane> vector) {
  return fold<Lane>(vector, [](auto a, auto b) { return greater(a, b); });
}

// Gathers the Extremes of the values that pass through it, all but the lowest.
template <class Lane>
class Tally {
 public:
  void add(Vec<Lane> values) {
    const Mask finite = values < splat<Lane>(kInf);
    highest_ = greater(finite ? values : Vec<Lane>{}, highest_);
    all_finite_ &= finite;
    all_numbers_ &= values == values;  // NOLINT(misc-redundant-expression)
  }

  [[nodiscard]] Extremes extremes(double lowest) const {
    constexpr std::uint32_t kAll = (1U << kLanes<Lane>)-1;
    return {lowest, greatest_lane<Lane>(highest_), bits_of(all_finite_) != kAll,
            bits_of(all_numbers_) != kAll};
  }

 private:
  using Mask = decltype(Vec<Lane>{} < Vec<Lane>{});

  Vec<Lane> highest_ = splat<Lane>(-kInf);
  Mask all_finite_ = highest_ < Vec<Lane>{};
  Mask all_numbers_ = all_finite_;
};

// The values of a line of costs: factor * cost, plus the price if it is Priced.
template <class T, bool Priced>
struct Line {
  using Lane = std::conditional_t<Priced, double, NativeLane<T>>;
  static constexpr bool kIsPriced = Priced;

  const T* costs;
  const double* prices;
  Lane factor;

  [[nodiscard]] Lane at(Count place) const {
    const Lane value = factor * static_cast<Lane>(costs[place]);
    if constexpr (Priced) return value + prices[place];
    return value;
  }

  [[nodiscard]] Vec<Lane> vector_at(Count place) const {
    const Vec<Lane> values = factor * load<Lane>(costs + place);
    if constexpr (Priced) return values + load<double>(prices + place);
    return values;
  }
};

template <class T, bool Priced = false>
Line<T, Priced> line_of(const Scan& scan, Count line = 0) {
  return {static_cast<const T*>(scan.costs) + (line * scan.stride), scan.prices,
          static_cast<typename Line<T, Priced>::Lane>(scan.factor)};
}

}  // namespace
}  // namespace sparsekm
