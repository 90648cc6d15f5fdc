// Shortest augmenting paths over whole rows, one vector kernel call a step.
#include "solvers/small.h"

#include <algorithm>
#include <vector>

#include "costs/reading.h"
#include "costs/survey.h"
#include "simd/dispatch.h"
#include "solvers/blur.h"
#include "solvers/report.h"
#include "solvers/state.h"

namespace sparsekm {
namespace {

// Beyond these, shortlists and price scaling win on the harder kinds of cost.
// Ties overflow shortlists and keep searches short, so tied problems may be larger.
constexpr Index kMostUntiedRows = 160;
constexpr Index kMostRows = 512;
constexpr Index kMostCols = 4096;
constexpr Count kMostUntiedEntries = 1 << 16;
constexpr Count kMostEntries = 1 << 18;
constexpr Count kMostWork = 1 << 22;  // entries; this solver does not poll, and scaling would win
constexpr Index kShortRow = 64;
constexpr double kInf = kInfinity<double>;

class SmallSolver {
 public:
  bool solve(const DenseMatrix& matrix, const Options& options, Solution& solution) {
    const bool transposed = matrix.is_best_transposed();
    matrix_ = transposed ? matrix.transposed() : matrix;
    if (matrix_.rows == 0 || matrix_.rows > kMostRows || matrix_.cols > kMostCols) return false;
    const Count entries = Count{matrix_.rows} * matrix_.cols;
    if (entries > kMostEntries) return false;
    if (matrix_.col_stride != 1 && matrix_.row_stride != 1) return false;
    reset(options);
    if ((matrix_.rows > kMostUntiedRows || entries > kMostUntiedEntries) && !looks_tied())
      return false;
    if (!match_greedily() || !search_free_rows() || !can_trust(options)) return false;
    write(transposed, options, solution);
    return true;
  }

 private:
  // A row of the search's tree, and the column that was nearest once it had been added.
  struct Step {
    const double* costs;
    double base;
    Index row;
    Index col;
    double distance;
    double price;
  };

  void reset(const Options& options) {
    sign_ = options.maximize ? -1 : 1;
    limit_ = options.cost_limit ? sign_ * options.cost_limit->head : kInf;
    ceiling_ = ceiling_for(is_integer(matrix_.type), options);
    padded_ = (matrix_.cols + kPadding - 1) / kPadding * kPadding;
    kernels_ = matrix_.cols <= kShortRow ? &kernels_for_short_rows() : &kernels();
    peak_price_ = 0;
    counters_ = {.row_scans = matrix_.rows};
    std::fill_n(row_of_col_, matrix_.cols, kNone);
    std::fill_n(prices_, matrix_.cols, 0);
  }

  [[nodiscard]] double cost_at(Index row, Index col) const {
    return sign_ * with_type(matrix_.type, [&]<class T>(T) {
             const std::ptrdiff_t place = (row * matrix_.row_stride) + (col * matrix_.col_stride);
             return static_cast<double>(static_cast<const T*>(matrix_.costs)[place]);
           });
  }

  // Gives each of the first `rows` rows its best entry, taken or not. False if there is a NaN.
  bool find_minima(Index rows) {
    const bool along = matrix_.col_stride == 1;
    const std::ptrdiff_t stride = along ? matrix_.row_stride : matrix_.col_stride;
    const Scan scan{matrix_.costs, matrix_.cols, rows, stride, sign_, nullptr, 0, 1, 1};
    const TypedKernels& kernels = kernels_->typed[static_cast<int>(matrix_.type)];
    return (along ? kernels.minima_along : kernels.minima_across)(scan, cost_of_row_, col_of_row_);
  }

  // Whether most of a sample of rows have the same least cost as another.
  bool looks_tied() {
    const std::span minima(cost_of_row_, std::min(matrix_.rows, 24));
    if (!find_minima(static_cast<Index>(minima.size()))) return false;
    std::ranges::sort(minima);
    const auto distinct = std::unique(minima.begin(), minima.end()) - minima.begin();
    return 2 * distinct < std::ssize(minima);
  }

