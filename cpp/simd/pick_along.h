// Picks the best entries of a row that lies along memory.
//
// One pass without branches reduces the row to the minima of small groups. Those give a threshold
// that few entries beat, and only the groups under it are read again. The picks are the entries
// that beat it, so they need no sorting, and the cost hardly depends on the order of the values.
#pragma once

#include "simd/lanes.h"

namespace sparsekm {
namespace {

// A column's class is its index modulo this, whatever the width of a vector, so that every
// instruction set finds the same threshold.
constexpr int kClasses = 32;

// A group is the columns of one class within a block. Larger groups make the first pass leaner, and
// each second look dearer.
constexpr int kGroup = 8;
constexpr int kBlock = kGroup * kClasses;

template <class Lane>
void pad(Lane* values, Index count) {
  for (int k = 0; k < kClasses; k += kLanes<Lane>) store(values + count + k, splat<Lane>(kInf));
}

// The minimum of each class of some padded values.
template <class Lane>
class ClassMinima {
 public:
  ClassMinima(const Lane* values, Index count) {
    for (int k = 0; k < kClasses; k += kWidth) minima_[k / kWidth] = load<Lane>(values + k);
    for (Index first = kClasses; first < count; first += kClasses) {
      for (int k = 0; k < kClasses; k += kWidth) {
        minima_[k / kWidth] = lesser(minima_[k / kWidth], load<Lane>(values + first + k));
      }
    }
  }

  [[nodiscard]] Lane least() const {
    Vec<Lane> least = minima_[0];
    for (const Vec<Lane>& some : minima_) least = lesser(least, some);
    return least_lane<Lane>(least);
  }

  [[nodiscard]] int count_below(Lane value) const {
    Vec<Lane> counts{};
    for (const Vec<Lane>& some : minima_) counts = count_where(some < value, counts);
    return static_cast<int>(fold<Lane>(counts, [](auto a, auto b) { return a + b; }));
  }

  // The least of them that `rank` of them reach.
  [[nodiscard]] Lane of_rank(int rank) const {
    Lane each[kClasses];
    for (int k = 0; k < kClasses; k += kWidth) store(each + k, minima_[k / kWidth]);
    Vec<Lane> reached[kVectors] = {};
    for (const Lane other : each) {
      for (int v = 0; v < kVectors; ++v) reached[v] = count_where(other <= minima_[v], reached[v]);
    }
    Vec<Lane> threshold = splat<Lane>(kInf);
    for (int v = 0; v < kVectors; ++v) {
      threshold = lesser(threshold, reached[v] >= splat<Lane>(rank) ? minima_[v] : threshold);
    }
    return least_lane<Lane>(threshold);
  }

 private:
  static constexpr int kWidth = kLanes<Lane>;
  static constexpr int kVectors = kClasses / kWidth;

  template <class Mask>
  static Vec<Lane> count_where(Mask mask, Vec<Lane> counts) {
    return mask ? counts + 1 : counts;
  }

  Vec<Lane> minima_[kVectors];
};

// The row is a Line, or anything with the same members.
template <class AnyLine>
class AlongPicker {
 public:
  AlongPicker(const Scan& scan, const AnyLine& line, double* work)
      : scan_(scan),
        line_(line),
        blocks_(scan.length / kBlock),
        groups_(scan.length - (blocks_ * (kBlock - kClasses))),
        minima_(reinterpret_cast<Lane*>(work)),
        values_(reinterpret_cast<Lane*>(work + scan.length + kClasses)),
        cols_(reinterpret_cast<Index*>(work + (2 * (Count{scan.length} + kClasses)))) {}

  Extremes pick(Picks& picks) {
    const Tally<Lane> tally = reduce_to_groups();
    const ClassMinima<Lane> classes(minima_, groups_);
    const Lane cutoff = at_least<Lane>(scan_.cutoff);
    Lane threshold = classes.count_below(cutoff) < scan_.aim ? cutoff : classes.of_rank(scan_.aim);
    gather_below(threshold);
    while (count_ > scan_.most) threshold = narrow();
    if (threshold >= cutoff) threshold = static_cast<Lane>(kInf);
    picks.count = count_;
    picks.bound = threshold;
    for (int k = 0; k < count_; ++k) {
      picks.cols[k] = cols_[k];
      picks.values[k] = values_[k];
    }
    if (count_ < scan_.aim - 1 && threshold < kInf) {
      const Index first = scan_.first % scan_.length;
      add_ties(first, scan_.length, threshold, picks);
      add_ties(0, first, threshold, picks);
    }
    return tally.extremes(classes.least());
  }

 private:
  using Lane = typename AnyLine::Lane;
  using T = std::remove_cvref_t<decltype(*AnyLine::costs)>;
  static constexpr int kWidth = kLanes<Lane>;

