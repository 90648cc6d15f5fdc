// Points on a grid have whole distances, so the answers of a tree or of rounding are proven
// exactly.
#include <cstdlib>
#include <map>
#include <string>

#include "costs/points/kd_order.h"
#include "costs/points/tree.h"
#include "costs/shortlists.h"
#include "simd/dispatch.h"
#include "tests/support/trials.h"

namespace sparsekm::tests {
namespace {

void check_clouds(Shape shape, Index dimensions, Metric metric, bool maximize) {
  Random random(dimensions);
  const auto cloud_of = [&](Index count) {
    std::vector<double> coordinates(Count{count} * dimensions);
    for (double& coordinate : coordinates) coordinate = random.below(500);
    return coordinates;
  };
  const std::vector<double> a = cloud_of(shape.rows);
  const std::vector<double> b = cloud_of(shape.cols);
  const Example example = dense(shape, [&](Count row, Count col) {
    Cost sum = 0;
    for (Index axis = 0; axis < dimensions; ++axis) {
      const auto step =
          static_cast<Cost>(a[(row * dimensions) + axis] - b[(col * dimensions) + axis]);
      sum += metric == Metric::kCityblock ? std::abs(step) : step * step;
    }
    return sum;
  });
  const PointMatrix points{a.data(), b.data(), shape.rows, shape.cols, dimensions, metric, 1};
  const Options options = asking(Method::kAuto, maximize);
  use_instruction_set("scalar");
  const Solution expected = solved(points, options);
  CHECK(fault_in(expected, example, options, 1e-12).empty());
  for (const std::string& name : instruction_sets()) {  // the default is the last
    use_instruction_set(name);
    CHECK(solved(points, options, 2).cols == expected.cols);
  }
}

TEST_CASE("points on a line") {
  for (const bool maximize : {false, true}) check_clouds({90, 90}, 1, Metric::kCityblock, maximize);
}

TEST_CASE("points with a tree") {
  check_clouds({1030, 1030}, 2, Metric::kSquaredEuclidean, false);
  check_clouds({1030, 1030}, 2, Metric::kSquaredEuclidean, true);
  check_clouds({1200, 1030}, 2, Metric::kCityblock, false);
}

TEST_CASE("a tree leaves out most entries, but none that is below the value asked for") {
  constexpr Index kCount = 3000;
  Random random(0);
  std::vector<double> places(Count{2} * kCount);
  for (double& coordinate : places) coordinate = random.below(500);
  std::vector<double> prices(kCount);
  Control control;
  Context context(control, 1);
  const Buffer<Index> order = kd_order(places.data(), all_up_to(kCount), 2, context);
  for (Index col = 0; col < kCount; ++col)
    prices[col] = (places[Count{2} * order[col]] / 2) + random.below(9);
  for (const Metric metric : {Metric::kCityblock, Metric::kEuclidean, Metric::kSquaredEuclidean}) {
    const PointMatrix points{places.data(), places.data(), kCount, kCount, 2, metric, 1};
    const TreeSource tree({points, {}, order, order}, context);
    Shortlists lists(tree, context);
    lists.scan_all(prices.data());
    Count read = 0;
    for (Index row = 0; row < kCount; row += 30) {
      const double value = prices[row] + 30;
      const auto those_below = [&](const Row& entries) {
        std::map<Index, double> found;
        entries.for_each([&](Index col, double cost) {
          if (cost + prices[col] < value) found.emplace(col, cost);
        });
        return found;
      };
      const std::map<Index, double> expected = those_below(lists.whole(row));
      const Row entries = lists.below(value, row, prices.data());
      read += entries.size;
      CHECK(those_below(entries) == expected);
    }
    CHECK(read < Count{10} * kCount);
  }
}

TEST_CASE("points that are rounded to 16 bits") {
  for (const bool maximize : {false, true}) {
    check_clouds({250, 263}, 5, Metric::kSquaredEuclidean, maximize);
    check_clouds({235, 235}, 37, Metric::kSquaredEuclidean, maximize);
  }
}

}  // namespace
}  // namespace sparsekm::tests
