// The numbers that solvers compute with: double, or a Fixed that never rounds.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>
#include <type_traits>

namespace sparsekm {

// A two's complement integer of 64 * Words bits, lowest word first.
template <int Words>
struct Fixed {
  static constexpr int kBits = 64 * Words;

  std::array<std::uint64_t, Words> words;

  // magnitude * 2^shift, less any bits that are shifted out.
  static constexpr Fixed of(std::uint64_t magnitude, int shift) {
    Fixed result{};
    result.add_bits(magnitude, shift);
    return result;
  }

  [[nodiscard]] constexpr bool negative() const { return words.back() >> 63 != 0; }

  friend constexpr Fixed operator+(Fixed a, const Fixed& b) { return a += b; }
  friend constexpr Fixed operator-(Fixed a, const Fixed& b) { return a -= b; }
  constexpr Fixed operator-() const { return Fixed{} - *this; }

  constexpr Fixed& operator+=(const Fixed& other) { return add<false>(other); }
  constexpr Fixed& operator-=(const Fixed& other) { return add<true>(other); }

  friend constexpr bool operator==(const Fixed&, const Fixed&) = default;
  friend constexpr std::strong_ordering operator<=>(const Fixed& a, const Fixed& b) {
    if (a.negative() != b.negative()) return b.negative() <=> a.negative();
    int word = Words - 1;
    while (word > 0 && a.words[word] == b.words[word]) --word;
    return a.words[word] <=> b.words[word];
  }

  // Sets bits that are clear so far.
  constexpr void add_bits(std::uint64_t bits, int shift) {
    const int word = shift >> 6;
    const int rest = shift & 63;
    if (word >= 0 && word < Words) words[word] |= bits << rest;
    if (rest > 0 && word >= -1 && word + 1 < Words) words[word + 1] |= bits >> (64 - rest);
  }

 private:
  template <bool Subtract>
  constexpr Fixed& add(const Fixed& other) {
    std::uint64_t carry = Subtract ? 1 : 0;
    for (int word = 0; word < Words; ++word) {
      const std::uint64_t sum = words[word] + (Subtract ? ~other.words[word] : other.words[word]);
      const std::uint64_t overflow = sum < words[word] ? 1 : 0;
      words[word] = sum + carry;
      carry = overflow | (words[word] < sum ? 1 : 0);
    }
    return *this;
  }
};

using Wide = Fixed<2>;     // any 64-bit integers, and floats of similar size
using Widest = Fixed<34>;  // any doubles

// The high bits of a Fixed that costs leave clear, for sums along paths and for bids.
inline constexpr int kHeadroom = 36;

// The exponent of the least double, in units of which every double is whole.
inline constexpr int kLeastUnit = -1074;

template <class Value>
inline constexpr bool kRounds = std::is_same_v<Value, double>;

// The cost of a forbidden pair. A Fixed one must stay out of sums.
template <class Value>
inline constexpr Value kInfinity = Value::of(1, Value::kBits - 2);
template <>
inline constexpr double kInfinity<double> = std::numeric_limits<double>::infinity();

// Hot loops skip only these, since a double's infinity takes care of itself.
template <class Value>
bool is_unaddable(const Value& cost) {
  return !kRounds<Value> && cost == kInfinity<Value>;
}

template <class Value>
Value magnitude(const Value& value) {
  return value < Value{} ? -value : value;
}

// value * 2^bits, for a value that is not negative.
inline double shifted(double value, int bits) {
  return value * std::bit_cast<double>(static_cast<std::uint64_t>(1023 + bits) << 52);
}

template <int Words>
Fixed<Words> shifted(const Fixed<Words>& value, int bits) {
  Fixed<Words> result{};
  for (int word = 0; word < Words; ++word) result.add_bits(value.words[word], (64 * word) + bits);
  return result;
}

// A finite float or an integer, as (negative ? -1 : 1) * digits * 2^exponent.
struct Digits {
  bool negative;
  std::uint64_t digits;
  int exponent;
};

template <class T>
Digits digits_of(T number) {
  if constexpr (std::is_integral_v<T>) {
    const auto bits = static_cast<std::uint64_t>(number);
    return {number < T{}, number < T{} ? 0 - bits : bits, 0};
  } else {
    constexpr std::uint64_t kUnit = std::uint64_t{1} << 52;
    const auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(number));
    const int biased = static_cast<int>(bits >> 52 & 0x7FF);
    return {number < 0, (bits % kUnit) + (biased > 0 ? kUnit : 0),
            biased > 0 ? biased - 1075 : kLeastUnit};
  }
}

// The number, counted in units of 2^unit.
template <class Value, class T>
Value to_fixed(T number, int unit) {
  const auto [negative, digits, exponent] = digits_of(number);
  const Value value = Value::of(digits, exponent - unit);
  return negative ? -value : value;
}

}  // namespace sparsekm
