#include "solvers/places/place_rounds.h"

#include "solvers/places/seating.h"

namespace sparsekm {
namespace {

// One place more than there are partners stays empty, which is all that any more would do.
Index usable(double places, Index partners) {
  return static_cast<Index>(std::min(places, partners + 1.0));
}

// What an empty place costs, or 0 if none may be.
Number if_empty(const Members& side, Index member) {
  return side.need(member) < side.capacity(member) ? side.unmatched(member) : Number{};
}

}  // namespace

void PlaceRounds::open_state() {
  const Source& source = levels_.source();
  const Index out = source.cols();
  Buffer<RowPlaces::Member> members(source.rows());
  Count places = 0;
  for (Index row = 0; row < source.rows(); ++row) {
    const Index own = usable(terms_.rows.capacity(row), out);
    members[row] = {own, own - usable(terms_.rows.need(row), out),
                    levels_.reduce(if_empty(terms_.rows, row), row, out)};
    places += own;
  }
  Buffer<Column> columns(out + 1);
  for (Index col = 0; col < out; ++col) {
    columns[col] = {usable(terms_.cols.need(col), source.rows()),
                    usable(terms_.cols.capacity(col), source.rows()),
                    levels_.reduce(if_empty(terms_.cols, col), kNone, col)};
  }
  const Count empty = pairs_ ? places - *pairs_ : 0;
  columns[out] = {empty, pairs_ ? empty : places + 1, levels_.reduce({}, kNone, out)};
  state_.reset();
  state_ = std::make_unique<PlaceState>(source, std::move(members), std::move(columns),
                                        job_.has_whole_numbers(), job_.context);
}

bool PlaceRounds::start() {
  open_state();
  job_.context.begin_stage("scan", state_->rows());
  const double largest_cost = largest_size(state_->scan_all(nullptr));
  job_.context.end_stage();
  const bool is_scaled = levels_.scale_if_huge(largest_cost);
  if (is_scaled) open_state();
  set_first_prices(levels_.scale() * largest_cost);
  const std::span<const double> prices = std::span(state_->prices).first(state_->out());
  if (is_scaled || largest_size(extremes_of(prices)) > 0) state_->scan_all(prices.data());
  const Hint* hint = job_.hint;
  return is_seated_ =
             seat_rows(*state_, hint == nullptr ? OldPairs{} : OldPairs{hint->rows, hint->cols});
}

// A price is a sum of differences of costs along an alternating path. An old one far beyond that
// comes from another problem, and would only cost this one its digits.
void PlaceRounds::set_first_prices(double largest_cost) {
  PlaceState& state = *state_;
  // Rows that left at once for want of a price would have to come back one search at a time.
  if (pairs_) state.prices.back() = 4 * largest_cost;
  if (job_.hint == nullptr) return;
  const double highest =
      16.0 * state.out() * std::max(largest_cost, levels_.scale() * job_.largest_unmatched());
  for (Index col = 0; col < std::min<Count>(state.out(), std::ssize(job_.hint->col_duals)); ++col) {
    const double price = levels_.scale() * job_.hint->to_price * job_.hint->col_duals[col];
    if (std::abs(price) <= highest)
      state.prices[col] = state.whole_numbers ? std::round(price) : price;
  }
}

// For the pairs and the empty places, leaving out those that cost nothing to leave empty. A reduced
// cost below its row's label takes part in no comparison that could go wrong.
Buffer<double> PlaceRounds::paid(bool in_job) const {
  const PlaceState& state = *state_;
  Buffer<double> amounts;
  RowSpace space;
  const auto add_empty = [&](const Number& in_terms, double in_round) {
    if (const double cost = in_job ? in_terms.head : in_round; cost != 0) amounts.push_back(cost);
  };
  for (Index row = 0; row < state.rows(); ++row) {
    state.for_each_filled(row, [&](Index place) {
      amounts.push_back(in_job ? job_.source().cost_at(row, state.col_of_row[place], space)
                               : state.cost_of_row[place]);
    });
    if (state[row].empty > 0) add_empty(terms_.rows.unmatched(row), state[row].unmatched);
  }
  for (Index col = 0; col < state.out(); ++col) {
    const Column& column = state.columns[col];
    if (column.held < column.capacity) add_empty(if_empty(terms_.cols, col), column.unmatched);
  }
  if (!in_job && is_refined()) std::erase_if(amounts, [](double cost) { return cost < 0; });
  return amounts;
}

// The highest value that each row holds, as if the floors had never risen. Any label from there up
// to its best other value is as good, and a refined one stays as near to the last as it can.
Buffer<double> PlaceRounds::labels() const {
  const PlaceState& state = *state_;
  Buffer<double> labels(state.rows());
  for (Index row = 0; row < state.rows(); ++row) {
    const Index worst = state.worst_place(row);
    double label = worst == kNone ? state.least_unheld(row) : state.value_of(worst);
    if (is_refined()) {
      const double nearest = std::min(state.base, state.least_unheld(row));
      label = worst == kNone ? nearest : std::max(label, nearest);
    }
    labels[row] = std::isfinite(label) ? label - state.base : 0;
  }
  return labels;
}

bool PlaceRounds::next_round() {
  PlaceState& state = *state_;
  state.peak = std::max({state.peak, state.base, largest_size(extremes_of(state.prices))});
  // A label need not be near any cost that is paid, as when its row has no places.
  if (state.whole_numbers || is_refined())
    state.peak = std::max(state.peak, largest_size(extremes_of(labels())));
  if (!levels_.needs_round(state.peak, paid(false), [&] { return paid(true); })) return false;
  std::vector<std::int64_t> rows;
  std::vector<std::int64_t> cols;
  for (Index row = 0; row < state.rows(); ++row) {
    state.for_each_filled(row, [&](Index place) {
      rows.push_back(row);
      cols.push_back(state.col_of_row[place]);
    });
  }
  Buffer<double> prices = state.prices;
  for (double& price : prices) price -= state.base;
  levels_.add_level(labels(), prices);
  open_state();
  state_->prices = prices;
  state_->scan_all(prices.data());
  is_seated_ = seat_rows(*state_, {rows, cols});
  state_->peak = 0;
  return is_seated_;
}

// Rounding aside, the duals of an optimum meet these bounds already.
void PlaceRounds::write_duals(PlacedAnswer& answer) const {
  const PlaceState& state = *state_;
  const auto price_of = [&](Index col) {
    return levels_.price(col, {state.prices[col] - state.base});
  };
  const Buffer<double> own_labels = labels();
  const Number out_price = pairs_ ? price_of(state.out()) : Number{};
  for (Index row = 0; row < state.rows(); ++row) {
    const RowPlaces::Member& member = state[row];
    const Number top = terms_.rows.unmatched(row) + out_price;
    Number label = levels_.label(row, {own_labels[row]});
    if (member.empty > 0) label = std::max(label, top, std::less());
    if (state.may_leave_out(row) || member.optional == member.places)
      label = std::min(label, top, std::less());
    answer.labels.set(row, label);
  }
  for (Index col = 0; col < state.out(); ++col) {
    const Column& column = state.columns[col];
    const Number floor = -terms_.cols.unmatched(col);
    Number price = price_of(col);
    if (answer.optimal && column.held < column.capacity)
      price = std::min(price, floor, std::less());
    if (answer.optimal && (column.held > column.minimum || column.minimum == 0))
      price = std::max(price, floor, std::less());
    answer.prices.set(col, price);
  }
}

// By Lagrangian duality, since every row has the best that it can get at these prices.
Number PlaceRounds::gap(Count pairs) const {
  if (!is_seated_) return {kInfinity};
  const PlaceState& state = *state_;
  Number gap;
  double peak = std::max({state.peak, state.base, largest_size(extremes_of(state.prices)),
                          largest_size(extremes_of(state.cost_of_row))});
  auto terms = static_cast<double>(pairs + state.rows());
  for (Index col = 0; col <= state.out(); ++col) {
    const Column& column = state.columns[col];
    const Number premium = exact_sum(state.prices[col], -state.base) + Number{column.unmatched};
    const auto missing =
        static_cast<double>((premium.head > 0 ? column.capacity : column.minimum) - column.held);
    gap = gap + (missing * premium);
    terms += std::abs(missing);
    if (missing != 0)
      peak = std::max(peak, std::abs(column.unmatched));  // it may have been rounded
  }
  if (!state.whole_numbers || peak > kExactCeiling) {
    const double rounding = terms * ((0x1p-48 * peak) + std::numeric_limits<double>::denorm_min());
    gap = gap + Number{state.whole_numbers ? std::ceil(rounding) : rounding};
  }
  return (1 / levels_.scale()) * gap;
}

PlacedAnswer PlaceRounds::answer(bool optimal) {
  const PlaceState& state = *state_;
  PlacedAnswer answer;
  answer.optimal = optimal && is_seated_;
  answer.peak = levels_.trusted_peak();
  answer.arithmetic = levels_.arithmetic();
  answer.labels = Numbers(state.rows());
  answer.prices = Numbers(state.out());
  const bool has_own_costs = answer.optimal && answer.arithmetic == Arithmetic::kPlain;
  ExactCosts costs(job_.costs);
  Buffer<Count> held(state.out(), 0);
  answer.pairs.reserve(state.col_of_row.size());
  for (Index row = 0; row < state.rows(); ++row) {
    state.for_each_filled(row, [&](Index place) {
      const Index col = state.col_of_row[place];
      const Pair pair{row, col,
                      has_own_costs ? Number{state.cost_of_row[place]} : costs.at(row, col)};
      (++held[col] <= state.columns[col].capacity ? answer.pairs : answer.excess).push_back(pair);
    });
  }
  write_duals(answer);
  if (!answer.optimal) answer.gap = gap(std::ssize(answer.pairs) + std::ssize(answer.excess));
  return answer;
}

}  // namespace sparsekm
