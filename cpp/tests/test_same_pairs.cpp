// Among tied optima, the choice depends on neither the instruction set, the threads nor the
// platform.
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <string>

#include "simd/dispatch.h"
#include "solvers/batch.h"
#include "tests/support/trials.h"

namespace sparsekm::tests {
namespace {

struct Trial {
  Example example;
  Storage storage;
  Method method = Method::kAuto;
};

bool has_same_pairs(const Solution& a, const Solution& b) {
  return a.rows == b.rows && a.cols == b.cols;
}

struct RestoresInstructionSet {
  ~RestoresInstructionSet() { use_instruction_set(instruction_sets().back()); }
};

TEST_CASE_FIXTURE(RestoresInstructionSet, "every instruction set gives the same pairs") {
  Random random(1);
  const std::vector<Trial> trials{
      {uniform(random, {37, 37}, 20), kDoubles},
      {uniform(random, {61, 67}, 20), kDoubles, Method::kKm},
      {uniform(random, {171, 183}, 50), {Layout::kByRows, Scalar::kInt32}},
      {uniform(random, {171, 183}, 50), {Layout::kByCols, Scalar::kFloat32}},
      {contested(random, {203, 203}), kIntegers},
      {sparse(random, {150, 150}, 60, 20), kSparseDoubles}};
  for (const Trial& trial : trials) {
    for (const Options& goal : goals(10, trial.method)) {
      use_instruction_set("scalar");
      const Solution expected = certified(trial.example, trial.storage, goal);
      const Stored stored(trial.example, trial.storage, goal.maximize);
      for (const std::string& name : instruction_sets()) {
        CAPTURE(name);
        use_instruction_set(name);
        CHECK(has_same_pairs(solved(stored.matrix(), goal), expected));
      }
    }
  }
}

TEST_CASE("any number of threads gives the same pairs") {
  Random random(2);
  const std::vector<Trial> trials{
      {uniform(random, {600, 600}, 200), kIntegers},
      {contested(random, {400, 400}), kIntegers},
      {banded(random, 33'000, 5, 1000), kSparseIntegers},
      {sparse(random, {3000, 3000}, 4, 9), kSparseIntegers, Method::kSpkm},
      {sparse(random, {300, 300}, 4, 9), kSparseIntegers, Method::kPkm}};
  for (const Trial& trial : trials) {
    Options options = asking(trial.method);
    options.blocks = trial.method == Method::kAuto ? 0 : 6;
    const Solution expected = certified(trial.example, trial.storage, options);
    const Stored stored(trial.example, trial.storage);
    for (const int threads : {2, 5}) {
      CHECK(has_same_pairs(solved(stored.matrix(), options, threads), expected));
    }
  }
}

TEST_CASE("a batch on several threads gives the pairs of single solves") {
  Random random(3);
  std::vector<Stored> stored;
  std::vector<Matrix> problems;
  std::vector<Solution> expected;
  for (Index size = 1; size <= 100; ++size) {
    const Example example = uniform(random, {size, 50}, 20);
    problems.push_back(stored.emplace_back(example, kIntegers).matrix());
    expected.push_back(certified(example, kIntegers));
  }
  Control control;
  Context context(control, 3);
  CHECK(std::ranges::equal(solve_batch(problems, {}, {}, context), expected, has_same_pairs));
}

void list_pairs(const std::string& name, const Matrix& matrix, const std::vector<Options>& asked) {
  for (std::size_t goal = 0; goal < asked.size(); ++goal) {
    const Solution solution = solved(matrix, asked[goal], 2);
    CHECK(solution.optimal);
    std::uint64_t digest = 0;
    for (const auto* members : {&solution.rows, &solution.cols}) {
      for (const Index member : *members) digest = (digest * 1'000'003) + member;
    }
    std::cout << "pairs: " << name << ", goal " << goal << ": " << digest << '\n';
  }
}

// Tenths make ties that rounding decides, so a platform that rounds otherwise will differ.
std::vector<double> tenths(Random& random, int count) {
  std::vector<double> values(count);
  for (double& value : values) value = random.below(30) / 10.0;
  return values;
}

// It runs only when asked for. .ci/run compares what it prints on each platform.
TEST_CASE("list the pairs of problems with many ties" * doctest::skip()) {
  std::cout << "kernels: " << kernels().name << '\n';
  Random random(4);
  for (const Index side : {7, 60, 330}) {
    const std::string size = " of " + std::to_string(side);
    const Shape wide{side, side + 9};
    const Example dense = uniform(random, wide, 20);
    const Example few = sparse(random, wide, 5, 20);
    for (const Method method : kMethods) {
      const std::string how = size + " by method " + std::to_string(static_cast<int>(method));
      list_pairs("dense" + how, Stored(dense, kIntegers).matrix(), goals(10, method));
      list_pairs("sparse" + how, Stored(few, kSparseDoubles).matrix(), goals(10, method));
    }
    const std::array<double, 1> seats{3};
    std::vector<Options> with_seats = goals(10);
    for (Options& goal : with_seats) goal.col_capacity.values = seats;
    list_pairs("seats" + size, Stored(contested(random, {3 * side, side}), kIntegers).matrix(),
               with_seats);
    const Stored products(contested(random, {side, side}), {Layout::kByCols, Scalar::kFloat32});
    list_pairs("products" + size, products.matrix(), goals(side));

    const std::vector<double> costs = tenths(random, side * side);
    list_pairs("tenths" + size, DenseMatrix{costs.data(), Scalar::kFloat64, side, side, side, 1},
               goals(1));
    for (const Index dimensions : {2, 24}) {
      const std::vector<double> a = tenths(random, side * dimensions);
      const std::vector<double> b = tenths(random, side * dimensions);
      for (const Metric metric :
           {Metric::kEuclidean, Metric::kSquaredEuclidean, Metric::kCityblock}) {
        list_pairs("points" + size + " in " + std::to_string(dimensions) +
                       " dimensions by metric " + std::to_string(static_cast<int>(metric)),
                   PointMatrix{a.data(), b.data(), side, side, dimensions, metric, 1},
                   goals(dimensions));
      }
    }
  }
  constexpr Index kTreeRows = 1100;
  const std::vector<double> a = tenths(random, 2 * kTreeRows);
  const std::vector<double> b = tenths(random, 2 * kTreeRows);
  list_pairs("points with a tree",
             PointMatrix{a.data(), b.data(), kTreeRows, kTreeRows, 2, Metric::kEuclidean, 1},
             {Options{}});
}

}  // namespace
}  // namespace sparsekm::tests
