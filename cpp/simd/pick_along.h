// Picks the best entries of a row that lies along memory.
//
// One pass without branches reduces the row to the minima of small groups. Those give a threshold
// that few entries beat, and only the groups under it are read again. The cost hardly depends on
// the order of the values, as it would if a running list were kept.
#pragma once

#include "simd/lanes.h"

namespace sparsekm {
namespace {

// The entries in a group. More make the first pass leaner, and each second look dearer.
constexpr int kGroup = 8;

// Arrays of values are padded with infinity to a multiple of this.
constexpr int kMaxClasses = 2 * kMaxPicks;

template <class Lane>
void pad(Lane* values, Index count) {
  for (int k = 0; k < kMaxClasses; k += kLanes<Lane>) store(values + count + k, splat<Lane>(kInf));
}

// A value that at least `picks` of the padded values reach, and few beat: deals them into classes,
// and takes the minimum of that rank.
template <int Classes, class Lane>
Lane threshold_by_classes(const Lane* values, Index count, int picks) {
  constexpr int kWidth = kLanes<Lane>;
  Vec<Lane> minima[Classes / kWidth];
  for (int v = 0; v < Classes / kWidth; ++v) minima[v] = load<Lane>(values + (v * kWidth));
  for (Index k = Classes; k < count; k += Classes) {
    for (int v = 0; v < Classes / kWidth; ++v) {
      minima[v] = lesser(minima[v], load<Lane>(values + k + (v * kWidth)));
    }
  }
  Lane each[Classes];
  std::memcpy(each, minima, sizeof(each));
  Vec<Lane> reached[Classes / kWidth] = {};
  for (const Lane other : each) {
    for (int v = 0; v < Classes / kWidth; ++v) {
      reached[v] += other <= minima[v] ? splat<Lane>(1) : Vec<Lane>{};
    }
  }
  Vec<Lane> threshold = splat<Lane>(kInf);
  for (int v = 0; v < Classes / kWidth; ++v) {
    threshold = lesser(threshold, reached[v] >= splat<Lane>(picks) ? minima[v] : threshold);
  }
  return least_lane<Lane>(threshold);
}

template <class Lane>
Lane threshold_of(const Lane* values, Index count, int picks) {
  return 2 * picks <= kMaxPicks ? threshold_by_classes<kMaxPicks>(values, count, picks)
                                : threshold_by_classes<kMaxClasses>(values, count, picks);
}

// Entries that beat the threshold. A turn is a column counted from the scan's first, wrapping round.
struct Candidates {
  double* values;
  double* turns;
  Index count = 0;

  void add_if(bool wanted, double value, double turn) {
    values[count] = value;
    turns[count] = turn;
    count += wanted ? 1 : 0;
  }

  // Sorted rows leave many candidates, and ranking takes the square of their number.
  void narrow(int picks) {
    for (Index before = count + 1; count > 3 * picks && count < before;) {
      pad(values, count);
      const double threshold = threshold_of(values, count, picks);
      before = count;
      count = 0;
      for (Index k = 0; k < before; ++k) add_if(values[k] <= threshold, values[k], turns[k]);
    }
  }
};

template <class T, bool Priced>
class AlongPicker {
 public:
  AlongPicker(const Scan& scan, double* work)
      : line_(line_of<T, Priced>(scan)),
        length_(scan.length),
        first_(scan.first % scan.length),
        wanted_(scan.picks),
        // Short rows would make too few groups to give a threshold.
        blocks_(length_ < 2 * kGroup * wanted_ ? 0 : length_ / kBlock),
        groups_(length_ - (blocks_ * (kBlock - kWidth))),
        minima_(reinterpret_cast<Lane*>(work)),
        candidates_{work + length_ + kMaxClasses, work + (2 * (Count{length_} + kMaxClasses))} {}

  Extremes pick(Picks& picks) {
    const Tally<Lane> tally = reduce_to_groups();
    const Lane threshold = threshold_of(minima_, groups_, wanted_);
    gather_below(threshold);
    candidates_.narrow(wanted_);
    rank_candidates(picks);
    if (threshold < kInf) add_ties(threshold, picks);
    return tally.extremes(picks.count > 0 ? picks.values[0] : kInf);
  }

 private:
  using Lane = typename Line<T, Priced>::Lane;
  static constexpr int kWidth = kLanes<Lane>;
  static constexpr int kBlock = kGroup * kWidth;
  static constexpr int kAhead = 2048 / sizeof(T);  // hardware prefetching stops at each page

