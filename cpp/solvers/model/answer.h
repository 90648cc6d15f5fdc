// What a solve hands back, in the solver's rows, columns and signs.
#pragma once

#include "costs/costs.h"
#include "solvers/model/number.h"
#include "solvers/model/state.h"

namespace sparsekm {

// An array of Numbers, which takes no room for tails while they are all 0. An empty one is not
// wanted: it reads as zeros, and keeps nothing.
class Numbers {
 public:
  Numbers() = default;
  explicit Numbers(Index count) : heads_(count, 0) {}
  explicit Numbers(Buffer<double> heads) : heads_(std::move(heads)) {}

  Number operator[](Index k) const {
    return {heads_.empty() ? 0 : heads_[k], tails_.empty() ? 0 : tails_[k]};
  }
  [[nodiscard]] std::span<const double> heads() const { return heads_; }

  void set(Index k, const Number& number) {
    if (heads_.empty()) return;
    heads_[k] = number.head;
    if (number.tail != 0 && tails_.empty()) tails_.assign(heads_.size(), 0);
    if (!tails_.empty()) tails_[k] = number.tail;
  }

 private:
  Buffer<double> heads_;
  Buffer<double> tails_;
};

enum class Arithmetic : std::uint8_t { kPlain, kScaled, kRefined };  // see precision/refinement.h

struct Answer {
  // No pairs yet.
  Answer(Index rows, Index cols);

  // No pairs yet, and room only for the figures that are asked for.
  Answer(Index rows, Index cols, const Options& options);

  // For when no duals are wanted.
  Answer(Buffer<Index> cols, Buffer<Index> rows, Buffer<double> paid = {}, double its_peak = 0)
      : costs(std::move(paid)),
        col_of_row(std::move(cols)),
        row_of_col(std::move(rows)),
        peak(its_peak) {}

  // Uses up the state.
  Answer(State& state, bool is_optimal);

  [[nodiscard]] Index rows() const { return static_cast<Index>(col_of_row.size()); }
  [[nodiscard]] Index cols() const { return static_cast<Index>(row_of_col.size()); }

  void match(Index row, Index col, const Number& cost) {
    col_of_row[row] = col;
    row_of_col[col] = row;
    costs.set(row, cost);
  }

  // Takes over the pairs and duals of a subproblem. If it was transposed, its prices become labels
  // and its labels prices, each as `top` less the old value.
  void adopt(const Selection& part, const Answer& answer, const Number& top = {});

  // Adds to every label and every price, which leaves the reduced costs as they are.
  void raise_duals(const Number& rise);

  Numbers labels;  // feasible for the prices, whether or not the pairs are optimal
  Numbers prices;
  Numbers costs;  // of each row's pair
  Buffer<Index> col_of_row;
  Buffer<Index> row_of_col;
  bool optimal = true;
  double peak = 0;  // the largest of any part
  bool has_parts = false;
  Arithmetic arithmetic = Arithmetic::kPlain;

  // With `partial`: the size of a maximum matching, and the label of the rows that it leaves out.
  Index most_pairs = 0;
  double top_label = 0;
};

// Matchings that differ from the best only in some rows.
struct Alternatives {
  Buffer<Index> rows;
  Buffer<Index> cols;  // of those rows, for one matching after another; may be kLeftOut
  Count count = 0;
  double next_gap = kInfinity;  // if there are too few, no other matching is nearer to the best
};

struct Pair {
  Index row;
  Index col;
  Number cost;
};

// The same for members with places.
struct PlacedAnswer {
  Buffer<Pair> pairs;  // the rows ascend
  Numbers labels;
  Numbers prices;
  bool optimal = true;
  double peak = 0;
  Arithmetic arithmetic = Arithmetic::kPlain;

  // If it is not optimal: further pairs that their columns have no room for, and how far the best
  // objective can lie below that of all the pairs together.
  Buffer<Pair> excess;
  Number gap;
};

}  // namespace sparsekm
