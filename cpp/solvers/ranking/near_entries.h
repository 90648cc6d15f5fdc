// The entries that are nearly tight at an optimum, by their reduced costs.
//
// Any other matching is worse than the optimum by the sum of its reduced costs: its gap. So those
// with a small gap use only these entries, and no big constant is left to blur them.
//
// Being left out is one more column for each row. An unmatched column is held by a spare row.
#pragma once

#include <algorithm>
#include <type_traits>
#include <vector>

#include "solvers/model/job.h"

namespace sparsekm {

// A Length is a double, or a Number where that is not enough.
template <class Length>
class NearEntries {
 public:
  struct Entry {
    Length cost;
    Index col;

    bool operator<(const Entry& other) const {
      return cost < other.cost || (cost == other.cost && col < other.col);
    }
  };

  // Every cost is multiplied by the scale, which is a power of two.
  NearEntries(const Job& job, const Answer& best, double scale)
      : job_(job), best_(best), scale_(scale), costs_(job.costs), lists_(best.rows()) {}

  [[nodiscard]] Index rows() const { return best_.rows(); }
  [[nodiscard]] Index cols() const { return best_.cols() + best_.rows(); }

  [[nodiscard]] Index best_col(Index row) const {
    return best_.col_of_row[row] >= 0 ? best_.col_of_row[row] : best_.cols() + row;
  }

  // The reduced cost of the spare row's entry.
  [[nodiscard]] Length spare_cost(Index col) const {
    if (col >= best_.cols() || best_.row_of_col[col] == kNone) return {};
    return as_length(scaled(job_.unmatched_col(col)) + scaled(best_.prices[col]));
  }

  // Makes every list hold all the entries below the horizon.
  void extend_to(const Length& horizon) {
    for (Index row = 0; row < rows(); ++row) {
      if (lists_[row].empty() || lists_[row].back().cost < horizon) list(row, horizon);
    }
  }

  // They ascend, and end with a bound on the rest that has no column.
  const Entry* operator[](Index row) const { return lists_[row].data(); }

 private:
  static constexpr Count kLeastListed = 8;

  // Rounding may have left a reduced cost a little below 0.
  static Length as_length(const Number& number) {
    if (number.head < 0) return {};
    if constexpr (std::is_same_v<Length, Number>) {
      return number;
    } else {
      return number.head;
    }
  }

  [[nodiscard]] Number scaled(const Number& number) const {
    return {scale_ * number.head, scale_ * number.tail};
  }

  void read(Index row) {
    const Index own = best_.col_of_row[row];
    const Number out = scaled(job_.unmatched_row(row));
    const Number label = own < 0 ? out : scaled(best_.costs[row]) + scaled(best_.prices[own]);
    all_.clear();
    const Row entries = job_.source().read(row, space_);
    entries.for_each([&](Index col, double rounded) {
      const Number cost = std::abs(rounded) < kWholeCeiling ? Number{rounded} : costs_.at(row, col);
      all_.push_back({as_length((scaled(cost) + scaled(best_.prices[col])) - label), col});
    });
    if (out.head < kInfinity) all_.push_back({as_length(out - label), best_.cols() + row});
    job_.context.spend(entries.size + 1);
  }

  // A list at least doubles, so that a row is read only a few times.
  void list(Index row, const Length& horizon) {
    read(row);
    const Count below =
        std::ranges::count_if(all_, [&](const Entry& e) { return e.cost < horizon; });
    const Count size = std::max({below, kLeastListed, Count{2} * std::ssize(lists_[row])});
    all_.push_back({Length{kInfinity}, kNone});
    const auto end = all_.begin() + std::min<Count>(size + 1, std::ssize(all_));
    std::ranges::partial_sort(all_, end, std::less());
    lists_[row].assign(all_.begin(), end);
    lists_[row].back().col = kNone;
  }

  const Job& job_;
  const Answer& best_;
  double scale_;
  ExactCosts costs_;
  std::vector<Buffer<Entry>> lists_;
  Buffer<Entry> all_;
  RowSpace space_;
};

}  // namespace sparsekm
