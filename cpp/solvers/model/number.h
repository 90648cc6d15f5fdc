// Double-double arithmetic on Numbers. It is exact for integers, and carries 106 bits for floats.
#pragma once

#include <cmath>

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

inline bool operator==(const Number& a, const Number& b) {
  return a.head == b.head && a.tail == b.tail;
}

inline bool operator<(const Number& a, const Number& b) {
  return a.head < b.head || (a.head == b.head && a.tail < b.tail);
}

inline bool is_exact_integer(const Number& number) {
  return std::abs(number.head) <= kWidestInteger && number.head == std::floor(number.head) &&
         number.tail == std::floor(number.tail);
}

inline Number operator*(double factor, const Number& a) {
  const double head = factor * a.head;
  if (!std::isfinite(head)) return {head, 0};
  return exact_sum(head, std::fma(factor, a.head, -head) + (factor * a.tail));
}

}  // namespace sparsekm
