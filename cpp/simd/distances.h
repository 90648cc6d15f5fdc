// Distances from one point to many.
//
// Coordinates are subtracted before anything is squared, so clouds far from the origin keep their
// digits.
#pragma once

#include "simd/lanes.h"

namespace sparsekm {
namespace {

inline Vec<double> square_root(Vec<double> values) {
#if SPARSEKM_VECTOR_BYTES == 64
  return _mm512_maskz_sqrt_pd(0xFF, values);
#elif SPARSEKM_VECTOR_BYTES == 32
  return _mm256_sqrt_pd(values);
#elif SPARSEKM_VECTOR_BYTES == 16 && defined(__SSE2__)
  return _mm_sqrt_pd(values);
#elif SPARSEKM_VECTOR_BYTES == 16
  return Vec<double>{sqrt(values[0]), sqrt(values[1])};
#else
  return sqrt(values);
#endif
}

template <Metric M, class V>
V term(V difference) {
  if constexpr (M == Metric::kCityblock) return greater(difference, -difference);
  return difference * difference;
}

template <Metric M>
void distances_by(double factor, const double* point, const double* others, Index dimensions,
                  Index count, double* out) {
  constexpr int kWidth = kLanes<double>;
  constexpr int kSums = 4;  // enough to hide the latency of an addition
  Index first = 0;
  for (; first + (kSums * kWidth) <= count; first += kSums * kWidth) {
    Vec<double> sums[kSums] = {};
    for (Index axis = 0; axis < dimensions; ++axis) {
      const double* along = others + (Count{axis} * count) + first;
      for (Count v = 0; v < kSums; ++v) {
        sums[v] += term<M>(load<double>(along + (v * kWidth)) - point[axis]);
      }
    }
    for (Count v = 0; v < kSums; ++v) {
      store(out + first + (v * kWidth),
            factor * (M == Metric::kEuclidean ? square_root(sums[v]) : sums[v]));
    }
  }
  for (; first < count; ++first) {
    double sum = 0;
    for (Index axis = 0; axis < dimensions; ++axis) {
      sum += term<M>(others[(Count{axis} * count) + first] - point[axis]);
    }
    out[first] = factor * (M == Metric::kEuclidean ? sqrt(sum) : sum);
  }
}

inline void distances(Metric metric, double factor, const double* point, const double* others,
                      Index dimensions, Index count, double* out) {
  const auto kernel = metric == Metric::kEuclidean   ? distances_by<Metric::kEuclidean>
                      : metric == Metric::kCityblock ? distances_by<Metric::kCityblock>
                                                     : distances_by<Metric::kSquaredEuclidean>;
  kernel(factor, point, others, dimensions, count, out);
}

// There are as many partial sums on every instruction set, so that all of them round alike.
inline double squared_distance(const double* a, const double* b, Index dimensions,
                               const double* next) {
  constexpr int kSums = 16;
  constexpr int kWidth = kLanes<double>;
  Vec<double> sums[kSums / kWidth] = {};
  Index axis = 0;
  for (; axis + kSums <= dimensions; axis += kSums) {
    prefetch_at(next, axis);
    prefetch_at(next, axis + (kSums / 2));
    for (Count v = 0; v < kSums / kWidth; ++v) {
      const Vec<double> difference =
          load<double>(a + axis + (v * kWidth)) - load<double>(b + axis + (v * kWidth));
      sums[v] += difference * difference;
    }
  }
  for (int half = kSums / kWidth / 2; half > 0; half /= 2) {
    for (int v = 0; v < half; ++v) sums[v] += sums[v + half];
  }
  double sum = fold<double>(sums[0], [](auto low, auto high) { return low + high; });
  for (; axis < dimensions; ++axis) sum += (a[axis] - b[axis]) * (a[axis] - b[axis]);
  return sum;
}

}  // namespace
}  // namespace sparsekm