  // Each row keeps its best column if that is free. As in SciPy, ties go to the diagonal.
  bool match_greedily() {
    if (!find_minima(matrix_.rows)) return false;
    free_rows_ = 0;
    for (Index row = 0; row < matrix_.rows; ++row) {
      const double least = cost_of_row_[row] = std::min(cost_of_row_[row], limit_);
      if (std::abs(least) > ceiling_) return false;
      if (least == limit_) {
        col_of_row_[row] = kExit;
        continue;
      }
      const Index col = cost_at(row, row) == least ? row : col_of_row_[row];
      // All ones if the column is free. A branch could not be predicted.
      const Index free = row_of_col_[col] >> 31;
      col_of_row_[row] = col | ~free;
      row_of_col_[col] &= row | ~free;
      roots_[free_rows_] = row;
      free_rows_ += 1 + free;
    }
    return true;
  }

  bool search_free_rows() {
    if (free_rows_ > 0) prepare_searches();
    return std::all_of(roots_, roots_ + free_rows_, [&](Index root) { return augment(root); });
  }

  void prepare_searches() {
    room_for(Count{matrix_.rows} * padded_, lines_);
    // Packed doubles serve as they are, where what follows a row can stand in for its padding.
    const bool packed = matrix_.type == Scalar::kFloat64 && sign_ > 0 && matrix_.col_stride == 1 &&
                        matrix_.row_stride == matrix_.cols;
    for (Index row = 0; row < matrix_.rows; ++row) {
      const bool in_place = packed && (matrix_.rows - row) * matrix_.cols >= padded_;
      line_of_row_[row] =
          in_place ? static_cast<const double*>(matrix_.costs) + (row * matrix_.row_stride)
                   : nullptr;
    }
    std::fill(prices_ + matrix_.cols, prices_ + padded_, kInf);
    for (Index word = 0; word * 64 < padded_; ++word) free_cols_[word] = ~std::uint64_t{0};
    for (Index row = 0; row < matrix_.rows; ++row) {
      if (col_of_row_[row] >= 0) mark_taken(col_of_row_[row]);
    }
  }

  void mark_taken(Index col) { free_cols_[col / 64] &= ~(std::uint64_t{1} << (col % 64)); }

  // A row as padded doubles. Most rows of an easy problem are never needed.
  const double* line(Index row) {
    if (line_of_row_[row] != nullptr) return line_of_row_[row];
    double* values = lines_.data() + (Count{row} * padded_);
    std::fill_n(values + padded_ - kPadding, kPadding, 0);
    with_type(matrix_.type, [&]<class T>(T) {
      const T* costs = static_cast<const T*>(matrix_.costs) + (row * matrix_.row_stride);
      const std::ptrdiff_t step = matrix_.col_stride;
      const Reading reading{.sign = sign_};
      if (step == 1)
        return reading.convert(matrix_.cols, [&](Index k) { return costs[k]; }, values);
      reading.convert(matrix_.cols, [&](Index k) { return costs[k * step]; }, values);
    });
    return line_of_row_[row] = values;
  }

  bool augment(Index root) {
    const auto relax = kernels_->relax;
    const Relaxation relaxation{prices_, distances_, free_cols_, padded_};
    std::fill_n(distances_, padded_, kInf);
    double exit_distance = kInf;
    Step* exit_step = nullptr;
    Step* step = steps_;
    double base = -cost_of_row_[root];
    for (Index row = root;; ++step) {
      if (base + limit_ < exit_distance) {
        exit_distance = base + limit_;
        exit_step = step;
      }
      const double* costs = line(row);
      const Index col = relax(relaxation, costs, base);
      *step = {costs, base, row, col, distances_[col], prices_[col]};
      row = row_of_col_[col];
      if (row == kNone || exit_distance <= step->distance) break;
      prices_[col] = distances_[col] = kInf;
      base = step->distance - (cost_of_row_[row] + step->price);
    }
    const double length = std::min(exit_distance, step->distance);
    if (length > ceiling_ || counters_.search_steps * padded_ > kMostWork) return false;
    ++counters_.searches;
    counters_.search_steps += step - steps_ + 1;
    if (exit_distance == length) {
      col_of_row_[exit_step->row] = kExit;
      cost_of_row_[exit_step->row] = limit_;
      flip_path(exit_step - steps_);
    } else {
      mark_taken(step->col);
      flip_path(step - steps_ + 1);
    }
    for (const Step& settled : std::span(steps_, step)) {
      prices_[settled.col] = settled.price + std::max(length - settled.distance, 0.0);
      peak_price_ = std::max(peak_price_, prices_[settled.col]);
    }
    return true;
  }

