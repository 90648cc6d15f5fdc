// Opens any of the caller's matrices as a source.
#pragma once

#include <optional>

#include "costs/reading.h"
#include "costs/source.h"

namespace sparsekm {

struct OpenMatrix {
  SourcePointer source;
  bool transposed;
};

// Unless told whether to transpose, it gives a source with no more rows than columns.
OpenMatrix open(const Matrix& matrix, const Reading& reading, Context& context,
                std::optional<bool> transposed = std::nullopt);

struct Shape {
  Index rows;
  Index cols;
};

Shape shape_of(const Matrix& matrix);
Scalar type_of(const Matrix& matrix);

}  // namespace sparsekm
