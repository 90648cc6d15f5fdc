#include "costs/open.h"

#include "costs/compressed.h"
#include "costs/dense.h"
#include "costs/linked.h"
#include "costs/points/embeddings.h"

namespace sparsekm {
namespace {

using Way = std::optional<bool>;

OpenMatrix open_kind(const DenseMatrix& matrix, const Reading& reading, Way way,
                     Context& /*context*/) {
  const bool transposed = way ? *way : matrix.is_best_transposed();
  return {std::make_unique<DenseSource>(transposed ? matrix.transposed() : matrix, reading),
          transposed};
}

OpenMatrix turned(SourcePointer source, bool transposed, Way way, Context& context) {
  if (way ? *way != transposed : source->rows() > source->cols())
    return {source->flipped(context), !transposed};
  return {std::move(source), transposed};
}

OpenMatrix open_kind(const CompressedMatrix& matrix, const Reading& reading, Way way,
                     Context& context) {
  return turned(compressed_source(matrix, reading, context), !matrix.by_rows, way, context);
}

OpenMatrix open_kind(const PointMatrix& points, const Reading& reading, Way way, Context& context) {
  ChosenPoints all{points, reading, all_up_to(points.rows), all_up_to(points.cols)};
  const bool transposed = way ? *way : points.rows > points.cols;
  if (transposed) all.flip();
  if (EmbeddingSource::suits(points))
    return {std::make_unique<EmbeddingSource>(std::move(all)), transposed};
  return {std::make_unique<PointSource>(std::move(all), context), transposed};
}

OpenMatrix open_kind(const Crosslinker* links, const Reading& reading, Way way, Context& context) {
  return turned(std::make_unique<LinkedSource>(*links, reading), false, way, context);
}

Shape shape_of_kind(const Crosslinker* links) { return {links->rows(), links->cols()}; }
Shape shape_of_kind(const auto& matrix) { return {matrix.rows, matrix.cols}; }

Scalar type_of_kind(const PointMatrix& /*points*/) { return Scalar::kFloat64; }
Scalar type_of_kind(const Crosslinker* links) { return links->type(); }
Scalar type_of_kind(const auto& matrix) { return matrix.type; }

}  // namespace

OpenMatrix open(const Matrix& matrix, const Reading& reading, Context& context,
                std::optional<bool> transposed) {
  return std::visit([&](const auto& kind) { return open_kind(kind, reading, transposed, context); },
                    matrix);
}

Shape shape_of(const Matrix& matrix) {
  return std::visit([](const auto& kind) { return shape_of_kind(kind); }, matrix);
}

Scalar type_of(const Matrix& matrix) {
  return std::visit([](const auto& kind) { return type_of_kind(kind); }, matrix);
}

}  // namespace sparsekm
