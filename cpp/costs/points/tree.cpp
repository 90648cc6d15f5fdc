#include "costs/points/tree.h"

#include <array>
#include <cmath>

#include "costs/shortlists.h"
#include "runtime/threads.h"

namespace sparsekm {
namespace {

constexpr double kRounding = 0x1p-48;  // of a sum of a few terms, as a share of their sizes
constexpr Count kLeavesPerTask = 128;

static_assert(kTreePicks <= kShortList);

Index groups_of(Index count, Index size) { return 1 + ((count - 1) / size); }

}  // namespace

// Heights are at the centre of the node's box.
struct TreeSource::Plane {
  double height = kInfinity;
  std::array<double, kMostTreeDimensions> slopes{};
  double least_price = kInfinity;

  // A slope that is mostly noise does worse than none.
  [[nodiscard]] Plane or_flat() const {
    return height > least_price ? *this : Plane{least_price, {}, least_price};
  }
};

bool TreeSource::can_hold(const ChosenPoints& points) {
  const PointMatrix& matrix = points.matrix;
  const auto is_moderate = [&](const double* cloud, Count count) {
    const double largest = largest_size(extremes_of(std::span(cloud, count * matrix.dimensions)));
    return largest < 0x1p200;
  };
  return matrix.scale <= 1 && matrix.scale > 0x1p-200 &&
         is_moderate(matrix.row_points, matrix.rows) && is_moderate(matrix.col_points, matrix.cols);
}

TreeSource::TreeSource(ChosenPoints chosen, Context& context)
    : PointSource(std::move(chosen), context), dimensions_(points()->matrix.dimensions) {
  nodes_.push_back(groups_of(cols(), kLeafSize));
  while (nodes_.back() > kBranches) nodes_.push_back(groups_of(nodes_.back(), kBranches));
  first_groups_.push_back(0);
  for (const Index nodes : nodes_)
    first_groups_.push_back(first_groups_.back() + groups_of(nodes, kBranches));

  leaves_.assign(Count{nodes_[0]} * kLeafSize * dimensions_, 0);
  for (Index col = 0; col < cols(); ++col) {
    double* leaf = &leaves_[Count{col - (col % kLeafSize)} * dimensions_];
    for (Count axis = 0; axis < dimensions_; ++axis) {
      leaf[(axis * kLeafSize) + (col % kLeafSize)] = points()->col_point(col)[axis];
    }
  }
  boxes_.assign(place_of(levels(), 0, Count{2} * dimensions_), 0);
  flat_planes_.assign(place_of(levels(), 0, 1 + dimensions_), 0);
  for (int level = 0; level < levels() && cols() > 0; ++level) {
    for (Index node = 0; node < groups_of(nodes_[level], kBranches) * kBranches; ++node) {
      if (node < nodes_[level]) make_box(level, node);
      flat_planes_[place_of(level, node, 1 + dimensions_)] = node < nodes_[level] ? 0 : kInfinity;
    }
    context.spend(cols());
  }
  extremes_ = extremes();
}

// In the first of its group's arrays.
Count TreeSource::place_of(int level, Index node, Count arrays) const {
  return ((first_groups_[level] + (node / kBranches)) * arrays * kBranches) + (node % kBranches);
}

double TreeSource::centre(int level, Index node, Count axis) const {
  return boxes_[place_of(level, node, Count{2} * dimensions_) + (2 * axis * kBranches)];
}

double TreeSource::half(int level, Index node, Count axis) const {
  return boxes_[place_of(level, node, Count{2} * dimensions_) + (((2 * axis) + 1) * kBranches)];
}

void TreeSource::make_box(int level, Index node) {
  Count size = kLeafSize;
  for (int below = 0; below < level; ++below) size *= kBranches;
  double* box = &boxes_[place_of(level, node, Count{2} * dimensions_)];
  for (Count axis = 0; axis < dimensions_; ++axis) {
    const auto coordinates = along(axis).subspan(node * size);
    const Extremes range =
        extremes_of(coordinates.first(std::min<Count>(size, std::ssize(coordinates))));
    const double middle = (range.lowest + range.highest) / 2;
    box[2 * axis * kBranches] = middle;
    box[((2 * axis) + 1) * kBranches] =
        (1 + kRounding) * std::max(range.highest - middle, middle - range.lowest);
  }
}

// From the box round both clouds.
Extremes TreeSource::extremes() const {
  std::array<double, kMostTreeDimensions> widths{};
  for (Count axis = 0; axis < dimensions_; ++axis) {
    Extremes range = extremes_of(along(axis));
    for (Index row = 0; row < rows(); ++row) {
      const double place = points()->row_point(row)[axis];
      range = merged(range, {place, place, false, false});
    }
    widths[axis] = range.highest - range.lowest;
  }
  const std::array<double, kMostTreeDimensions> origin{};
  double farthest = 0;
  kernels().distances(points()->matrix.metric, points()->factor(), origin.data(), widths.data(),
                      dimensions_, 1, &farthest);
  return {std::min(farthest, 0.0), std::max(farthest, 0.0), false, false};
}

// By least squares, one axis at a time.
TreeSource::Plane TreeSource::fit_leaf(Index leaf, const double* prices) const {
  const Index first = leaf * kLeafSize;
  const Index size = std::min(kLeafSize, cols() - first);
  std::array<double, kLeafSize> rest{};
  Plane plane;
  for (Index k = 0; k < size; ++k) {
    rest[k] = prices[first + k];
    plane.least_price = std::min(plane.least_price, rest[k]);
  }
  double tilt = 0;
  for (Count turn = 0; turn < (2 * dimensions_) - 1; ++turn) {
    const Count axis = turn % dimensions_;
    const double* places = &leaves_[(Count{first} * dimensions_) + (axis * kLeafSize)];
    const double middle = centre(0, leaf, axis);
    double sum = 0;
    double squares = 0;
    double rises = 0;
    double products = 0;
    for (Index k = 0; k < size; ++k) {
      const double place = places[k] - middle;
      sum += place;
      squares += place * place;
      rises += rest[k] - rest[0];
      products += place * (rest[k] - rest[0]);
    }
    const double slope = ((size * products) - (sum * rises)) / ((size * squares) - (sum * sum));
    if (!(std::abs(slope) < 0x1p500)) continue;
    for (Index k = 0; k < size; ++k) rest[k] -= slope * (places[k] - middle);
    plane.slopes[axis] += slope;
    tilt += std::abs(slope) * half(0, leaf, axis);
  }
  const double height = *std::min_element(rest.begin(), rest.begin() + size);
  plane.height = height - (kRounding * (std::abs(height) + tilt));
  return plane.or_flat();
}

TreeSource::Plane TreeSource::fit_parent(int level, Index node,
                                         std::span<const Plane> below) const {
  const Index first = node * kBranches;
  const auto children = below.subspan(first, std::min(kBranches, nodes_[level - 1] - first));
  Plane plane;
  for (const Plane& child : children) {
    plane.least_price = std::min(plane.least_price, child.least_price);
    for (Count axis = 0; axis < dimensions_; ++axis) {
      plane.slopes[axis] += child.slopes[axis] / static_cast<double>(children.size());
    }
  }
  for (Index k = first; const Plane& child : children) {
    double height = child.height;
    double sizes = std::abs(height);
    for (Count axis = 0; axis < dimensions_; ++axis) {
      const double rise =
          plane.slopes[axis] * (centre(level - 1, k, axis) - centre(level, node, axis));
      const double twist =
          std::abs(child.slopes[axis] - plane.slopes[axis]) * half(level - 1, k, axis);
      height -= rise + twist;
      sizes += std::abs(rise) + twist;
    }
    plane.height = std::min(plane.height, height - (kRounding * sizes));
    ++k;
  }
  return plane.or_flat();
}

// With room for the rounding of the plane's own terms in a scan.
void TreeSource::write(int level, Index node, const Plane& plane, Buffer<double>& planes) const {
  double* arrays = &planes[place_of(level, node, 1 + dimensions_)];
  double sizes = std::abs(plane.height);
  for (Count axis = 0; axis < dimensions_; ++axis) {
    arrays[(1 + axis) * kBranches] = plane.slopes[axis];
    sizes += std::abs(plane.slopes[axis]) * half(level, node, axis);
  }
  arrays[0] = plane.height - (kRounding * sizes);
}

void TreeSource::bound_prices(const double* prices, ListTable& lists, Context& context) const {
  if (lists.price_bounds.empty()) lists.price_bounds = flat_planes_;
  Buffer<Plane> below;
  for (int level = 0; level < levels() && cols() > 0; ++level) {
    Buffer<Plane> planes(nodes_[level]);
    parallel_for(
        context, nodes_[level], kLeavesPerTask, [&](Count begin, Count end, int /*worker*/) {
          for (auto node = static_cast<Index>(begin); node < end; ++node) {
            planes[node] = level == 0 ? fit_leaf(node, prices) : fit_parent(level, node, below);
            write(level, node, planes[node], lists.price_bounds);
          }
        });
    below = std::move(planes);
  }
  context.spend(cols());
}

TreeScan TreeSource::scan_with(const double* prices, const ListTable& lists) const {
  return {.metric = points()->matrix.metric,
          .factor = points()->factor(),
          .dimensions = dimensions_,
          .count = cols(),
          .levels = levels(),
          .first_groups = first_groups_.data(),
          .leaves = leaves_.data(),
          .boxes = boxes_.data(),
          .planes = (prices == nullptr ? flat_planes_ : lists.price_bounds).data(),
          .prices = prices,
          .most_work = plain_scan_work(cols())};
}

Row TreeSource::read_below(double value, Index row, const double* prices, const ListTable& lists,
                           RowSpace& space) const {
  const TreeScan scan = scan_with(prices, lists);
  Found found{value, room_for(cols(), space.cols), room_for(cols(), space.costs), 0};
  const Count work = kernels().find_in_tree(scan, points()->row_point(row), found);
  space.tree_work += work;
  if (work <= scan.most_work) return {found.cols, found.costs, found.count};
  space.tree_work += cols();
  return read(row, space);
}

// Where the tree rules out little, the vector kernel is faster over the whole row.
Extremes TreeSource::scan(Index first, Index count, const double* prices, ListTable& lists,
                          RowSpace& space) const {
  const bool has_bounds = cols() > 0 && (prices == nullptr || !lists.price_bounds.empty());
  const TreeScan scan = scan_with(prices, lists);
  Picks picks;
  for (Index row = first; row < first + count; ++row) {
    const Count work =
        has_bounds ? kernels().pick_in_tree(scan, points()->row_point(row), picks) : 0;
    space.tree_work += work;
    if (!has_bounds || work > scan.most_work) {
      Source::scan(row, 1, prices, lists, space);
      space.tree_work += scan.most_work;
      continue;
    }
    lists.fill(row, picks);
  }
  return extremes_;
}

}  // namespace sparsekm
