#include "costs/points/kd_order.h"

#include <array>
#include <bit>

#include "runtime/threads.h"

namespace sparsekm {
namespace {

struct Point {
  std::array<double, kMostTreeDimensions> at;
  Index place;
};

// Ties go by place, so that no library's choice among them shows.
void halve(std::span<Point> run, Count first_half, Index dimensions) {
  if (std::ssize(run) <= first_half) return;
  Index widest = 0;
  double width = 0;
  for (Index axis = 0; axis < dimensions; ++axis) {
    double low = kInfinity;
    double high = -kInfinity;
    for (const Point& point : run) {
      low = std::min(low, point.at[axis]);
      high = std::max(high, point.at[axis]);
    }
    if (high - low > width) widest = axis;
    width = std::max(width, high - low);
  }
  std::ranges::nth_element(run, run.begin() + first_half, {}, [&](const Point& point) {
    return std::pair(point.at[widest], point.place);
  });
}

}  // namespace

Buffer<Index> kd_order(const double* points, std::span<const Index> chosen, Index dimensions,
                       Context& context) {
  const Count count = std::ssize(chosen);
  Buffer<Point> all(count);
  for (Index place = 0; place < count; ++place) {
    all[place] = {{}, place};
    std::copy_n(points + (Count{chosen[place]} * dimensions), dimensions, all[place].at.begin());
  }
  for (auto length = static_cast<Count>(std::bit_ceil(chosen.size())); length > 1; length /= 2) {
    parallel_for(context, count, std::max(length, kEntriesPerTask / 16),
                 [&](Count begin, Count end, int /*worker*/) {
                   for (; begin < end; begin += length) {
                     halve(std::span(all).subspan(begin, std::min(length, end - begin)), length / 2,
                           dimensions);
                   }
                 });
    context.spend(count);
  }
  Buffer<Index> order(count);
  std::ranges::transform(all, order.begin(), &Point::place);
  return order;
}

}  // namespace sparsekm
