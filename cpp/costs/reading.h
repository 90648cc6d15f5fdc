// How the caller's costs become the values that a solver minimises.
#pragma once

#include <cmath>
#include <type_traits>

#include "costs/value.h"
#include "runtime/types.h"

namespace sparsekm {

struct Reading {
  double sign = 1;  // -1 to maximise
  int unit = 0;     // a value of 1 stands for 2^unit

  // Floats at or above this, after the sign, are read as forbidden.
  double cutoff = kInfinity<double>;

  // A cost of plus or minus `big` is read as plus or minus `stand_in`, which is small enough to
  // leave the other costs their digits, and large enough to outweigh them all.
  double big = 0;
  double stand_in = 0;

  // Whether the sign is all there is to it, as the vector kernels need.
  [[nodiscard]] bool is_plain() const {
    return unit == 0 && big == 0 && cutoff == kInfinity<double>;
  }

  [[nodiscard]] double with_stand_in(double value) const {
    const double replaced = std::copysign(stand_in, value);
    return std::abs(value) == big ? replaced : value;
  }

  template <class Value, class T>
  [[nodiscard]] Value value_of(T cost) const {
    if (std::is_floating_point_v<T> && sign * static_cast<double>(cost) >= cutoff) {
      return kInfinity<Value>;
    }
    return uncut_value_of<Value>(cost);
  }

  template <class Value, class T>
  [[nodiscard]] Value uncut_value_of(T cost) const {
    if constexpr (kRounds<Value>) {
      const double value = sign * static_cast<double>(cost);
      return unit == 0 ? with_stand_in(value) : std::ldexp(value, -unit);
    } else {
      const auto value = to_fixed<Value>(cost, unit);
      return sign < 0 ? -value : value;
    }
  }

  // Fills `values` with those of cost_at(0) ... cost_at(count - 1).
  template <class Value, class CostAt>
  void convert(Index count, const CostAt& cost_at, Value* values) const {
    const Reading reading = *this;  // cannot alias `values`, so the loops vectorise
    if constexpr (kRounds<Value>) {
      if (is_plain()) {
        for (Index k = 0; k < count; ++k)
          values[k] = reading.sign * static_cast<double>(cost_at(k));
        return;
      }
      if (unit == 0) {
        for (Index k = 0; k < count; ++k) {
          const double value = reading.sign * static_cast<double>(cost_at(k));
          const double kept = reading.with_stand_in(value);
          values[k] = std::is_integral_v<decltype(cost_at(k))> || value < reading.cutoff
                          ? kept
                          : kInfinity<double>;
        }
        return;
      }
    }
    for (Index k = 0; k < count; ++k) values[k] = reading.value_of<Value>(cost_at(k));
  }
};

}  // namespace sparsekm
