#include "tests/support/examples.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>

namespace sparsekm::tests {
namespace {

bool comes_before(const Entry& a, const Entry& b) {
  return std::pair(a.row, a.col) < std::pair(b.row, b.col);
}

}  // namespace

std::vector<Index> Random::permutation(Index size) {
  std::vector<Index> order(size);
  std::iota(order.begin(), order.end(), 0);
  for (Index k = 1; k < size; ++k) std::swap(order[k], order[below(k + 1)]);
  return order;
}

std::optional<Cost> Example::cost_at(Index row, Index col) const {
  const auto found = std::ranges::lower_bound(entries, Entry{row, col, 0}, comes_before);
  if (found == entries.end() || found->row != row || found->col != col) return std::nullopt;
  return found->cost;
}

Example Example::transposed() const {
  Example transpose{{cols, rows}, entries};
  for (Entry& entry : transpose.entries) std::swap(entry.row, entry.col);
  std::ranges::sort(transpose.entries, comes_before);
  return transpose;
}

Example Example::without(const std::function<bool(const Entry&)>& is_forbidden) const {
  Example rest = *this;
  std::erase_if(rest.entries, is_forbidden);
  return rest;
}

Example dense(Shape shape, const std::function<Cost(Index, Index)>& cost_of) {
  Example example{shape, {}};
  for (Index row = 0; row < shape.rows; ++row) {
    for (Index col = 0; col < shape.cols; ++col) {
      example.entries.push_back({row, col, cost_of(row, col)});
    }
  }
  return example;
}

Example uniform(Random& random, Shape shape, Cost end) {
  return dense(shape, [&](Index, Index) { return random.below(end); });
}

Example contested(Random& random, Shape shape) {
  const std::vector<Index> row_weights = random.permutation(shape.rows);
  const std::vector<Index> col_weights = random.permutation(shape.cols);
  return dense(shape, [&](Index row, Index col) {
    return Cost{row_weights[row] + 1} * (col_weights[col] + 1);
  });
}

Example sparse(Random& random, Shape shape, Index degree, Cost end) {
  const std::vector<Index> planted = random.permutation(std::max(shape.rows, shape.cols));
  Example example{shape, {}};
  for (Index row = 0; row < shape.rows; ++row) {
    std::set<Index> cols;
    if (planted[row] < shape.cols) cols.insert(planted[row]);
    for (Index k = 0; k < degree; ++k) cols.insert(random.below(shape.cols));
    for (const Index col : cols) example.entries.push_back({row, col, random.below(end)});
  }
  return example;
}

Example banded(Random& random, Index size, Index degree, Cost end) {
  constexpr Index kBreadth = 30;
  const std::vector<Index> shuffled = random.permutation(size);
  Example example{{size, size}, {}};
  for (Index row = 0; row < size; ++row) {
    std::set<Index> cols{shuffled[row]};
    for (Index k = 0; k < degree; ++k)
      cols.insert(shuffled[(row + size - kBreadth + random.below(2 * kBreadth)) % size]);
    for (const Index col : cols) example.entries.push_back({row, col, random.below(end)});
  }
  return example;
}

Example starved(const Example& example, Index count) {
  const bool is_wide = example.rows <= example.cols;
  return example.without([&](const Entry& entry) {
    const Index member = is_wide ? entry.row : entry.col;
    const Index partner = is_wide ? entry.col : entry.row;
    return member < count && partner >= count - 1;
  });
}

}  // namespace sparsekm::tests
