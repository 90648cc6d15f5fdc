// Picks a point's entries of least value by branch and bound, on a tree over the other points.
//
// A node's bound is the least of cost + plane over its box, less all that rounding could add.
#pragma once

#include "simd/distances.h"

namespace sparsekm {
namespace {

inline Vec<double> size_of(Vec<double> values) { return greater(values, -values); }

#if SPARSEKM_VECTOR_BYTES > 0
inline double last_lane(Vec<double> values) { return values[kLanes<double> - 1]; }

inline Vec<double> shifted_up(Vec<double> values, double first) {
  Vec<double> shifted = splat<double>(first);
  for (int lane = 1; lane < kLanes<double>; ++lane) shifted[lane] = values[lane - 1];
  return shifted;
}
#else
inline double last_lane(double value) { return value; }
inline double shifted_up(double /*value*/, double first) { return first; }
#endif

// The least values so far, and the entries that may be among them.
class LeastValues {
 public:
  explicit LeastValues(const Picks& /*picks*/) {
    for (Vec<double>& some : least_) some = splat<double>(kInf);
  }

  // No entry from here up is of any use.
  [[nodiscard]] double bar() const { return bar_; }

  void add(double value, double cost, Index col) {
    if (count_ == kRoom) count_ = keep(kTreePicks + 1);
    found_[count_++] = {value, cost, col};
    Vec<double> below = shifted_up(least_[kVectors - 1], -kInf);
    for (Vec<double>& some : least_) {
      const Vec<double> old = some;
      some = lesser(greater(splat<double>(value), below), old);
      below = old;
    }
    bar_ = last_lane(least_[kVectors - 1]);
  }

  void write(Picks& picks) {
    picks.bound = bar();
    picks.count = keep(kTreePicks);
    for (int k = 0; k < picks.count; ++k) {
      picks.cols[k] = found_[k].col;
      picks.values[k] = found_[k].cost;
    }
  }

 private:
  static constexpr int kRoom = 128;
  static constexpr int kVectors = (kTreePicks + 1) / kLanes<double>;

  struct Entry {
    double value;
    double cost;
    Index col;
  };

  // Moves so many of the least to the front, if there are as many.
  int keep(int wanted) {
    int ties = wanted;
    for (const Vec<double>& some : least_) {
      for (std::uint32_t below = bits_of(some < bar()); below != 0; below &= below - 1) --ties;
    }
    int kept = 0;
    for (int k = 0; k < count_; ++k) {
      const Entry entry = found_[k];
      const int is_tie = static_cast<int>(entry.value == bar()) & static_cast<int>(ties > 0);
      found_[kept] = entry;
      ties -= is_tie;
      kept += static_cast<int>(entry.value < bar()) | is_tie;
    }
    return kept;
  }

  // In ascending order down the first lane of all the vectors, then the second, and so on. So an
  // insertion moves only one vector's lanes.
  Vec<double> least_[kVectors];
  double bar_ = kInf;
  int count_ = 0;
  Entry found_[kRoom];
};

// The same, where the bar never falls.
class ValuesBelow {
 public:
  explicit ValuesBelow(const Found& found) : found_(found) {}

  [[nodiscard]] double bar() const { return found_.bar; }

  void add(double /*value*/, double cost, Index col) {
    found_.cols[found_.count] = col;
    found_.costs[found_.count++] = cost;
  }

  void write(Found& found) const { found = found_; }

 private:
  Found found_;
};

// One vector of nodes on one axis, with the origin at their centres.
struct Span {
  Vec<double> point;
  Vec<double> half;
  Vec<double> slope;