  // Hands on the column of the step before `after`, and so back to the root. The kernel keeps no
  // links, so the row that gave a column its distance is found by working the distance out again.
  void flip_path(std::ptrdiff_t after) {
    while (after > 0) {
      const Step& reached = steps_[after - 1];
      const Step* giver = steps_;
      while (giver->base + (giver->costs[reached.col] + reached.price) != reached.distance) ++giver;
      col_of_row_[giver->row] = reached.col;
      row_of_col_[reached.col] = giver->row;
      cost_of_row_[giver->row] = giver->costs[reached.col];
      after = giver - steps_;
    }
  }

  [[nodiscard]] bool can_trust(const Options& options) const {
    const std::span used(cost_of_row_, matrix_.rows);
    if (peak_price_ > ceiling_) return false;
    if (ceiling_ == kIntegerCeiling) {
      return std::abs(options.cost_limit.value_or(Number{}).head) <= ceiling_;
    }
    return !is_blurred(used, peak_price_, big_ratio(matrix_.rows, matrix_.cols),
                       [&] { return finest_size(); });
  }

  [[nodiscard]] double finest_size() const {
    Finest finest;
    for (Index row = 0; row < matrix_.rows; ++row) {
      for (Index col = 0; col < matrix_.cols; ++col) finest.add(cost_at(row, col));
    }
    return finest.size;
  }

  void write(bool transposed, const Options& options, Solution& solution) const {
    const Report report{std::span(col_of_row_, matrix_.rows), std::span(row_of_col_, matrix_.cols),
                        transposed, options, solution};
    report.write_pairs();
    if (options.pairs_only) return;
    solution.counters = counters_;
    const auto label_of = [&](Index row) {
      return Number{cost_of_row_[row] +
                    (col_of_row_[row] == kExit ? 0 : prices_[col_of_row_[row]])};
    };
    report.write_total([&](Index row) { return Number{cost_of_row_[row]}; });
    report.write_duals(label_of, [&](Index col) { return Number{prices_[col]}; }, false);
  }

  DenseMatrix matrix_{};
  const Kernels* kernels_ = nullptr;
  double sign_ = 1;
  double limit_ = kInf;
  double ceiling_ = 0;
  Index padded_ = 0;
  double peak_price_ = 0;
  Counters counters_;
  Buffer<double> lines_;
  const double* line_of_row_[kMostRows]{};
  Index col_of_row_[kMostRows]{};
  double cost_of_row_[kMostRows]{};
  Index roots_[kMostRows]{};
  Index free_rows_ = 0;
  Step steps_[kMostRows]{};
  std::uint64_t free_cols_[kMostCols / 64]{};
  Index row_of_col_[kMostCols]{};
  alignas(
      64) double prices_[kMostCols]{};  // infinite in the padding, and while a column is settled
  alignas(64) double distances_[kMostCols]{};
};

}  // namespace

bool solve_small(const DenseMatrix& matrix, const Options& options, Solution& solution) {
  if (options.method != Method::kAuto || options.start) return false;
  thread_local const auto solver = std::make_unique<SmallSolver>();
  return solver->solve(matrix, options, solution);
}

}  // namespace sparsekm
