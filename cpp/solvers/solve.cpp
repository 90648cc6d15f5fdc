// Chooses the arithmetic: doubles first, then doubles that read the costs differently, and at last
// fixed-point numbers that never round.
#include "solvers/solve.h"

#include "costs/open.h"
#include "costs/survey.h"
#include "solvers/blur.h"
#include "solvers/methods.h"
#include "solvers/report.h"
#include "solvers/small.h"
#include "solvers/stand_in.h"

namespace sparsekm {
namespace {

class Attempts {
 public:
  Attempts(const Matrix& matrix, const Options& options, Context& context)
      : matrix_(matrix),
        options_(options),
        context_(context),
        integers_(is_integer(type_of(matrix))),
        plain_{.sign = options.maximize ? -1.0 : 1.0},
        limit_(options.cost_limit ? plain_.sign * options.cost_limit->head : kInfinity<double>) {}

  Solution solve() {
    if (auto solution = in_doubles(plain_, true)) return std::move(*solution);
    const OpenMatrix<double> opened = open<double>(matrix_, plain_, context_);
    const Source<double>& source = *opened.source;
    const Survey<double> sizes = integers_ ? survey_integers() : survey_floats(source);
    if (auto solution = with_stand_in(sizes, source)) return std::move(*solution);
    const int lowest = lowest_bit(source);
    if (auto solution = in_doubles_again(sizes.top, lowest)) return std::move(*solution);
    const bool fits = sizes.top == 0 || std::ilogb(sizes.top) - lowest < Wide::kBits - kHeadroom;
    return fits ? in_fixed<Wide>(in_units_of(lowest), "fixed128")
                : in_fixed<Widest>(in_units_of(lowest), "fixed2176");
  }

 private:
  // Costs beyond the limit cannot matter, however large they are.
  [[nodiscard]] Reading in_units_of(int exponent) const {
    return {.sign = plain_.sign, .unit = exponent, .cutoff = limit_};
  }

  std::optional<Solution> with_stand_in(const Survey<double>& sizes, const Source<double>& source) {
    const Index rows = source.rows();
    const Index cols = source.cols();
    if (sizes.top <= big_ratio(rows, cols) * sizes.runner_up) return std::nullopt;
    if (sizes.runner_up >= kFloatCeiling) return std::nullopt;
    Reading reading = in_units_of(0);
    reading.big = sizes.top;
    reading.stand_in = std::min(sizes.top, stand_in_for(sizes.runner_up, rows, cols));
    return in_doubles(reading, false);
  }

  // For when the trouble was only overflow, a suspicion or a bad start.
  std::optional<Solution> in_doubles_again(double top, int lowest) {
    constexpr int kShrink = 160;  // bits that take the largest double well under the ceiling
    const bool shrink = !integers_ && top > kFloatCeiling / kMaxSide;
    if (shown_blurred_ || (shrink && lowest - kShrink < kLeastUnit)) return std::nullopt;
    return in_doubles(shrink ? in_units_of(kShrink) : plain_, false);
  }

  // Only the first attempt uses the caller's start, and gives up on a mere suspicion.
  std::optional<Solution> in_doubles(const Reading& reading, bool first) {
    const OpenMatrix<double> opened = open<double>(matrix_, reading, context_);
    const Terms<double> terms{limit_in<double>(reading), ceiling_for(integers_, options_),
                              integers_, first};
    const std::optional<Hint> hint = first ? hint_for(opened.transposed) : std::nullopt;
    try {
      const Outcome<double> outcome = run(opened, terms, hint);
      if (!can_trust(outcome, *opened.source, terms, reading)) {
        shown_blurred_ = !hint;
        return std::nullopt;
      }
      if (reading.big == 0 || options_.pairs_only) {
        return report(outcome, opened.transposed, reading, "float64");
      }
      const Restorer restorer(outcome, reading.stand_in, top_);
      return report(
          outcome, opened.transposed, [&](double cost) { return restorer.cost(cost); },
          [&](double dual) { return restorer.dual(dual); }, "float64");
    } catch (const Blurred&) {
      return std::nullopt;
    }
  }

  template <class Value>
  Solution in_fixed(const Reading& reading, const char* arithmetic) {
    const OpenMatrix<Value> opened = open<Value>(matrix_, reading, context_);
    return report(run(opened, {.limit = limit_in<Value>(reading)}, std::nullopt), opened.transposed,
                  reading, arithmetic);
  }

  template <class Value>
  Outcome<Value> run(const OpenMatrix<Value>& opened, const Terms<Value>& terms,
                     const std::optional<Hint>& hint) {
    context_.block_stats = {};
    context_.counters.rematched = 0;
    try {
      return run_method(*opened.source, terms, options_, hint, context_);
    } catch (Infeasible& proof) {
      if (opened.transposed) std::swap(proof.rows, proof.cols);
      throw;
    }
  }

