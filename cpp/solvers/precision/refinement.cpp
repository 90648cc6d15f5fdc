#include "solvers/precision/refinement.h"

#include <array>
#include <utility>

namespace sparsekm {
namespace {

constexpr double kRounding = 0x1p-50;    // the most by which a value errs, as a share of its terms
constexpr double kMostRepair = 0x1p-30;  // of the old peak; no price has to move further

}  // namespace

Problem Refinement::problem_of_round() {
  Problem problem = job_.in_doubles();
  problem.source = &levels_.source();
  if (job_.terms != nullptr || problem.has_optional_rows()) {
    unmatched_rows_.resize(problem.source->rows());
    for (Index row = 0; double& cost : unmatched_rows_) {
      cost = levels_.reduce(job_.unmatched_row(row), row, kNone);
      ++row;
    }
    problem.unmatched_row = UnmatchedCosts(unmatched_rows_);
  }
  if (problem.has_spare_cols()) {
    unmatched_cols_.resize(problem.source->cols());
    for (Index col = 0; double& cost : unmatched_cols_) {
      cost = levels_.reduce(job_.unmatched_col(col), kNone, col);
      ++col;
    }
    problem.unmatched_col = UnmatchedCosts(unmatched_cols_);
  }
  return problem;
}

bool Refinement::scale_if_huge() {
  if (!levels_.scale_if_huge(state_.largest_cost)) return false;
  state_ = State(problem_of_round(), job_.context);
  return true;
}

bool Refinement::needs_round() {
  if (job_.terms == nullptr && levels_.arithmetic() != Arithmetic::kRefined) {
    state_.note_peak();
  } else {
    for (const Index col :
         state_.col_of_row) {  // the other prices are at their floors, which may be far off
      if (col >= 0) state_.peak = std::max(state_.peak, std::abs(state_.prices[col]));
    }
  }
  const auto paid_in_job = [&] { return job_.paid(state_.col_of_row, state_.row_of_col); };
  if (job_.terms == nullptr) {
    const Optimum optimum{state_.whole_rows, state_.col_of_row, state_.cost_of_row, state_.prices};
    return levels_.needs_round(state_.peak, state_.cost_of_row, paid_in_job, &optimum);
  }
  Buffer<double> paid = state_.cost_of_row;
  for (Index col = 0; col < state_.cols(); ++col) {
    const double cost = state_.problem.unmatched_col[col];
    if (state_.row_of_col[col] == kNone && cost != 0) paid.push_back(cost);
  }
  return levels_.needs_round(state_.peak, paid, paid_in_job);
}

bool Refinement::next_round() {
  if (!needs_round()) return false;
  Buffer<double> labels(state_.rows());
  for (Index row = 0; row < state_.rows(); ++row) labels[row] = state_.label(row);
  const bool same_scale = levels_.add_level(labels, state_.prices);
  State old = std::move(state_);
  restart_from(std::move(static_cast<Matching&>(old)));
  state_.proven_feasible = true;
  state_.cost_spread = kMostRepair * levels_.last_peak();
  if (!old.lists.is_open()) return true;
  if (same_scale && state_.source().is_dense()) {
    carry_lists_over(old);
  } else {
    state_.lists.scan_all(state_.prices.data());
  }
  return true;
}

void Refinement::restart_from(Matching matching) {
  const Problem problem = problem_of_round();
  for (Index col = 0; problem.has_spare_cols() && col < matching.cols(); ++col) {
    const bool at_floor = matching.row_of_col[col] == kNone;
    const double floor = -unmatched_cols_[col];
    matching.prices[col] = at_floor ? floor : std::max(matching.prices[col], floor);
  }
  RowSpace space;
  for (Index row = 0; row < matching.rows(); ++row) {
    const Index col = matching.col_of_row[row];
    matching.cost_of_row[row] =
        col == kLeftOut ? problem.unmatched_row[row] : problem.source->cost_at(row, col, space);
  }
  state_ = State(problem, std::move(matching), job_.context);
}

// Only the rows whose bounds lie within rounding of their labels will have to be scanned again.
void Refinement::carry_lists_over(const State& old) {
  state_.lists.open();
  const Offsets& offsets = levels_.last_level();
  // A cost that rounds to the cutoff may lie below it.
  const bool may_have_cut =
      levels_.has_remainders() || job_.unmatched_cost.tail != 0 || job_.terms != nullptr;
  const double highest_bound = may_have_cut ? old.problem.unmatched_row.largest() : kInfinity;
  RowSpace space;
  std::array<double, kMaxPicks> costs{};
  for (Index row = 0; row < state_.rows(); ++row) {
    const BoundedRow list = old.lists[row];
    for (Index k = 0; k < list.size; ++k)
      costs[k] = state_.source().cost_at(row, list.cols[k], space);
    double bound = std::min(list.bound, highest_bound);
    if (bound < kInfinity)
      bound += offsets.of_rows[row] - (kRounding * (std::abs(bound) + (4 * levels_.last_peak())));
    state_.lists.assign(row, {{list.cols, costs.data(), list.size}, bound});
    job_.context.spend(list.size + 1);
  }
}

Answer Refinement::answer(bool optimal) {
  if (optimal && job_.options.pairs_only && !job_.options.with_total && !job_.is_part &&
      job_.unmatched_cost.head == kInfinity) {
    return {std::move(state_.col_of_row), std::move(state_.row_of_col)};
  }
  if (!optimal) state_.note_peak();
  Answer answer(state_, optimal);
  const bool is_plain = levels_.arithmetic() == Arithmetic::kPlain;
  if (optimal) answer.peak = levels_.trusted_peak();
  if (optimal && (is_plain || (job_.options.pairs_only && !job_.options.with_total))) return answer;
  ExactCosts costs(job_.costs);
  for (Index row = 0; row < answer.rows(); ++row) {
    const Index col = answer.col_of_row[row];
    if (col >= 0) answer.costs.set(row, costs.at(row, col));
    // An early answer has not been refined, so a label that may have been rounded up is lowered.
    const double label = answer.labels[row].head;
    if (const double size = std::abs(label) + answer.peak; !optimal && size > kExactCeiling) {
      answer.labels.set(row, {label - std::ceil(kRounding * size)});
    } else if (!optimal && levels_.scale() != 1) {  // underflow rounds a cost that was scaled down
      answer.labels.set(row, {label - std::numeric_limits<double>::denorm_min()});
    }
  }
  if (!is_plain && !job_.options.pairs_only) restore_duals(answer);
  return answer;
}

void Refinement::restore_duals(Answer& answer) const {
  answer.arithmetic = levels_.arithmetic();
  for (Index row = 0; row < answer.rows(); ++row) {
    const Number label = levels_.label(row, answer.labels[row]);
    const Number top = job_.unmatched_row(row);
    const bool at_top = answer.optimal && answer.col_of_row[row] == kLeftOut;
    answer.labels.set(row, at_top || label.head > top.head ? top : label);
  }
  const bool has_floor = state_.problem.has_spare_cols();
  for (Index col = 0; col < answer.cols(); ++col) {
    const Number price = levels_.price(col, answer.prices[col]);
    const Number floor = -job_.unmatched_col(col);
    const bool at_floor =
        price.head < floor.head || (answer.optimal && answer.row_of_col[col] == kNone);
    answer.prices.set(col, has_floor && at_floor ? floor : price);
  }
}

}  // namespace sparsekm
