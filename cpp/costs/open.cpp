#include "costs/open.h"

#include "costs/compressed.h"
#include "costs/dense.h"
#include "costs/linked.h"
#include "costs/points.h"

namespace sparsekm {
namespace {

template <class Value>
OpenMatrix<Value> open_kind(const DenseMatrix& matrix, const Reading& reading,
                            Context& /*context*/) {
  const bool transposed = matrix.is_best_transposed();
  return {std::make_unique<DenseSource<Value>>(transposed ? matrix.transposed() : matrix, reading),
          transposed};
}

template <class Value>
OpenMatrix<Value> wide_way_round(SourcePointer<Value> source, bool transposed, Context& context) {
  if (source->rows() > source->cols()) return {source->flipped(context), !transposed};
  return {std::move(source), transposed};
}

template <class Value>
OpenMatrix<Value> open_kind(const CompressedMatrix& matrix, const Reading& reading,
                            Context& context) {
  return wide_way_round<Value>(compressed_source<Value>(matrix, reading, context), !matrix.by_rows,
                               context);
}

template <class Value>
OpenMatrix<Value> open_kind(const PointMatrix& points, const Reading& reading, Context& context) {
  return wide_way_round<Value>(std::make_unique<PointSource<Value>>(points, reading, context),
                               false, context);
}

template <class Value>
OpenMatrix<Value> open_kind(const Crosslinker* links, const Reading& reading, Context& context) {
  return wide_way_round<Value>(std::make_unique<LinkedSource<Value>>(*links, reading), false,
                               context);
}

Scalar type_of_kind(const PointMatrix& /*points*/) { return Scalar::kFloat64; }
Scalar type_of_kind(const Crosslinker* links) { return links->type(); }
Scalar type_of_kind(const auto& matrix) { return matrix.type; }

}  // namespace

template <class Value>
OpenMatrix<Value> open(const Matrix& matrix, const Reading& reading, Context& context) {
  return std::visit([&](const auto& kind) { return open_kind<Value>(kind, reading, context); },
                    matrix);
}

template OpenMatrix<double> open(const Matrix&, const Reading&, Context&);
template OpenMatrix<Wide> open(const Matrix&, const Reading&, Context&);
template OpenMatrix<Widest> open(const Matrix&, const Reading&, Context&);

Scalar type_of(const Matrix& matrix) {
  return std::visit([](const auto& kind) { return type_of_kind(kind); }, matrix);
}

}  // namespace sparsekm
