// The rows' side of a problem with capacities: what each place holds, and what its row could have.
//
// A filled place has a number of its own. All the empty places of a row share one, which holds a
// further column, `out`. So memory follows the pairs, whatever the capacities are.
#pragma once

#include "costs/shortlists.h"

namespace sparsekm {

// An entry that a row could take.
struct Choice {
  double value;
  double cost;
  Index col;
};

class RowPlaces {
 public:
  // No row has this place. It is the root of the searches that fill short columns.
  static constexpr Index kSpare = 0;

  struct Member {
    Index places;
    Index optional;    // how many of them may be empty
    double unmatched;  // the cost of each that is
    Index empty = 0;
    Index first = kNone;      // of its filled places
    Index out_place = kNone;  // while any are empty
  };

  RowPlaces(const Source& source, Buffer<Member> members, Context& context);

  [[nodiscard]] const Source& source() const { return *source_; }
  [[nodiscard]] Index rows() const { return source_->rows(); }
  [[nodiscard]] Index out() const { return source_->cols(); }
  [[nodiscard]] const Member& operator[](Index row) const { return members_[row]; }
  [[nodiscard]] Index row_of(Index place) const { return links_[place].row; }
  [[nodiscard]] bool may_leave_out(Index row) const {
    return members_[row].empty < members_[row].optional;
  }

  template <class Visit>
  void for_each_filled(Index row, const Visit& visit) const {
    for (Index place = members_[row].first; place != kNone; place = links_[place].next)
      visit(place);
  }

  // A shortlist of the entries that the row does not hold.
  [[nodiscard]] BoundedRow list_of(Index row) const {
    const Count start = lists_.place_of(row);
    return {{&lists_.cols[start], &lists_.costs[start], lists_.heads[row].size},
            lists_.heads[row].bound};
  }

  // The best of the list and `out`. No other entry is better, unless the list's bound is.
  [[nodiscard]] Choice best_listed(Index row, const double* prices, bool with_out = true) const {
    Choice best{kInfinity, members_[row].unmatched, out()};
    if (with_out && may_leave_out(row)) best.value = best.cost + prices[out()];
    const Row list = list_of(row);
    Index choice = kNone;
    for (Index k = 0; k < list.size; ++k) {
      const double value = list.costs[k] + prices[list.cols[k]];
      choice = value < best.value ? k : choice;
      best.value = std::min(value, best.value);
    }
    return choice == kNone ? best : Choice{best.value, list.costs[choice], list.cols[choice]};
  }

  // The best of all, which may take a scan.
  Choice best_of(Index row, const double* prices, bool with_out = true) {
    const Choice best = best_listed(row, prices, with_out);
    if (best.value <= lists_.heads[row].bound) return best;
    scan(row, prices);
    return best_listed(row, prices, with_out);
  }

  // For when no place is filled. Without prices it validates the costs, and returns their Extremes.
  // Computed costs are left unread once time has run out.
  Extremes scan_all(const double* prices);
  void scan(Index row, const double* prices);

  // All of a row, with the entries that it holds forbidden. Valid until the next call or scan.
  Row unheld(Index row);

  // A place that holds nothing yet.
  Index new_place(Index row);

  // Gives it a column. Returns the place that stands for it, which for `out` may be another.
  Index fill(Index place, Index col, double cost);

  // Returns the place that is now free, which for `out` may be a new one.
  Index vacate(Index place, const double* prices);

  // Leaves more places of a row empty at once.
  void add_empty(Index row, Index count) { members_[row].empty += count; }

  void prefetch_row(Index row) const {
    prefetch(&members_[row]);
    prefetch(&lists_.heads[row]);
    prefetch(&lists_.cols[lists_.place_of(row)]);
    prefetch(&lists_.costs[lists_.place_of(row)]);
    prefetch(&lists_.costs[lists_.place_of(row) + 8]);
  }

  // By place. They have the names that the search knows.
  Buffer<Index> col_of_row;
  Buffer<double> cost_of_row;

 private:
  struct Links {
    Index row;
    Index previous;
    Index next;
  };

  void unlist(Index row, Index col);
  void list(Index row, Index col, double cost, const double* prices);

  const Source* source_;
  Context* context_;
  Count row_work_;  // on average
  Buffer<Member> members_;
  Buffer<Links> links_;
  Buffer<Index> unused_;  // places whose numbers can be given out again
  ListTable lists_;
  RowSpace space_;
  Buffer<double> masked_;
  Buffer<std::uint8_t> is_held_;  // all 0 between calls
};

}  // namespace sparsekm
