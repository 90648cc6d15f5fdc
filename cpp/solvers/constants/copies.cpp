#include "solvers/constants/copies.h"

#include <bit>
#include <cstring>
#include <map>
#include <unordered_map>

#include "costs/dense.h"
#include "costs/points/points.h"
#include "solvers/constants/lines.h"

namespace sparsekm {
namespace {

// A line is a row or a column. With fewer copies of each, on average, places are no faster.
constexpr Index kLeastCopies = 6;

constexpr Count kMostCopied = 1 << 19;  // merged costs lie far apart, so a few are copied

constexpr std::size_t kFewSets = 64;  // keep searches short, while ties would slow an auction

std::uint64_t bits_in(double cost) { return std::bit_cast<std::uint64_t>(cost); }

// Whether a line has enough copies. They are looked for where its cost is least, since a constant
// that fills most of the matrix would show nothing. Constant lines are a case for padding.h.
template <class CostAt>
bool has_copies(Index line, Index lines, Index length, const CostAt& cost_at) {
  const auto agree_at = [&](Index place) {
    const double cost = cost_at(line, place);
    return all_where(lines, [&](Index other) { return cost_at(other, place) == cost; });
  };
  if (std::ssize(agree_at(0)) < kLeastCopies) return false;
  Buffer<double> costs(length);
  for (Index place = 0; place < length; ++place) costs[place] = cost_at(line, place);
  const auto [least, most] = std::ranges::minmax_element(costs);
  const Buffer<Index> others = agree_at(static_cast<Index>(least - costs.begin()));
  if (*least == *most || std::ssize(others) < kLeastCopies) return false;
  Index copies = 0;
  for (Count budget = 8 * Count{length}; const Index other : others) {
    Index place = 0;
    while (place < length && cost_at(other, place) == costs[place]) ++place;
    copies += place == length ? 1 : 0;
    budget -= place;
    if (copies == 3 || budget < 0) break;
  }
  return copies == 3;
}

// Which lines are copies of which. The first of each set is its leader.
struct Sets {
  Buffer<Index> leaders;
  Buffer<Index> set_of_line;

