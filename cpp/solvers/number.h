// Arithmetic on Numbers. It is exact for integers, and carries 106 bits for floats.
#pragma once

#include <cmath>

#include "costs/value.h"
#include "solvers/options.h"

namespace sparsekm {

// Knuth's error-free sum.
inline Number exact_sum(double a, double b) {
  const double head = a + b;
  const double from_b = head - a;
  return {head, std::isfinite(head) ? (a - (head - from_b)) + (b - from_b) : 0};
}

inline Number operator+(const Number& a, const Number& b) {
  const Number heads = exact_sum(a.head, b.head);
  return exact_sum(heads.head, heads.tail + (a.tail + b.tail));
}

inline Number operator-(const Number& a) { return {0 - a.head, 0 - a.tail}; }
inline Number operator-(const Number& a, const Number& b) { return a + -b; }

inline Number operator*(double factor, const Number& a) {
  const double head = factor * a.head;
  if (!std::isfinite(head)) return {head, 0};
  return exact_sum(head, std::fma(factor, a.head, -head) + (factor * a.tail));
}

// What a value stands for, if 1 stands for 2^unit.
inline Number to_number(double value, int unit) {
  return {unit == 0 ? value : std::ldexp(value, unit), 0};
}

template <int Words>
Number to_number(const Fixed<Words>& value, int unit) {
  const Fixed<Words> size = magnitude(value);
  Number sum;
  for (int half = (2 * Words) - 1; half >= 0; --half) {
    const auto bits = static_cast<std::uint32_t>(size.words[half / 2] >> (half % 2 * 32));
    if (bits != 0) sum = sum + Number{std::ldexp(bits, (32 * half) + unit), 0};
  }
  return value.negative() ? -sum : sum;
}

}  // namespace sparsekm
