// Quick looks at single costs of a dense source, by its lines: its rows, or its columns.
#pragma once

#include "costs/source.h"

namespace sparsekm {

// Returns look(cost_at), where cost_at(line, place) is a cost to minimise. Every small solve pays
// for such looks, so an array is read directly.
template <class Look>
auto with_lines(const Source& source, bool of_rows, const Look& look) {
  if (const InPlace* stored = source.in_place()) {
    const DenseMatrix matrix = of_rows ? stored->matrix : stored->matrix.transposed();
    return with_type(matrix.type, [&]<class T>(T) {
      return look([matrix, sign = stored->sign](Index line, Index place) {
        const T* costs = static_cast<const T*>(matrix.costs);
        return sign *
               static_cast<double>(costs[(line * matrix.row_stride) + (place * matrix.col_stride)]);
      });
    });
  }
  RowSpace space;
  return look([&](Index line, Index place) {
    return of_rows ? source.cost_at(line, place, space) : source.cost_at(place, line, space);
  });
}

}  // namespace sparsekm
