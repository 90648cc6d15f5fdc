#include "solvers/auction/packed_auction.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "runtime/threads.h"

namespace sparsekm {
namespace {

constexpr std::int64_t kTop = std::int64_t{1} << 61;  // no amount is larger, so two can be added
constexpr int kRoomAbove = 18;                        // bits from the first epsilon up to that
constexpr Index kManyPrices = 1 << 16;                // fewer stay in cache
constexpr int kAhead = 24;                            // bids that one fetch from memory takes
constexpr int kOverrun = 16;  // words that a prefetch may run past the last row

// Where prices outgrow a core's cache and there are no zones, threads share the offers.
constexpr Index kLeastSharedPrices = 1 << 18;
constexpr Count kLeastOffers = 64;
constexpr Count kMostOffers = 1 << 13;

constexpr Count kRowsPerTask = 1 << 13;
constexpr Count kZoneTurn = 1 << 12;  // bids

// Beside its entries, a row has a head, and one more word if it may be left out.
int extra_words(const State& state) { return state.problem.has_optional_rows() ? 2 : 1; }

Count words_for(const State& state) {
  return 1 + state.source().entries() + (Count{state.rows()} * extra_words(state));
}

}  // namespace

bool PackedAuction::pays_for(const State& state, double epsilon) {
  constexpr Count kMostWords = 1 << 30;  // more would leave amounts too few bits
  if (!state.has_short_rows() || words_for(state) + state.cols() > kMostWords) return false;
  if (!std::isnormal(std::ldexp(epsilon, -64))) return false;
  // A long row loses its column more often, so it counts for more than its share.
  double squares = 0;
  RowSpace space;
  for (Index row = 0; row < state.rows(); ++row) {
    const Index size = state.source().read(row, space).size;
    squares += static_cast<double>(size) * size;
    state.context->spend(1);
  }
  return squares <= static_cast<double>(kShortRow * kShortRow * state.rows());
}

PackedAuction::PackedAuction(State& state, double epsilon, bool all_tight)
    : state_(state),
      zones_(state),
      index_bits_(
          std::bit_width<std::uint64_t>(std::max<Count>(2 * words_for(state), state.cols()))),
      index_mask_((Word{1} << index_bits_) - 1),
      slot_mask_((Word{1} << std::bit_width<std::uint64_t>(state.cols())) - 1),
      unit_(std::ldexp(1.0, std::ilogb(epsilon) + kRoomAbove - (61 - index_bits_))),
      per_unit_(1 / unit_),
      words_(words_for(state) + kOverrun),
      columns_(state.cols() + 1, 0),
      markets_(zones_.count() + 1) {
  for (int zone = 0; zone < zones_.count(); ++zone) markets_[zone].zone = zone;
  pack_all();
  if (all_tight) return;
  for (Word& column : columns_) column |= column != 0 ? kSuspect : 0;
}

Count PackedAuction::free_rows() const {
  Count count = 0;
  for (const Market& market : markets_) count += market.bidders.size();
  return count;
}

PackedAuction::Word PackedAuction::to_amount(double amount) const {
  return static_cast<Word>(std::min(amount * per_unit_, static_cast<double>(kTop >> index_bits_)))
         << index_bits_;
}

// Above its slot, an entry holds the leading bits of its column, which decide ties. If the slots
// did, all the tied rows would drift to one end of a breadth-first order.
PackedAuction::Word PackedAuction::index_of(Index col, Index slot) const {
  const int spare_bits = index_bits_ - std::popcount<std::uint64_t>(slot_mask_);
  return ((Word{col} << spare_bits) & ~slot_mask_) | slot;
}

template <class Task>
void PackedAuction::share(Count count, const Task& task) const {
  const Count grain = state_.has_many_prices() ? kRowsPerTask : count;
  parallel_for(*state_.context, count, grain, [&](Count begin, Count end, int /*worker*/) {
    task(static_cast<Index>(begin), static_cast<Index>(end));
  });
}

void PackedAuction::pack_all() {
  const int extra = extra_words(state_);
  Buffer<Place> places(state_.rows());
  RowSpace for_sizes;
  for (Index row = 0; row < state_.rows(); ++row)
    places[row] = state_.source().read(row, for_sizes).size + extra;
  Place next = 1;
  for (Index k = 0; k < state_.rows(); ++k) next += std::exchange(places[zones_.row_at(k)], next);
  share(state_.rows(), [&](Index begin, Index end) {
    RowSpace space;
    for (Index row = begin; row < end; ++row) {
      if (row + (kAhead / 3) < end) prefetch_row_at(places[row + (kAhead / 3)]);
      if (const Index col = state_.col_of_row[row]; col >= 0)
        columns_[zones_.slot_of(col)] = Word{places[row]} << 1;
      pack(row, places[row], space);
    }
  });
  for (Index row = 0; row < state_.rows(); ++row) {
    if (state_.col_of_row[row] == kLeftOut) across().left_out.push_back(places[row]);
    if (state_.is_free(row)) across().bidders.push(places[row]);
  }
  state_.context->spend(state_.source().entries() + state_.rows());
}

// From the top, a head holds the row in 32 bits, its zone in 8 and the number of its entries in 24.
void PackedAuction::pack(Index row, Place place, RowSpace& space) {
  Word* head = &words_[place];
  const Row entries = state_.source().read(row, space);
  const double least = state_.least_of(row, entries);
  const double cutoff = state_.problem.cutoff();
  const double unmatched = state_.problem.unmatched_row[row];
  Word* next = head + 1;
  for (Index k = 0; k < entries.size; ++k) {
    const Index col = entries.cols[k];
    *next = to_amount(entries.costs[k] + state_.prices[col] - least) |
            index_of(col, zones_.slot_of(col));
    next += entries.costs[k] < cutoff ? 1 : 0;
  }
  if (unmatched < kInfinity)
    *next++ = to_amount(unmatched - least) | index_of(state_.cols(), state_.cols());
  *head = (Word{row} << 32) | (Word{zones_.zone_of(entries)} << 24) | (next - head - 1);
}

std::span<const PackedAuction::Word> PackedAuction::entries_at(Place place) const {
  return {&words_[place + 1], static_cast<std::size_t>(words_[place] & 0xFF'FFFF)};
}

int PackedAuction::zone_at(Place place) const {
  return static_cast<int>((words_[place] >> 24) & 0xFF);
}

PackedAuction::Word PackedAuction::value_of(Word entry) const {
  return entry + amount_in(columns_[entry & slot_mask_]);
}

void PackedAuction::prefetch_row_at(Place place) const {
  prefetch(&words_[place]);
  prefetch(&words_[place + 6]);
  prefetch(&words_[place + 11]);
}

bool PackedAuction::prepare_for(double epsilon) {
  constexpr double kLeastUnits = 16;
  constexpr int kLeastRoom = 8;  // bits for prices to rise by
  return epsilon >= kLeastUnits * unit_ && to_amount(std::ldexp(epsilon, kLeastRoom)) < kTop;
}

void PackedAuction::prefetch_prices_at(Place place) const {
  for (const Word entry : entries_at(place)) prefetch(&columns_[entry & slot_mask_]);
}

[[gnu::always_inline]] inline PackedAuction::Offer PackedAuction::offer_of(Place place) const {
  Word best = (2 * kTop) + index_mask_;
  Word second = best;
  for (const Word entry : entries_at(place)) {
    const Word value = value_of(entry);
    second = std::min(second, std::max(best, value));
    best = std::min(best, value);
  }
  const auto slot = static_cast<Index>(best & slot_mask_);
  // One unit short of the gap, the row is tight however its entries were rounded.
  return {columns_[slot], amount_in(second) - amount_in(best) - (index_mask_ + 1), slot};
}

[[gnu::always_inline]] inline void PackedAuction::accept(Market& market, Place place,
                                                         const Offer& offer, Raises raises) {
  if (offer.slot == state_.cols()) {
    market.left_out.push_back(place);
    return;
  }
  const Word raise = std::clamp(offer.gap, raises.least, raises.most);
  const Word price = std::min(amount_in(offer.column) + raise, kTop);
  columns_[offer.slot] = price | (Word{place} << 1) | (offer.gap < raises.least ? kSuspect : 0);
  const Place loser = owner_in(offer.column);
  if (market.bidders.size() <= kAhead) prefetch_row_at(loser);
  market.bidders.push_after_pop(loser, loser != 0);
}

void PackedAuction::bid(double epsilon, double largest_raise) {
  const Raises raises{to_amount(epsilon), to_amount(largest_raise)};
  if (zones_.count() > 0) {
    bid_in_zones(raises);
  } else if (state_.cols() >= kLeastSharedPrices && free_rows() >= kLeastOffers) {
    bid_together(raises);
  } else {
    bid_in_turn(across(), raises, std::min(free_rows(), kTurn));
  }
  for (const Market& market : markets_) {
    state_.context->counters.bids += market.bids;
    state_.context->spend(market.bids * kBidWork);
  }
}

void PackedAuction::bid_in_turn(Market& market, Raises raises, Count most_bids) {
  const bool has_many_prices = state_.cols() > kManyPrices * std::max(1, zones_.count());
  Ring<Place>& bidders = market.bidders;
  Count bids = 0;
  while (bids < most_bids && bidders.size() > 0) {
    if (bidders.size() > kAhead) prefetch_row_at(bidders[kAhead]);
    if (has_many_prices && bidders.size() > 3)
      prefetch_prices_at(bidders[std::min<Count>(kAhead / 3, bidders.size() / 2)]);
    const Place place = bidders.pop();
    if (zone_at(place) == market.zone) {
      accept(market, place, offer_of(place), raises);
      ++bids;
    } else {
      market.strangers.push_back(place);
    }
  }
  market.bids = bids;
}

void PackedAuction::bid_in_zones(Raises raises) {
  bid_in_turn(across(), raises, kZoneTurn);
  send_home(across().strangers);
  const auto is_busy = [](const Market& market) { return market.bidders.size() > 0; };
  const Count grain = std::ranges::count_if(markets_, is_busy) > 1 ? 1 : zones_.count();
  parallel_for(*state_.context, zones_.count(), grain, [&](Count begin, Count end, int /*worker*/) {
    for (Count zone = begin; zone < end; ++zone) bid_in_turn(markets_[zone], raises, kZoneTurn);
  });
  for (Market& market : markets_) send_home(market.strangers);
}

void PackedAuction::send_home(Buffer<Place>& rows) {
  for (const Place place : rows)
    markets_[std::min(zone_at(place), zones_.count())].bidders.push(place);
  rows.clear();
}

// Other prices can only have risen since an offer was made, so it stands if its own has not.
void PackedAuction::bid_together(Raises raises) {
  Market& market = across();
  Ring<Place>& bidders = market.bidders;
  const Count count = std::min(bidders.size(), kMostOffers);
  Offer* offers = room_for(count, offers_);
  const auto make_some = [&](Count begin, Count end, int /*worker*/) {
    for (Count k = begin - kAhead; k < end; ++k) {
      if (k + kAhead < end) prefetch_row_at(bidders[k + kAhead]);
      if (const Count next = k + (kAhead / 3); next >= begin && next < end)
        prefetch_prices_at(bidders[next]);
      if (k >= begin) offers[k] = offer_of(bidders[k]);
    }
  };
  parallel_for(*state_.context, count, std::min((count + 1) / 2, kTurn), make_some);
  for (Count k = 0; k < count; ++k) {
    if (k + kAhead < count) prefetch(&columns_[offers[k + kAhead].slot]);
    const Place place = bidders.pop();
    const bool stands = columns_[offers[k].slot] == offers[k].column;
    accept(market, place, stands ? offers[k] : offer_of(place), raises);
  }
  market.bids = count;
}

PackedAuction::Word PackedAuction::slack_of_owner(Index slot) const {
  Word least = 2 * kTop;
  Word own = 0;
  for (const Word entry : entries_at(owner_in(columns_[slot]))) {
    const Word value = value_of(entry);
    own = (entry & slot_mask_) == slot ? value : own;
    least = std::min(least, value);
  }
  return amount_in(own) - amount_in(least);
}

Count PackedAuction::find_slack_rows() {
  const Buffer<Index> suspects =
      all_where(state_.cols(), [&](Index slot) { return (columns_[slot] & kSuspect) != 0; });
  slack_rows_.resize(suspects.size());
  share(std::ssize(suspects), [&](Index begin, Index end) {
    for (Index k = begin; k < end; ++k) {
      if (k + kAhead < end) prefetch_row_at(owner_in(columns_[suspects[k + kAhead]]));
      slack_rows_[k] = {slack_of_owner(suspects[k]), suspects[k]};
    }
  });
  std::erase_if(slack_rows_, [&](const SlackRow& row) {
    if (row.slack <= 0) columns_[row.slot] &= ~kSuspect;
    return row.slack <= 0;
  });
  state_.context->spend(std::ssize(suspects) * kShortList);
  return std::ssize(slack_rows_);
}

void PackedAuction::free_rows_with_slack_above(double epsilon) {
  const Word most = to_amount(epsilon);
  for (const auto& [slack, slot] : slack_rows_) {
    if (slack <= most) continue;
    across().bidders.push(owner_in(columns_[slot]));
    columns_[slot] = amount_in(columns_[slot]);
  }
}

// A row that was left out may now want to come back.
void PackedAuction::lower_prices(double cut) {
  const Word fall = to_amount(cut);
  for (Index col = 0; col < state_.cols(); ++col) {
    Word& column = columns_[zones_.slot_of(col)];
    const Word zero = -to_amount(state_.prices[col] - state_.floor_of(col) + unit_);
    const Word room = amount_in(column) - zero;
    column -= std::min(fall, room);
    if (room < fall && owner_in(column) != 0) column |= kSuspect;
  }
  for (Market& market : markets_) send_home(market.left_out);
}

// Rows that were left out become free, for the greedy pass that follows.
void PackedAuction::write_back() {
  const bool has_floors = state_.problem.has_spare_cols();
  std::ranges::fill(state_.col_of_row, kNone);
  share(state_.cols(), [&](Index begin, Index end) {
    for (Index col = begin; col < end; ++col) {
      if (col + kAhead < end) prefetch(&words_[owner_in(columns_[zones_.slot_of(col + kAhead)])]);
      const Word column = columns_[zones_.slot_of(col)];
      const double rise = static_cast<double>(column >> index_bits_) * unit_;
      state_.prices[col] =
          std::max(state_.prices[col] + rise, has_floors ? state_.floor_of(col) : -kInfinity);
      const Place place = owner_in(column);
      state_.row_of_col[col] = place == 0 ? kNone : static_cast<Index>(words_[place] >> 32);
      if (place != 0) state_.col_of_row[state_.row_of_col[col]] = col;
    }
  });
  share(state_.rows(), [&](Index begin, Index end) {
    RowSpace space;
    for (Index row = begin; row < end; ++row) {
      const Row entries = state_.source().read(row, space);
      Index own = 0;
      for (Index k = 0; k < entries.size; ++k)
        own = entries.cols[k] == state_.col_of_row[row] ? k : own;
      if (!state_.is_free(row)) state_.cost_of_row[row] = entries.costs[own];
    }
  });
  state_.context->spend(state_.source().entries() + state_.rows());
}

}  // namespace sparsekm