  Index add(Index leader) {
    leaders.push_back(leader);
    return static_cast<Index>(leaders.size() - 1);
  }
  [[nodiscard]] bool are_too_many() const {
    return leaders.size() * kLeastCopies > set_of_line.size();
  }
};

// A row is compared with the set of the row before it, and then with the set of its hash.
Sets sets_of_rows(const Source& source, Context& context) {
  Sets sets{{}, Buffer<Index>(source.rows())};
  std::unordered_map<std::uint64_t, Index> set_of_hash;
  RowSpace space;
  RowSpace leader_space;
  const double* leader = nullptr;
  Index set = kNone;
  for (Index row = 0; row < source.rows() && !sets.are_too_many(); ++row) {
    const std::span costs(source.read(row, space).costs, source.cols());
    const auto is_copy = [&] { return std::memcmp(costs.data(), leader, costs.size_bytes()) == 0; };
    const auto turn_to = [&](Index other) {
      set = other;
      leader = source.read(sets.leaders[set], leader_space).costs;
    };
    if (row == 0 || !is_copy()) {
      std::uint64_t hash = 0;
      for (const double cost : costs) hash = std::rotl(hash, 5) + bits_in(cost);
      const auto [known, is_new] = set_of_hash.try_emplace(hash, sets.leaders.size());
      if (!is_new) turn_to(known->second);
      if (is_new || !is_copy()) turn_to(sets.add(row));
    }
    sets.set_of_line[row] = set;
    context.spend(source.cols() / kScanSpeedup);
  }
  return sets;
}

// All columns start in one set, which is split by each row that tells some of them apart.
Sets sets_of_cols(const Source& source, Context& context) {
  Sets sets{Buffer<Index>(1, 0), Buffer<Index>(source.cols(), 0)};
  Buffer<Index> run_starts{0, source.cols()};  // a run is adjacent columns of one set
  RowSpace space;
  for (Index row = 0; row < source.rows() && !sets.are_too_many(); ++row) {
    const double* costs = source.read(row, space).costs;
    const auto leading_bits = [&](Index col) {
      return bits_in(costs[sets.leaders[sets.set_of_line[col]]]);
    };
    std::uint64_t differences = 0;
    for (std::size_t run = 0; run + 1 < run_starts.size(); ++run) {
      const std::uint64_t bits = leading_bits(run_starts[run]);
      for (Index col = run_starts[run]; col < run_starts[run + 1]; ++col)
        differences |= bits_in(costs[col]) ^ bits;
    }
    context.spend(source.cols() / kScanSpeedup);
    if (differences == 0) continue;
    std::map<std::pair<Index, std::uint64_t>, Index> splits;
    for (Index col = 0; Index& set : sets.set_of_line) {
      if (bits_in(costs[col]) != leading_bits(col)) {
        const auto [split, is_new] = splits.try_emplace({set, bits_in(costs[col])}, kNone);
        set = is_new ? split->second = sets.add(col) : split->second;
      }
      ++col;
    }
    run_starts = all_where(source.cols() + 1, [&](Index col) {
      return col % source.cols() == 0 || sets.set_of_line[col] != sets.set_of_line[col - 1];
    });
  }
  return sets;
}

// Points have quicker scans than places can use, so merging pays only if it leaves very few.
std::optional<Sets> sets_of_points(const ChosenPoints& points, bool of_rows) {
  const auto point_of = [&](Index line) {
    return std::span(of_rows ? points.row_point(line) : points.col_point(line),
                     points.matrix.dimensions);
  };
  Sets sets{{}, Buffer<Index>((of_rows ? points.rows : points.cols).size())};
  for (Index line = 0; Index& set : sets.set_of_line) {
    const auto is_same = [&](Index leader) {
      return std::ranges::equal(point_of(leader), point_of(line));
    };
    const auto leader = std::ranges::find_if(sets.leaders, is_same);
    set = leader == sets.leaders.end() ? sets.add(line)
                                       : static_cast<Index>(leader - sets.leaders.begin());
    if (sets.leaders.size() > kFewSets || sets.are_too_many()) return std::nullopt;
    ++line;
  }
  return sets;
}

std::optional<Sets> copies_among(const Source& source, bool of_rows, Context& context) {
  if (source.points() != nullptr) return sets_of_points(*source.points(), of_rows);
  const Index lines = of_rows ? source.rows() : source.cols();
  const auto seems_copied = [&](const auto& cost_at) {
    const Index length = of_rows ? source.cols() : source.rows();
    return has_copies(lines / 3, lines, length, cost_at) &&
           has_copies(2 * lines / 3, lines, length, cost_at);
  };
  if (!with_lines(source, of_rows, seems_copied)) return std::nullopt;
  const SourcePointer transpose = source.rows_per_scan() > 1 ? source.flipped(context) : nullptr;
  const auto find = of_rows == (transpose == nullptr) ? sets_of_rows : sets_of_cols;
  Sets sets = find(transpose ? *transpose : source, context);
  return sets.are_too_many() ? std::nullopt : std::optional(std::move(sets));
}

// Integers that round to the same double need not be equal.
bool may_be_rounded(const Costs& costs) {
  RowSpace space;
  for (Index row = 0; costs.open_remainders && row < costs.rounded->rows(); ++row) {
    const Row entries = costs.rounded->read(row, space);
    if (largest_size(extremes_of(std::span(entries.costs, entries.size))) >= kWholeCeiling)
      return true;
  }
  return false;
}

// The answer as if each set were its lines again, which are the columns here.
Answer deal_out(const PlacedAnswer& placed, Index rows, const Sets& sets) {
  const auto lines = static_cast<Index>(sets.set_of_line.size());
  Answer answer(rows, lines);
  answer.labels = placed.labels;
  answer.arithmetic = placed.arithmetic;
  answer.peak = placed.peak;
  Buffer<Index> first_free(sets.leaders.size(), kNone);
  Buffer<Index> next_in_set(lines);
  for (Index line = lines - 1; line >= 0; --line) {
    next_in_set[line] = std::exchange(first_free[sets.set_of_line[line]], line);
    answer.prices.set(line, placed.prices[sets.set_of_line[line]]);
  }
  for (const auto& [row, set, cost] : placed.pairs) {
    answer.match(row, std::exchange(first_free[set], next_in_set[first_free[set]]), cost);
    answer.labels.set(row, cost + placed.prices[set]);  // with places, a pair need not be tight
  }
  return answer;
}

std::optional<Answer> solve_with_sets(const Job& job, const Sets& sets, bool of_rows,
                                      PlacedAnswer (*solve)(const Job&)) {
  const Buffer<Index> rows = all_up_to(job.source().rows());
  const Buffer<Index> cols = all_up_to(job.source().cols());
  const Part merged(job.costs, of_rows ? sets.leaders : rows, of_rows ? cols : sets.leaders,
                    of_rows, job.context);
  if (may_be_rounded(merged.costs())) return std::nullopt;
  Buffer<double> places(sets.leaders.size(), 0);
  for (const Index set : sets.set_of_line) ++places[set];
  Options options;
  options.col_capacity.values = places;
  if (places.size() <= kFewSets) options.method = Method::kSkm;
  if (job.unmatched_cost.head < kInfinity) options.cost_limit = job.unmatched_cost;
  const Index partners = merged.costs().rounded->rows();
  const auto members = static_cast<Index>(places.size());
  const Terms terms(options, partners, members);
  Buffer<double> copy;
  std::optional<DenseSource> compact;
  if (const Source& source = *merged.costs().rounded; source.entries() <= kMostCopied) {
    RowSpace space;
    source.spread(0, partners, room_for(source.entries(), copy), members, space);
    compact.emplace(DenseMatrix{copy.data(), Scalar::kFloat64, partners, members, members, 1},
                    Reading{});
  }
  const PlacedAnswer placed =
      solve({compact ? Costs{&*compact, job.costs.integers} : merged.costs(), job.unmatched_cost,
             options, job.context, nullptr, job.exactly, &terms});
  if (!placed.optimal) return std::nullopt;
  Answer answer(job.source().rows(), job.source().cols());
  answer.adopt({rows, cols, of_rows}, deal_out(placed, partners, sets),
               options.cost_limit.value_or(Number{}));
  return answer;
}

}  // namespace

std::optional<Answer> solve_merging_copies(const Job& job, PlacedAnswer (*solve)(const Job&)) {
  for (const bool of_rows : {false, true}) {
    const std::optional<Sets> sets = copies_among(job.source(), of_rows, job.context);
    try {
      if (sets) return solve_with_sets(job, *sets, of_rows, solve);
    } catch (const Infeasible&) {
      break;  // the solve without places will prove it in rows and columns
    }
  }
  return std::nullopt;
}

}  // namespace sparsekm
