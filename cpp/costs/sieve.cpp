#include "costs/sieve.h"

#include <vector>

#include "costs/csr.h"
#include "runtime/threads.h"

namespace sparsekm {
namespace {

// `starts` gets the end of each row.
void sieve_rows(const Source& source, Index first, Index end, double threshold, CsrArrays& kept) {
  RowSpace space;
  Buffer<Index> places;
  for (Index row = first; row < end; ++row) {
    const Row entries = source.read(row, space);
    const Index count =
        kernels().sieve(entries.costs, entries.size, threshold, room_for(entries.size, places));
    for (const Index place : std::span(places).first(count)) {
      if (!(entries.costs[place] > -kInfinity)) throw InvalidEntry();
      kept.cols.push_back(entries.cols[place]);
      kept.costs.push_back(entries.costs[place]);
    }
    kept.starts.push_back(std::ssize(kept.cols));
  }
}

SourcePointer sieve(const Source& source, double threshold, Context& context) {
  const Count grain = rows_per_task(source.rows(), source.entries());
  std::vector<CsrArrays> pieces((source.rows() + grain - 1) / grain);
  parallel_for(context, source.rows(), grain, [&](Count begin, Count end, int /*worker*/) {
    sieve_rows(source, static_cast<Index>(begin), static_cast<Index>(end), threshold,
               pieces[begin / grain]);
  });
  context.spend(source.entries());
  Count entries = 0;
  for (const CsrArrays& piece : pieces) entries += std::ssize(piece.cols);
  CsrArrays all{Buffer<Count>(1, 0), {}, {}};
  all.cols.reserve(entries);
  all.costs.reserve(entries);
  for (CsrArrays& piece : pieces) {
    for (const Count end : piece.starts) all.starts.push_back(std::ssize(all.cols) + end);
    all.cols.insert(all.cols.end(), piece.cols.begin(), piece.cols.end());
    all.costs.insert(all.costs.end(), piece.costs.begin(), piece.costs.end());
    piece = {};
  }
  return std::make_unique<CsrSource>(source.cols(), std::move(all));
}

}  // namespace

SourcePointer entries_up_to(const Source& source, double threshold, Context& context) {
  threshold = std::min(threshold, std::numeric_limits<double>::max());
  if (source.rows_per_scan() == 1) return sieve(source, threshold, context);
  return sieve(*source.flipped(context), threshold, context)->flipped(context);
}

}  // namespace sparsekm
