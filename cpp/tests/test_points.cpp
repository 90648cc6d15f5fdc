// Points on a grid have whole distances, so the answers of a tree or of rounding are proven
// exactly.
#include <cstdlib>
#include <string>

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

TEST_CASE("points that are rounded to 16 bits") {
  for (const bool maximize : {false, true}) {
    check_clouds({250, 263}, 5, Metric::kSquaredEuclidean, maximize);
    check_clouds({235, 235}, 37, Metric::kSquaredEuclidean, maximize);
  }
}

}  // namespace
}  // namespace sparsekm::tests
