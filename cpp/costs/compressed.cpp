#include "costs/compressed.h"

#include <atomic>
#include <mutex>
#include <string>

#include "runtime/threads.h"

namespace sparsekm {
namespace {

template <class Stored>
Buffer<Count> copy_starts(const Stored* stored, Index lines, Count capacity) {
  Buffer<Count> starts(stored, stored + lines + 1);
  if (starts.front() != 0 || starts.back() > capacity || !std::ranges::is_sorted(starts)) {
    throw std::invalid_argument(
        "the sparse matrix is malformed: indptr must rise from 0 to at most the number of stored "
        "entries; build it again from its coordinates");
  }
  return starts;
}

// Whether the indices of lines [first, last) ascend. Short lines would defeat a loop over each, so
// this counts the descents in all of them, less those where one line meets the next.
template <class Stored>
bool check_indices(const Stored* indices, const Count* starts, Count first, Count last,
                   Index length) {
  using Unsigned = std::make_unsigned_t<Stored>;
  const Count begin = starts[first];
  const Count end = starts[last];
  if (begin == end) return true;
  const auto limit = static_cast<Unsigned>(length);
  Unsigned outside = static_cast<Unsigned>(indices[begin]) >= limit ? 1 : 0;
  Unsigned descents = 0;
  for (Count k = begin + 1; k < end; ++k) {
    outside |= static_cast<Unsigned>(indices[k]) >= limit ? 1 : 0;
    descents += indices[k] <= indices[k - 1] ? 1 : 0;
  }
  if (outside != 0) {
    throw std::invalid_argument("the sparse matrix is malformed: an index is outside [0, " +
                                std::to_string(length) + "); check its shape and its indices");
  }
  for (Count line = first + 1; line < last; ++line) {
    const Count k = starts[line];
    if (k > starts[line - 1] && k < end) descents -= indices[k] <= indices[k - 1] ? 1 : 0;
  }
  return descents == 0;
}

template <class Stored>
CheckedLines check(const CompressedMatrix& matrix, double sign, Context& context) {
  const Index lines = matrix.by_rows ? matrix.rows : matrix.cols;
  const Index length = matrix.by_rows ? matrix.cols : matrix.rows;
  Buffer<Count> starts =
      copy_starts(static_cast<const Stored*>(matrix.starts), lines, matrix.capacity);
  std::atomic<bool> canonical = true;
  Extremes extremes = kNoExtremes;
  std::mutex mutex;
  const Count grain = rows_per_task(lines, starts.back());
  parallel_for(context, lines, grain, [&](Count first, Count last, int /*worker*/) {
    const auto* indices = static_cast<const Stored*>(matrix.indices);
    if (!check_indices(indices, starts.data(), first, last, length)) canonical = false;
    if (is_integer(matrix.type)) return;
    const void* costs = with_type(matrix.type, [&]<class T>(T) -> const void* {
      return static_cast<const T*>(matrix.costs) + starts[first];
    });
    const Count count = starts[last] - starts[first];
    const Extremes found = kernels_for(matrix.type).extremes(costs, count, sign);
    const std::scoped_lock lock(mutex);
    extremes = merged(extremes, found);
  });
  if (!canonical) throw NotCanonical();
  if (!is_valid(extremes)) throw InvalidEntry();
  return {std::move(starts), extremes};
}

}  // namespace

CheckedLines checked_lines(const CompressedMatrix& matrix, double sign, Context& context) {
  return matrix.wide_indices ? check<std::int64_t>(matrix, sign, context)
                             : check<std::int32_t>(matrix, sign, context);
}

}  // namespace sparsekm