  // After the last block, each entry is a group of its own.
  Tally<Lane> reduce_to_groups() {
    Tally<Lane> tally;
    const AnyLine line = line_;
    const Index length = scan_.length;
    const auto read = [&](Index col) {
      if (kWidth * sizeof(T) >= 32 || col % (sizeof(T) < 4 ? 32 : 8) == 0)
        prefetch_at(line.costs, col + kPrefetchAhead<T>);
      const Vec<Lane> values = line.vector_at(col);
      if constexpr (!AnyLine::kIsPriced) tally.add(values);
      return values;
    };
    Lane* minima = minima_;
    Index col = 0;
    for (const Index end = blocks_ * kBlock; col < end; minima += kClasses) {
      Vec<Lane> least[kClasses / kWidth];
      for (Vec<Lane>& some : least) some = splat<Lane>(kInf);
      for (int member = 0; member < kGroup; ++member, col += kClasses) {
        for (int k = 0; k < kClasses; k += kWidth)
          least[k / kWidth] = lesser(read(col + k), least[k / kWidth]);
      }
      for (int k = 0; k < kClasses; k += kWidth) store(minima + k, least[k / kWidth]);
    }
    for (; col + kWidth <= length; col += kWidth, minima += kWidth) store(minima, read(col));
    for (; col < length; ++col, ++minima) {
      *minima = line.at(col);
      if constexpr (!AnyLine::kIsPriced) tally.add(splat<Lane>(*minima));
    }
    pad(minima_, groups_);
    return tally;
  }

  // A bit for each of kClasses groups that passes a test.
  template <class Test>
  std::uint32_t groups_where(Index first, const Test& test) const {
    std::uint32_t bits = 0;
    for (int k = 0; k < kClasses; k += kWidth)
      bits |= bits_of(test(load<Lane>(minima_ + first + k))) << k;
    return bits;
  }

  void gather_below(Lane threshold) {
    const AnyLine line = line_;
    Index* cols = cols_;
    Index count = 0;
    for (Index first = 0; first < groups_; first += kClasses) {
      std::uint32_t hits = groups_where(first, [&](auto minima) { return minima < threshold; });
      const bool is_block = first < blocks_ * kClasses;
      const Index base = is_block ? first * kGroup : first + (blocks_ * (kBlock - kClasses));
      for (; hits != 0; hits &= hits - 1) {
        const Index col = base + lowest_bit(hits);
        if (!is_block) {
          cols[count++] = col;
          continue;
        }
        for (int offset = 0; offset < kBlock; offset += kClasses) {
          cols[count] = col + offset;
          count += line.at(col + offset) < threshold ? 1 : 0;
        }
      }
    }
    for (Index k = 0; k < count; ++k) values_[k] = line.at(cols[k]);
    count_ = count;
  }

  // Too many entries beat the threshold. Drops at least one, and returns the new threshold.
  Lane narrow() {
    pad(values_, count_);
    const int rank = count_ < 2 * scan_.most ? scan_.most - (scan_.most / 4) : scan_.aim;
    const Lane threshold = ClassMinima<Lane>(values_, count_).of_rank(rank);
    Index kept = 0;
    for (Index k = 0; k < count_; ++k) {
      const Lane value = values_[kept] = values_[k];
      cols_[kept] = cols_[k];
      kept += value < threshold ? 1 : 0;
    }
    count_ = kept;
    return threshold;
  }

  void add_ties(Index col, Index end, Lane threshold, Picks& picks) const {
    const auto add = [&](Index tie) {
      picks.cols[picks.count] = tie;
      picks.values[picks.count++] = threshold;
    };
    const auto may_tie = [&](auto minima) { return minima <= threshold; };
    const int wanted = scan_.aim;
    while (col < end && picks.count < wanted) {
      const Index block = col / kBlock;
      if (col % kBlock == 0 && block < blocks_ && groups_where(block * kClasses, may_tie) == 0) {
        col += kBlock;
      } else if (col % kWidth == 0 && col + kWidth <= end) {
        std::uint32_t ties = bits_of(line_.vector_at(col) == threshold);
        for (; ties != 0 && picks.count < wanted; ties &= ties - 1) add(col + lowest_bit(ties));
        col += kWidth;
      } else {
        if (line_.at(col) == threshold) add(col);
        ++col;
      }
    }
  }

  Scan scan_;
  AnyLine line_;
  Index blocks_;
  Index groups_;
  Lane* minima_;
  Lane* values_;  // of the `count_` entries that beat the threshold
  Index* cols_;
  Index count_ = 0;
};

template <class T>
Extremes pick_along(const Scan& scan, Picks& picks, double* work) {
  return scan.prices == nullptr ? AlongPicker(scan, line_of<T, false>(scan), work).pick(picks)
                                : AlongPicker(scan, line_of<T, true>(scan), work).pick(picks);
}

}  // namespace
}  // namespace sparsekm
