// Picks the best entries of adjacent rows that lie across memory, as in a tall C-order matrix.
//
// Memory is read in order, one column at a time. Each row keeps its picks so far, and the value
// that an entry must beat to join them.
#pragma once

#include "simd/lanes.h"

namespace sparsekm {
namespace {

// Puts an entry in its place among the picks, after those that it ties with.
inline void insert_pick(Picks& picks, int most, Index col, double value) {
  int place = picks.count < most ? picks.count++ : most - 1;
  for (; place > 0 && value < picks.values[place - 1]; --place) {
    picks.values[place] = picks.values[place - 1];
    picks.cols[place] = picks.cols[place - 1];
  }
  picks.values[place] = value;
  picks.cols[place] = col;
}

template <class T, bool Priced>
class AcrossPicker {
 public:
  AcrossPicker(const Scan& scan, Picks* picks, double* work)
      : scan_(scan),
        kept_(lesser(scan.aim, scan.most) + 1),
        cutoff_(at_least<Lane>(scan.cutoff)),
        picks_(picks),
        to_beat_(reinterpret_cast<Lane*>(work)) {}

  Extremes pick() {
    set_bar_from_sample();
    // Row k starts at column first + k, and meets the columns before that last.
    const Index first = scan_.first;
    const Index diagonal = lesser(first + scan_.rows, scan_.length);
    for (Index col = first; col < diagonal; ++col) offer(col, 0, col - first + 1);
    for (Index col = diagonal; col < scan_.length; ++col) offer(col, 0, scan_.rows);
    for (Index col = 0; col < lesser(first, scan_.length); ++col) offer(col, 0, scan_.rows);
    for (Index col = first; col < diagonal; ++col) offer(col, col - first + 1, scan_.rows);

    double lowest = cutoff_;
    for (Index row = 0; row < scan_.rows; ++row) {
      Picks& picks = picks_[row];
      if (picks.count > 0) lowest = lesser(lowest, picks.values[0]);
      picks.bound = picks.count == kept_ ? picks.values[--picks.count] : kInf;
    }
    return tally_.extremes(lowest);
  }

 private:
  using Lane = typename Line<T, Priced>::Lane;
  static constexpr int kWidth = kLanes<Lane>;
  static constexpr Index kSampled = 768;         // columns; trades extra reading against insertions
  static constexpr Index kStepUnderCutoff = 16;  // which mostly rules out enough by itself

  // An insertion costs as much as reading a hundred entries, so nearly all are ruled out first. A
  // sample of the columns is dealt into hands, and a row has an entry as low as each hand's least.
  void set_bar_from_sample() {
    const Index step = cutoff_ < kInf ? kStepUnderCutoff : 1 + (scan_.length / kSampled);
    const Index hands = lesser(5 * kept_ / 2, scan_.length / step);
    const Count padded = (Count{scan_.rows} + kWidth - 1) / kWidth * kWidth;
    Lane* least = to_beat_;
    Lane* ranked = to_beat_ + padded;  // the least of those for a vector of rows, then the next
    for (Count k = 0; k < padded * kept_; k += kWidth) store(ranked + k, splat<Lane>(kInf));
    for (Index hand = 0; hand < hands; ++hand) {
      for (Count row = 0; row < padded; row += kWidth) store(least + row, splat<Lane>(kInf));
      for (Index col = hand * step; col < scan_.length; col += hands * step)
        lower(least, col, step);
      for (Count row = 0; row < padded; row += kWidth) {
        Vec<Lane> value = load<Lane>(least + row);
        for (Lane* place = ranked + (row * kept_); place != ranked + ((row + kWidth) * kept_);
             place += kWidth) {
          const Vec<Lane> old = load<Lane>(place);
          store(place, lesser(value, old));
          value = greater(value, old);
        }
      }
    }
    for (Count row = 0; row < scan_.rows; ++row) {
      const Count lane = row % kWidth;
      picks_[row].count = 0;
      to_beat_[row] =
          lesser(just_above(ranked[((row - lane + kWidth) * kept_) - kWidth + lane]), cutoff_);
    }
  }

  // The next hand has the column one step on.
  void lower(Lane* least, Index col, Index step) const {
    const T* costs = static_cast<const T*>(scan_.costs) + (col * scan_.stride);
    const auto factor = static_cast<Lane>(scan_.factor);
    const Lane price = Priced ? static_cast<Lane>(scan_.prices[col]) : 0;
    const Count ahead = scan_.stride * step;
    const Index rows = scan_.rows;
    Index row = 0;
    for (; row + kWidth <= rows; row += kWidth) {
      prefetch_at(costs, ahead + row);
      store(least + row,
            lesser((factor * load<Lane>(costs + row)) + price, load<Lane>(least + row)));
    }
    prefetch_at(costs, ahead + rows - 1);
    for (; row < rows; ++row)
      least[row] = lesser((factor * static_cast<Lane>(costs[row])) + price, least[row]);
  }

  // Never a subnormal, which another library may have told the processor to take for 0.
  static Lane just_above(Lane value) {
    if constexpr (std::is_same_v<Lane, float>) {
      return fabsf(value) <= 0x1p-126F ? 0x1p-125F : nextafterf(value, HUGE_VALF);
    } else {
      return fabs(value) <= 0x1p-1022 ? 0x1p-1021 : nextafter(value, kInf);
    }
  }

  void offer(Index col, Index row, Index end) {
    const T* costs = static_cast<const T*>(scan_.costs) + (col * scan_.stride);
    const auto factor = static_cast<Lane>(scan_.factor);
    const Lane price = Priced ? static_cast<Lane>(scan_.prices[col]) : 0;
    const Count ahead = (1 + (kPrefetchAhead<T> / (scan_.rows + 8))) * scan_.stride;
    const auto value_at = [&](Index k) { return (factor * static_cast<Lane>(costs[k])) + price; };
    prefetch_at(costs, ahead + end - 1);  // the last vector may reach into one more cache line
    Tally<Lane> tally = tally_;
    for (; row + kWidth <= end; row += kWidth) {
      prefetch_at(costs, ahead + row);
      const Vec<Lane> values = (factor * load<Lane>(costs + row)) + price;
      if constexpr (!Priced) tally.add(values);
      for (auto hits = bits_of(values < load<Lane>(to_beat_ + row)); hits != 0; hits &= hits - 1) {
        const Index hit = row + lowest_bit(hits);
        accept(hit, col, value_at(hit));
      }
    }
    for (; row < end; ++row) {
      prefetch_at(costs, ahead + row);
      const Lane value = value_at(row);
      if constexpr (!Priced) tally.add(splat<Lane>(value));
      if (value < to_beat_[row]) accept(row, col, value);
    }
    tally_ = tally;
  }

  void accept(Index row, Index col, Lane value) {
    Picks& picks = picks_[row];
    insert_pick(picks, kept_, col, value);
    if (picks.count == kept_) to_beat_[row] = static_cast<Lane>(picks.values[picks.count - 1]);
  }

  Scan scan_;
  int kept_;  // the last of them gives the bound
  Lane cutoff_;
  Picks* picks_;
  Lane* to_beat_;
  Tally<Lane> tally_;
};

template <class T>
Extremes pick_across(const Scan& scan, Picks* picks, double* work) {
  return scan.prices == nullptr ? AcrossPicker<T, false>(scan, picks, work).pick()
                                : AcrossPicker<T, true>(scan, picks, work).pick();
}

}  // namespace
}  // namespace sparsekm
