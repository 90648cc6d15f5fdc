#include "solvers/constants/padding.h"

#include "solvers/constants/dominant.h"
#include "solvers/constants/lines.h"

namespace sparsekm {
namespace {

// A line is a row or a column. A sample this small can miss a thin strip of padding, which only
// costs some time.
constexpr Count kSampledLines = 8;

enum class Side : std::uint8_t { kRows, kCols };

// Whether a sample of lines has padding. Lines that are nearly constant are a case for dominant.h.
template <class CostAt>
bool seems_padded(Index lines, Index length, const CostAt& cost_at) {
  bool found = false;
  for (Count k = 0; k < kSampledLines; ++k) {
    const auto line = static_cast<Index>(((2 * k) + 1) * lines / (2 * kSampledLines));
    const auto value = cost_at(line, 0);
    const auto is_same = [&](Index place) { return cost_at(line, place) == value; };
    if (!is_same(length / 2) || !is_same(length / 4) || !is_same(length - 1)) continue;
    for (Index place = 1; place < length; ++place) {
      if (!is_same(place)) return false;
    }
    found = true;
  }
  return found;
}

bool seems_padded(const Source& source, Side side) {
  const bool of_rows = side == Side::kRows;
  return with_lines(source, of_rows, [&](const auto& cost_at) {
    return seems_padded(of_rows ? source.rows() : source.cols(),
                        of_rows ? source.cols() : source.rows(), cost_at);
  });
}

void unmark_varied_rows(const Source& source, Buffer<double>& marks, Context& context) {
  RowSpace space;
  for (Index row = 0; row < source.rows(); ++row) {
    const bool may_be =
        source.cost_at(row, 0, space) == source.cost_at(row, source.cols() / 2, space);
    const Extremes all =
        may_be ? extremes_of(std::span(source.read(row, space).costs, source.cols())) : kNoExtremes;
    if (all.has_nan || all.lowest != (all.has_infinity ? kInfinity : all.highest)) marks[row] = 0;
    context.spend(source.cols() / kScanSpeedup);
  }
}

void unmark_varied_cols(const Source& source, Buffer<double>& marks, Context& context) {
  RowSpace space;
  Buffer<double> first(source.cols());
  source.spread(0, 1, first.data(), 0, space);
  for (Index row = 1; row < source.rows(); ++row) {
    const double* costs = source.read(row, space).costs;
    for (Index col = 0; col < source.cols(); ++col) {
      marks[col] = costs[col] == first[col] ? marks[col] : 0;
    }
    context.spend(source.cols() / kScanSpeedup);
  }
}

// Reads the costs along memory. The marks are doubles so that the loops over them become vectors.
void unmark_varied_lines(const Source& source, Side side, Buffer<double>& marks, Context& context) {
  const SourcePointer transpose = source.rows_per_scan() > 1 ? source.flipped(context) : nullptr;
  const auto unmark =
      (side == Side::kRows) == (transpose == nullptr) ? unmark_varied_rows : unmark_varied_cols;
  unmark(transpose ? *transpose : source, marks, context);
}

// The lines that are padding, and the value of each.
struct Padding {
  Buffer<Index> lines;
  Buffer<Number> values;
};

Padding padding_of(const Job& job, Side side) {
  const Source& source = job.source();
  if (!seems_padded(source, side)) return {};
  const Index lines = side == Side::kRows ? source.rows() : source.cols();
  Buffer<double> marks(lines, 1);
  unmark_varied_lines(source, side, marks, job.context);
  ExactCosts costs(job.costs);
  const auto value_of = [&](Index line) {
    return side == Side::kRows ? costs.at(line, 0) : costs.at(0, line);
  };
  const auto is_wide = [&](Index line) {
    return marks[line] != 0 && std::abs(value_of(line).head) >= kWholeCeiling;
  };
  if (job.costs.open_remainders && !all_where(lines, is_wide).empty()) {
    unmark_varied_lines(*job.costs.open_remainders(), side, marks, job.context);
  }
  Padding padding;
  padding.lines.reserve(lines);
  padding.values.reserve(lines);
  for (Index line = 0; line < lines; ++line) {
    if (marks[line] == 0) continue;
    const Number value = value_of(line);
    // A line that is forbidden throughout may stay out only if its members are optional.
    if (value.head == -kInfinity || std::min(value.head, job.unmatched_cost.head) == kInfinity)
      continue;
    padding.lines.push_back(line);
    padding.values.push_back(value);
  }
  return padding;
}

// Solves a part, with the shorter side as its rows.
Answer solve_part(const Job& job, std::span<const Index> rows, std::span<const Index> cols,
                  const Number& unmatched_cost, SolveJob solve) {
  const Part part(job.costs, rows, cols, rows.size() > cols.size(), job.context);
  Answer whole(job.source().rows(), job.source().cols(), job.options);
  const Number top = unmatched_cost.head < kInfinity ? unmatched_cost : Number{};
  try {
    whole.adopt(part, solve(job.with(part.costs(), unmatched_cost)), top);
  } catch (Infeasible& proof) {
    if (part.transposed) std::swap(proof.rows, proof.cols);
    for (Index& row : proof.rows) row = rows[row];
    for (Index& col : proof.cols) col = cols[col];
    throw;
  }
  return whole;
}

// Solves without the padding, and then gives each line of it a partner that was left free. There
// are enough of those, and their duals are equal, so any will do.
Answer solve_then_match_padding(const Job& job, const Padding& padding, Side side, SolveJob solve) {
  const Source& source = job.source();
  const bool of_rows = side == Side::kRows;
  const Buffer<Index> rest = all_but(padding.lines, of_rows ? source.rows() : source.cols());
  const Buffer<Index> partners = all_up_to(of_rows ? source.cols() : source.rows());
  Answer answer = solve_part(job, of_rows ? rest : partners, of_rows ? partners : rest,
                             job.unmatched_cost, solve);
  const Number top = job.unmatched_cost.head < kInfinity ? job.unmatched_cost : Number{};
  const Buffer<Index>& taken = of_rows ? answer.row_of_col : answer.col_of_row;
  Index partner = 0;
  for (std::size_t k = 0; const Index line : padding.lines) {
    const Number& value = padding.values[k++];
    const bool stays_out =
        job.options.most_pairs ? job.unmatched_cost < value : !(value < job.unmatched_cost);
    const Number& paid = stays_out ? job.unmatched_cost : value;
    of_rows ? answer.labels.set(line, paid) : answer.prices.set(line, top - paid);
    if (stays_out) continue;
    while (taken[partner] >= 0) ++partner;
    of_rows ? answer.match(line, partner, value) : answer.match(partner, line, value);
  }
  return answer;
}

// Spare columns that all hold one value are a way to leave rows out at that cost, while they last.
std::optional<Answer> solve_with_padding_as_limit(const Job& job, const Padding& padding,
                                                  SolveJob solve) {
  const Number value = *std::ranges::min_element(padding.values, std::less());
  const bool is_of_use = value < job.unmatched_cost;
  if (job.options.most_pairs && value == job.unmatched_cost) return std::nullopt;
  const Buffer<Index> rows = all_up_to(job.source().rows());
  const Buffer<Index> cols = all_but(padding.lines, job.source().cols());
  Answer answer = solve_part(job, rows, cols, is_of_use ? value : job.unmatched_cost, solve);
  if (is_of_use && !fill_with_constant(job, value, padding.lines, answer)) return std::nullopt;
  return answer;
}

}  // namespace

std::optional<Answer> solve_without_padding(const Job& job, SolveJob solve) {
  if (const Padding rows = padding_of(job, Side::kRows); !rows.lines.empty()) {
    return solve_then_match_padding(job, rows, Side::kRows, solve);
  }
  const Padding cols = padding_of(job, Side::kCols);
  if (cols.lines.empty()) return std::nullopt;
  if (job.source().rows() == job.source().cols())
    return solve_then_match_padding(job, cols, Side::kCols, solve);
  return solve_with_padding_as_limit(job, cols, solve);
}

}  // namespace sparsekm
