// Seeded problems that are the same on every platform.
//
// Their costs are integers, so that an exact certificate exists however they are stored.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <random>
#include <vector>

#include "runtime/types.h"

namespace sparsekm::tests {

using Cost = std::int64_t;

// The standard fixes this engine's output, but not that of its distributions or its shuffle.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  Cost any() { return static_cast<Cost>(engine_()); }

  template <class Integer>
  Integer below(Integer end) {
    return static_cast<Integer>(engine_() % static_cast<std::uint64_t>(end));
  }

  std::vector<Index> permutation(Index size);

 private:
  std::mt19937_64 engine_;
};

struct Shape {
  Index rows;
  Index cols;
};

struct Entry {
  Index row;
  Index col;
  Cost cost;
};

struct Example : Shape {
  std::vector<Entry> entries;  // the allowed pairs, by row and then by column

  [[nodiscard]] std::optional<Cost> cost_at(Index row, Index col) const;
  [[nodiscard]] Example transposed() const;
  [[nodiscard]] Example without(const std::function<bool(const Entry&)>& is_forbidden) const;
};

// Every pair is allowed.
Example dense(Shape shape, const std::function<Cost(Index row, Index col)>& cost_of);
Example uniform(Random& random, Shape shape, Cost end);

// Products of a row's and a column's weights: every row wants the same few columns.
Example contested(Random& random, Shape shape);

// Some random columns for each row, and a full matching besides.
Example sparse(Random& random, Shape shape, Index degree, Cost end);

// The same in a square band, whose columns are shuffled.
Example banded(Random& random, Index size, Index degree, Cost end);

// Leaves the first `count` members of the shorter side with one partner too few.
Example starved(const Example& example, Index count);

}  // namespace sparsekm::tests
