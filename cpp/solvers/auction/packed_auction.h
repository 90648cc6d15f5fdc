// An auction on a rounded copy of a problem with short rows.
//
// Sparse bids wait on memory, so each entry and each column is packed into one word: an amount in
// the high bits, and an index in the low ones. A bid then reads one run of words and their columns,
// and the least of the sums names the best column. Rounding cannot harm the answer, since sKM
// checks every row afterwards.
#pragma once

#include <cstdint>

#include "solvers/auction/auction.h"
#include "solvers/model/state.h"

namespace sparsekm {

class PackedAuction final : public Auction {
 public:
  [[nodiscard]] static bool pays_for(const State& state, double epsilon);

  // No row may lack an allowed pair. Unless `all_tight`, any may have slack.
  PackedAuction(State& state, double epsilon, bool all_tight);

  [[nodiscard]] Count free_rows() const override { return last_ - first_; }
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
    Index col;
  };

  struct SlackRow {
    Word slack;
    Index col;
  };

  // A column's index bits hold its owner's place, and below that whether the owner may have slack.
  static constexpr Word kSuspect = 1;
  [[nodiscard]] Place owner_in(Word column) const { return (column & index_mask_) >> 1; }
  [[nodiscard]] Word amount_in(Word word) const { return word & ~index_mask_; }
  [[nodiscard]] Word to_amount(double amount) const;

  template <class Task>
  void share(Count count, const Task& task) const;

  void pack_all();
  Word* pack(Index row, Word* head, RowSpace& space);
  [[nodiscard]] std::span<const Word> entries_at(Place place) const;
  [[nodiscard]] Word value_of(Word entry) const;
  [[nodiscard]] Word slack_of_owner(Index col) const;
  void prefetch_row_at(Place place) const;
  void prefetch_prices_at(Place place) const;
  [[nodiscard]] Offer offer_of(Place place) const;
  void accept(Place place, const Offer& offer, Word epsilon, Word largest_raise);
  Count bid_in_turn(Word epsilon, Word largest_raise);
  Count bid_together(Word epsilon, Word largest_raise);
  [[nodiscard]] Place bidder(Count k) const { return bidders_[(first_ + k) & ring_mask_]; }
  void enqueue(Place place) { bidders_[last_++ & ring_mask_] = place; }

  State& state_;
  int index_bits_;
  Word index_mask_;
  double unit_;  // the cost that the lowest bit of an amount stands for
  double per_unit_;
  Buffer<Word> words_;     // for each row a head, and each entry's value above the row's least
  Buffer<Word> columns_;   // what has been added to each price; the last column leaves a row out
  Buffer<Place> bidders_;  // a ring of the free rows
  Count ring_mask_;
  Count first_ = 0;
  Count last_ = 0;
  Buffer<Place> left_out_;
  Buffer<SlackRow> slack_rows_;
  Buffer<Offer> offers_;
};

}  // namespace sparsekm
