// The sizes of a matrix's costs, from which an arithmetic is chosen when doubles will not do.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "costs/source.h"
#include "runtime/threads.h"

namespace sparsekm {

template <class Value>
struct Survey {
  Value top{};        // the largest size
  Value runner_up{};  // the largest size below that

  void add(const Value& cost) {
    const Value size = magnitude(cost);
    if (size > runner_up && size != top) add_size(size);
  }

  void add(const Survey& other) {
    add_size(other.top);
    add_size(other.runner_up);
  }

 private:
  void add_size(const Value& size) {
    if (size != top) runner_up = std::max(runner_up, std::min(size, top));
    top = std::max(top, size);
  }
};

// The least size above 0.
struct Finest {
  double size = kInfinity<double>;

  void add(double cost) { size = std::min(size, cost == 0 ? size : std::abs(cost)); }
  void add(const Finest& other) { add(other.size); }
};

// The exponent of the lowest bit that is set in any of some doubles.
struct LowestBit {
  int exponent = std::numeric_limits<double>::max_exponent;

  void add(double cost) {
    const Digits digits = digits_of(cost);
    if (cost != 0) exponent = std::min(exponent, digits.exponent + std::countr_zero(digits.digits));
  }

  void add(const LowestBit& other) { exponent = std::min(exponent, other.exponent); }
};

// Adds every cost below `cutoff` to a Summary: one of the three above.
template <class Summary, class Value>
Summary summarise(const Source<Value>& source, const Value& cutoff, Context& context) {
  std::vector<Summary> parts(source.entries() > kEntriesPerTask ? team_size(context) : 1);
  std::vector<RowSpace<Value>> spaces(parts.size());
  const Count grain = rows_per_task(source.rows(), source.entries() * source.entry_work());
  const Context team(context.control(), static_cast<int>(parts.size()));
  parallel_for(team, source.rows(), grain, [&](Count begin, Count end, int worker) {
    Summary part = parts[worker];
    for (auto row = static_cast<Index>(begin); row < end; ++row) {
      const Row<Value> entries = source.read(row, spaces[worker]);
      for (const Value& cost : std::span(entries.costs, entries.size)) {
        if (cost < cutoff) part.add(cost);
      }
    }
    parts[worker] = part;
  });
  Summary whole;
  for (const Summary& part : parts) whole.add(part);
  return whole;
}

}  // namespace sparsekm