  [[nodiscard]] Vec<double> nearest_to(Vec<double> place) const {
    return lesser(greater(place, -half), half);
  }
  template <Metric M>
  [[nodiscard]] Vec<double> value_at(Vec<double> place, double factor) const {
    return (factor * term<M>(place - point)) + (slope * place);
  }
};

// These two metrics are sums over the axes.
template <Metric M>
Vec<double> least_by_axis(const Span* spans, Index dimensions, double factor) {
  Vec<double> sum{};
  for (Index axis = 0; axis < dimensions; ++axis) {
    const Span& span = spans[axis];
    const auto at = [&](Vec<double> place) { return span.value_at<M>(place, factor); };
    if (M == Metric::kSquaredEuclidean && factor > 0) {
      sum += at(span.nearest_to(span.point - (span.slope * (0.5 / factor))));
    } else {
      sum += lesser(lesser(at(span.half), at(-span.half)), at(span.nearest_to(span.point)));
    }
  }
  return sum;
}

// A distance lies above its tangent at the centre, and by no more than a square root's bend.
inline Vec<double> least_euclidean(const Span* spans, Index dimensions, double factor) {
  Vec<double> to_centre{};
  Vec<double> to_box{};
  Vec<double> diagonal{};
  Vec<double> tilt{};
  for (Index axis = 0; axis < dimensions; ++axis) {
    const auto& [point, half, slope] = spans[axis];
    const Vec<double> gap = point - spans[axis].nearest_to(point);
    to_centre += point * point;
    to_box += gap * gap;
    diagonal += half * half;
    tilt += size_of(slope) * half;
  }
  const Vec<double> distance = square_root(to_centre);
  const Vec<double> per_unit = factor / greater(distance, splat<double>(0x1p-450));
  Vec<double> tangent = per_unit * to_centre;
  for (Index axis = 0; axis < dimensions; ++axis) {
    const auto& [point, half, slope] = spans[axis];
    tangent -= size_of(slope - (per_unit * point)) * half;
  }
  if (factor > 0) return greater(tangent, (factor * square_root(to_box)) - tilt);
  return greater(tangent + (per_unit * (0.5 * diagonal)) + (factor * 0x1p-450),
                 (factor * (distance + square_root(diagonal))) - tilt);
}

template <Metric M, Index Dimensions>
void bound_group(const TreeScan& scan, Count group, const double* point, double* bounds) {
  constexpr double kUnderflow = M == Metric::kEuclidean ? 0x1p-500 : 0x1p-1000;
  const double* boxes = scan.boxes + (group * 2 * Dimensions * kBranches);
  const double* planes = scan.planes + (group * (1 + Dimensions) * kBranches);
  for (int k = 0; k < kBranches; k += kLanes<double>) {
    Span spans[Dimensions];
    Vec<double> farthest{};
    for (Count axis = 0; axis < Dimensions; ++axis) {
      Span& span = spans[axis];
      span.point = point[axis] - load<double>(boxes + (2 * axis * kBranches) + k);
      span.half = load<double>(boxes + (((2 * axis) + 1) * kBranches) + k);
      span.slope = load<double>(planes + ((1 + axis) * kBranches) + k);
      const Vec<double> reach = size_of(span.point) + span.half;
      farthest += M == Metric::kSquaredEuclidean ? reach * reach : reach;
    }
    const Vec<double> least = M == Metric::kEuclidean
                                  ? least_euclidean(spans, Dimensions, scan.factor)
                                  : least_by_axis<M>(spans, Dimensions, scan.factor);
    const Vec<double> rounding = fabs(scan.factor) * ((0x1p-48 * farthest) + kUnderflow);
    store(bounds + k, load<double>(planes + k) + (least - rounding));
  }
}

// The costs are those of `distances`, to the last bit.
template <Metric M, Index Dimensions, class Values>
void scan_leaf(const TreeScan& scan, Index leaf, const double* point, Values& least) {
  const Index first = leaf * kLeafSize;
  const double* coordinates = scan.leaves + (Count{first} * Dimensions);
  double padded[kLeafSize];
  const double* prices = padded;
  if (scan.prices != nullptr && first + kLeafSize <= scan.count) {
    prices = scan.prices + first;
  } else {
    for (Index k = 0; k < kLeafSize; ++k) {
      padded[k] = first + k >= scan.count  ? kInf
                  : scan.prices == nullptr ? 0
                                           : scan.prices[first + k];
    }
  }
  double costs[kLeafSize];
  double values[kLeafSize];
  std::uint32_t hits = 0;
  for (int k = 0; k < kLeafSize; k += kLanes<double>) {
    Vec<double> sum{};
    for (Count axis = 0; axis < Dimensions; ++axis) {
      sum += term<M>(load<double>(coordinates + (axis * kLeafSize) + k) - point[axis]);
    }
    const Vec<double> cost = scan.factor * (M == Metric::kEuclidean ? square_root(sum) : sum);
    const Vec<double> value = cost + load<double>(prices + k);
    store(costs + k, cost);
    store(values + k, value);
    hits |= bits_of(value < least.bar()) << k;
  }
  for (; hits != 0; hits &= hits - 1) {
    const int k = lowest_bit(hits);
    least.add(values[k], costs[k], first + k);
  }
}

// Depth first, and the lowest bound of each group first.
template <Metric M, Index Dimensions, class Values, class Result>
Count pick_by(const TreeScan& scan, const double* point, Result& result) {
  constexpr Count kNodeWork = 12;  // of a leaf or a group, in entries searched
  Values least(result);
  double bounds[kMostTreeLevels][kBranches];
  Index groups[kMostTreeLevels];
  int level = scan.levels - 1;
  groups[level] = 0;
  bound_group<M, Dimensions>(scan, scan.first_groups[level], point, bounds[level]);
  Count work = 4 * kNodeWork;
  while (level < scan.levels && work <= scan.most_work) {
    double* open = bounds[level];
    Vec<double> lowest = load<double>(open);
    for (int k = kLanes<double>; k < kBranches; k += kLanes<double>) {
      lowest = lesser(lowest, load<double>(open + k));
    }
    const double bound = least_lane<double>(lowest);
    if (bound >= least.bar()) {
      ++level;
      continue;
    }
    std::uint32_t hits = 0;
    for (int k = 0; k < kBranches; k += kLanes<double>)
      hits |= bits_of(load<double>(open + k) == bound) << k;
    const int branch = lowest_bit(hits);
    const Index node = (groups[level] * kBranches) + branch;
    open[branch] = kInf;
    work += kNodeWork;
    if (level == 0) {
      scan_leaf<M, Dimensions>(scan, node, point, least);
    } else {
      groups[--level] = node;
      bound_group<M, Dimensions>(scan, scan.first_groups[level] + node, point, bounds[level]);
    }
  }
  least.write(result);
  return work;
}

template <Metric M, class Values, class Result>
constexpr Count (*kByDimensions[kMostTreeDimensions])(const TreeScan&, const double*, Result&) = {
    pick_by<M, 1, Values>, pick_by<M, 2, Values>, pick_by<M, 3, Values>, pick_by<M, 4, Values>};

template <class Values, class Result>
Count pick_in_tree(const TreeScan& scan, const double* point, Result& result) {
  const auto* kernels = scan.metric == Metric::kEuclidean
                            ? kByDimensions<Metric::kEuclidean, Values, Result>
                        : scan.metric == Metric::kCityblock
                            ? kByDimensions<Metric::kCityblock, Values, Result>
                            : kByDimensions<Metric::kSquaredEuclidean, Values, Result>;
  return kernels[scan.dimensions - 1](scan, point, result);
}

}  // namespace
}  // namespace sparsekm
