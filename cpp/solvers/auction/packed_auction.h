// An auction on a rounded copy of a problem with short rows.
//
// Sparse bids wait on memory, so each entry and each column is packed into one word: an amount in
// the high bits, and an index in the low ones. A bid then reads one run of words and their columns,
// and the least of the sums names the best column. Rounding cannot harm the answer, since sKM
// checks every row afterwards.
//
// Rows of different zones bid for different columns, so each zone can go on by itself, and nothing
// depends on which thread takes it or when.
#pragma once

#include <cstdint>
#include <vector>

#include "runtime/ring.h"
#include "solvers/auction/auction.h"
#include "solvers/auction/zones.h"
#include "solvers/model/state.h"

namespace sparsekm {

class PackedAuction final : public Auction {
 public:
  [[nodiscard]] static bool pays_for(const State& state, double epsilon);

  // No row may lack an allowed pair. Unless `all_tight`, any may have slack.
  PackedAuction(State& state, double epsilon, bool all_tight);

  [[nodiscard]] Count free_rows() const override;
  bool prepare_for(double epsilon) override;
  void bid(double epsilon, double largest_raise) override;
  Count find_slack_rows() override;
  void free_rows_with_slack_above(double epsilon) override;
  void lower_prices(double cut) override;
  void write_back() override;

 private:
  using Word = std::int64_t;
  using Place = std::uint32_t;  // of a row's head among the words; 0 is no row

  // A row's best column, at the price that it saw.
  struct Offer {
    Word column;
    Word gap;  // to the second best
    Index slot;
  };

  struct Raises {
    Word least;
    Word most;
  };

  struct SlackRow {
    Word slack;
    Index slot;
  };

  // The free rows of one zone, or of none.
  struct alignas(64) Market {
    int zone = Zones::kAcross;
    Ring<Place> bidders;
    Buffer<Place> strangers;  // who have come to their turn, and belong to another market
    Buffer<Place> left_out;
    Count bids = 0;  // in the last turn
  };

  // A column's index bits hold its owner's place, and below that whether the owner may have slack.
  static constexpr Word kSuspect = 1;
  [[nodiscard]] Place owner_in(Word column) const { return (column & index_mask_) >> 1; }
  [[nodiscard]] Word amount_in(Word word) const { return word & ~index_mask_; }
  [[nodiscard]] Word index_of(Index col, Index slot) const;
  [[nodiscard]] Word to_amount(double amount) const;

  template <class Task>
  void share(Count count, const Task& task) const;

  void pack_all();
  void pack(Index row, Place place, RowSpace& space);
  [[nodiscard]] std::span<const Word> entries_at(Place place) const;
  [[nodiscard]] int zone_at(Place place) const;
  [[nodiscard]] Word value_of(Word entry) const;
  [[nodiscard]] Word slack_of_owner(Index slot) const;
  void prefetch_row_at(Place place) const;
  void prefetch_prices_at(Place place) const;
  [[nodiscard]] Offer offer_of(Place place) const;
  void accept(Market& market, Place place, const Offer& offer, Raises raises);
  void bid_in_turn(Market& market, Raises raises, Count most_bids);
  void bid_together(Raises raises);
  void bid_in_zones(Raises raises);
  void send_home(Buffer<Place>& rows);
  [[nodiscard]] Market& across() { return markets_.back(); }

  State& state_;
  Zones zones_;
  int index_bits_;
  Word index_mask_;
  Word slot_mask_;
  double unit_;  // the cost that the lowest bit of an amount stands for
  double per_unit_;
  Buffer<Word> words_;    // for each row a head, and each entry's value above the row's least
  Buffer<Word> columns_;  // by slot, what has been added to each price; the last leaves a row out
  std::vector<Market> markets_;
  Buffer<SlackRow> slack_rows_;
  Buffer<Offer> offers_;
};

}  // namespace sparsekm