  bool can_trust(const Outcome<double>& outcome, const Source<double>& source,
                 const Terms<double>& terms, const Reading& reading) {
    const std::span<const double> used = outcome.matching.cost_of_row;
    const double largest =
        std::max({outcome.peak_price, largest_size(used), largest_size<double>(outcome.labels)});
    if (largest > terms.ceiling) return false;
    if (terms.ceiling == kIntegerCeiling || !outcome.optimal) return true;
    // A stand-in is itself far above the other costs, and those in the answer may be lower still.
    constexpr double kStandInMargin = 0x1p8;
    const double ratio =
        big_ratio(source.rows(), source.cols()) * (reading.big > 0 ? kStandInMargin : 1);
    return !is_blurred(used, outcome.peak_price, ratio,
                       [&] { return summarise<Finest>(source, terms.limit, context_).size; });
  }

  [[nodiscard]] std::optional<Hint> hint_for(bool transposed) const {
    if (!options_.start) return std::nullopt;
    const Start& start = *options_.start;
    return transposed ? Hint{start.cols, start.rows, start.row_duals, -plain_.sign}
                      : Hint{start.rows, start.cols, start.col_duals, -plain_.sign};
  }

  template <class Value>
  [[nodiscard]] Value limit_in(const Reading& reading) const {
    if (!options_.cost_limit) return kInfinity<Value>;
    const auto head = reading.uncut_value_of<Value>(options_.cost_limit->head);
    if constexpr (kRounds<Value>) return head;
    return head + reading.uncut_value_of<Value>(options_.cost_limit->tail);
  }

  // The limit is the cost of an exit, so it counts in both surveys.
  Survey<double> survey_floats(const Source<double>& source) {
    auto sizes = summarise<Survey<double>>(source, limit_, context_);
    if (options_.cost_limit) sizes.add(limit_);
    top_ = {sizes.top, 0};
    return sizes;
  }

  // Doubles could not tell the largest integer from its neighbours.
  Survey<double> survey_integers() {
    const auto exact = summarise<Survey<Wide>>(*open<Wide>(matrix_, plain_, context_).source,
                                               kInfinity<Wide>, context_);
    top_ = to_number(exact.top, 0);
    const double limit = options_.cost_limit ? std::abs(limit_) : 0;
    return {std::max(top_.head, limit), std::max({to_number(exact.runner_up, 0).head, limit, 1.0})};
  }

  int lowest_bit(const Source<double>& source) {
    LowestBit lowest = integers_ ? LowestBit{0} : summarise<LowestBit>(source, limit_, context_);
    lowest.add(options_.cost_limit.value_or(Number{}).head);
    lowest.add(options_.cost_limit.value_or(Number{}).tail);
    return lowest.exponent;
  }

  template <class Value>
  Solution report(const Outcome<Value>& outcome, bool transposed, const Reading& reading,
                  const char* arithmetic) const {
    const auto number = [&](const Value& value) { return to_number(value, reading.unit); };
    return report(outcome, transposed, number, number, arithmetic);
  }

  template <class Value, class AsCost, class AsDual>
  Solution report(const Outcome<Value>& outcome, bool transposed, const AsCost& as_cost,
                  const AsDual& as_dual, const char* arithmetic) const {
    Solution solution;
    solution.optimal = outcome.optimal;
    solution.arithmetic = arithmetic;
    solution.counters = context_.counters;
    solution.block_stats = context_.block_stats;
    const Matching<Value>& matching = outcome.matching;
    const Report report{matching.col_of_row, matching.row_of_col, transposed, options_, solution};
    report.write_pairs();
    if (options_.pairs_only) return solution;
    report.write_total([&](Index row) { return as_cost(matching.cost_of_row[row]); });
    const bool exact = ceiling_for(integers_, options_) == kIntegerCeiling;
    const bool wide =
        top_.head > 0 || std::abs(options_.cost_limit.value_or(Number{}).head) > kIntegerCeiling;
    report.write_duals([&](Index row) { return as_dual(outcome.labels[row]); },
                       [&](Index col) { return as_dual(matching.prices[col]); }, wide && exact);
    if (!outcome.optimal) {
      report.write_dual_bound(as_dual(outcome.level),
                              options_.partial ? matching.rows() - outcome.most_pairs : 0, exact);
    }
    return solution;
  }

  const Matrix& matrix_;
  const Options& options_;
  Context& context_;
  bool integers_;
  Reading plain_;
  double limit_;                // after the sign
  Number top_;                  // the largest size of a cost, once there has been a survey
  bool shown_blurred_ = false;  // plain doubles have run to the end, and failed
};

}  // namespace

Solution solve(const Matrix& matrix, const Options& options, Context& context) {
  if (const auto* dense = std::get_if<DenseMatrix>(&matrix);
      dense != nullptr && !context.out_of_time()) {
    if (Solution solution; solve_small(*dense, options, solution)) {
      context.begin_stage("match", std::min(dense->rows, dense->cols));
      context.end_stage();
      return solution;
    }
  }
  return Attempts(matrix, options, context).solve();
}

}  // namespace sparsekm
