// A source, with what it takes to know its costs exactly.
#pragma once

#include <functional>
#include <span>

#include "costs/source.h"

namespace sparsekm {

// Doubles hold every integer below this.
inline constexpr double kWholeCeiling = 0x1p53;

struct Costs {
  const Source* rounded;
  bool integers = false;

  // For 64-bit integers, opens a source of what rounding to doubles has left out of each cost.
  std::function<SourcePointer()> open_remainders = nullptr;
};

// Some rows and columns, perhaps to be transposed.
struct Selection {
  std::span<const Index> rows;
  std::span<const Index> cols;
  bool transposed = false;
};

// Their costs. The whole and the lists must outlive it.
class Part : public Selection {
 public:
  Part(const Costs& whole, std::span<const Index> some_rows, std::span<const Index> some_cols,
       bool transpose, Context& context)
      : Selection{some_rows, some_cols, transpose},
        source_(cut_from(*whole.rounded, context)),
        costs_{source_.get(), whole.integers} {
    if (!whole.open_remainders) return;
    costs_.open_remainders = [&] { return cut_from(*whole.open_remainders(), context); };
  }
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;

  [[nodiscard]] const Costs& costs() const { return costs_; }

 private:
  SourcePointer cut_from(const Source& whole, Context& context) const {
    SourcePointer part = whole.subset(rows, cols, context);
    return transposed ? part->flipped(context) : std::move(part);
  }

  SourcePointer source_;
  Costs costs_;
};

}  // namespace sparsekm