  // A group is one lane of a block. After the last block, each entry is a group of its own.
  Tally<Lane> reduce_to_groups() {
    Tally<Lane> tally;
    const Line<T, Priced> line = line_;
    const auto read = [&](Index col) {
      const Vec<Lane> values = line.vector_at(col);
      if constexpr (!Priced) tally.add(values);
      return values;
    };
    Lane* minima = minima_;
    Index col = 0;
    for (const Index end = blocks_ * kBlock; col < end; col += kBlock, minima += kWidth) {
      prefetch_bytes<kBlock * sizeof(T)>(line.costs, Count{col} + kAhead);
      Vec<Lane> least = read(col);
      for (int v = 1; v < kGroup; ++v) least = lesser(least, read(col + (v * kWidth)));
      store(minima, least);
    }
    for (; col + kWidth <= length_; col += kWidth, minima += kWidth) store(minima, read(col));
    for (; col < length_; ++col, ++minima) {
      *minima = line.at(col);
      if constexpr (!Priced) tally.add(splat<Lane>(*minima));
    }
    pad(minima_, groups_);
    return tally;
  }

  void gather_below(Lane threshold) {
    const Index strided = blocks_ * kWidth;
    Candidates found = candidates_;
    const auto offer = [&](Index col) {
      const Lane value = line_.at(col);
      found.add_if(value < threshold, value, col - first_ + (col < first_ ? length_ : 0));
    };
    for (Index base = 0; base < groups_; base += kMaxClasses) {
      std::uint64_t hits = 0;
      for (int k = 0; k < kMaxClasses; k += kWidth) {
        hits |= std::uint64_t{bits_of(load<Lane>(minima_ + base + k) < threshold)} << k;
      }
      for (; hits != 0; hits &= hits - 1) {
        const Index group = base + lowest_bit(hits);
        if (group >= strided) {
          offer((blocks_ * kBlock) + (group - strided));
          continue;
        }
        const Index col = (group / kWidth * kBlock) + (group % kWidth);
        for (int v = 0; v < kGroup; ++v) offer(col + (v * kWidth));
      }
    }
    candidates_ = found;
  }

  // A candidate's place is the number of others that come before it.
  void rank_candidates(Picks& picks) {
    constexpr int kStep = kLanes<double>;
    const auto [values, turns, count] = candidates_;
    pad(values, count);
    pad(turns, count);
    picks.count = count < wanted_ ? count : wanted_;
    for (Index k = 0; k < count; k += kStep) {
      const Vec<double> value = load<double>(values + k);
      const Vec<double> turn = load<double>(turns + k);
      Vec<double> before{};
      for (Index other = 0; other < count; ++other) {
        const auto ahead =
            (values[other] < value) | ((values[other] == value) & (turns[other] < turn));
        before += ahead ? splat<double>(1) : Vec<double>{};
      }
      double places[kStep];
      store(places, before);
      for (int lane = 0; lane < kStep && k + lane < count; ++lane) {
        const auto place = static_cast<Index>(places[lane]);
        if (place >= wanted_) continue;
        const Index col = static_cast<Index>(turns[k + lane]) + first_;
        picks.cols[place] = col < length_ ? col : col - length_;
        picks.values[place] = values[k + lane];
      }
    }
  }

  void add_ties(Lane threshold, Picks& picks) const {
    add_ties_between(first_, length_, threshold, picks);
    add_ties_between(0, first_, threshold, picks);
  }

  void add_ties_between(Index col, Index end, Lane threshold, Picks& picks) const {
    const auto add = [&](Index tie) {
      picks.cols[picks.count] = tie;
      picks.values[picks.count++] = threshold;
    };
    while (col < end && picks.count < wanted_) {
      const Index block = col / kBlock;
      if (block < blocks_ && bits_of(load<Lane>(minima_ + (block * kWidth)) <= threshold) == 0) {
        col = (block + 1) * kBlock;
      } else if (col + kWidth <= end) {
        std::uint32_t ties = bits_of(line_.vector_at(col) == threshold);
        for (; ties != 0 && picks.count < wanted_; ties &= ties - 1) add(col + lowest_bit(ties));
        col += kWidth;
      } else {
        if (line_.at(col) == threshold) add(col);
        ++col;
      }
    }
  }

  Line<T, Priced> line_;
  Index length_;
  Index first_;
  int wanted_;
  Index blocks_;
  Index groups_;
  Lane* minima_;
  Candidates candidates_;
};

template <class T>
Extremes pick_along(const Scan& scan, Picks& picks, double* work) {
  return scan.prices == nullptr ? AlongPicker<T, false>(scan, work).pick(picks)
                                : AlongPicker<T, true>(scan, work).pick(picks);
}

}  // namespace
}  // namespace sparsekm
