#include "costs/dense.h"

#include <utility>

#include "costs/list_table.h"

namespace sparsekm {
namespace {

Index count_of(const Buffer<Index>& chosen, Index all) {
  return chosen.empty() ? all : static_cast<Index>(chosen.size());
}

// Narrows a matrix to some of the rows already chosen. Evenly spaced rows need only a new start and
// stride, which keeps the vector kernels in use. Any others are returned as a list.
Buffer<Index> choose_rows(DenseMatrix& matrix, const Buffer<Index>& chosen,
                          std::span<const Index> places) {
  Buffer<Index> rows =
      chosen.empty() ? Buffer<Index>(places.begin(), places.end()) : chosen_from(chosen, places);
  const Index step = rows.size() > 1 ? rows[1] - rows[0] : 1;
  const auto is_uneven = [&](Index a, Index b) { return b - a != step; };
  if (std::ranges::adjacent_find(rows, is_uneven) != rows.end()) return rows;
  with_type(matrix.type, [&]<class T>(T) {
    if (!rows.empty())
      matrix.costs = static_cast<const T*>(matrix.costs) + (rows[0] * matrix.row_stride);
  });
  matrix.rows = static_cast<Index>(rows.size());
  matrix.row_stride *= step;
  return {};
}

// Adjacent rows whose columns are `step` apart, a few columns at a time.
template <class T>
void transpose(const T* costs, Index rows, Index length, std::ptrdiff_t step, double sign,
               double* out, Count stride) {
  constexpr Index kTile = 4;
  constexpr Index kAhead = 16;
  const auto copy = [&](Index col, Index cols) {
    for (Index row = 0; row < rows; ++row) {
      for (Index k = col; k < col + cols; ++k)
        out[(row * stride) + k] = sign * static_cast<double>(costs[(k * step) + row]);
    }
  };
  Index col = 0;
  for (; col + kTile <= length; col += kTile) {
    for (Index k = col + kAhead; k < col + kAhead + kTile && k < length; ++k) {
      for (const Index row : {0, rows / 2, rows - 1}) prefetch(costs + (k * step) + row);
    }
    copy(col, kTile);
  }
  copy(col, length - col);
}

}  // namespace

DenseSource::DenseSource(const DenseMatrix& matrix, const Reading& reading, Buffer<Index> some_rows,
                         Buffer<Index> some_cols)
    : Source(count_of(some_rows, matrix.rows), count_of(some_cols, matrix.cols),
             Count{count_of(some_rows, matrix.rows)} * count_of(some_cols, matrix.cols)),
      whole_{matrix, reading.sign},
      reading_(reading),
      chosen_rows_(std::move(some_rows)),
      chosen_cols_(std::move(some_cols)),
      every_col_(cols()) {
  const bool plain = !reading.remainders && chosen_cols_.empty() && matrix.cols > 0;
  along_ = plain && matrix.col_stride == 1;
  across_ = plain && !along_ && matrix.row_stride == 1 && chosen_rows_.empty();
}

Row DenseSource::read(Index row, RowSpace& space) const {
  if (along_ && whole_.matrix.type == Scalar::kFloat64 && reading_.sign > 0) {
    return {every_col_.data(), line_of<double>(row), cols()};
  }
  double* costs = room_for(cols(), space.costs);
  spread(row, 1, costs, 0, space);
  return {every_col_.data(), costs, cols()};
}

void DenseSource::spread(Index first, Index count, double* out, Count stride,
                         RowSpace& /*space*/) const {
  const Index length = cols();
  const std::ptrdiff_t step = whole_.matrix.col_stride;
  const Reading reading = reading_;  // a copy cannot alias `out`
  with_type(whole_.matrix.type, [&]<class T>(T) {
    if (across_ && count > 1)
      return transpose(line_of<T>(first), count, length, step, reading.sign, out, stride);
    for (Index row = first; row < first + count; ++row, out += stride) {
      const T* line = line_of<T>(row);
      if (along_) {
        kernels_for(whole_.matrix.type).convert(line, length, reading.sign, out);
      } else if (chosen_cols_.empty()) {
        for (Index k = 0; k < length; ++k) out[k] = reading(line[k * step]);
      } else {
        for (Index k = 0; k < length; ++k) out[k] = reading(line[chosen_cols_[k] * step]);
      }
    }
  });
}

double DenseSource::cost_at(Index row, Index col, RowSpace& /*space*/) const {
  const Index place = chosen_cols_.empty() ? col : chosen_cols_[col];
  return with_type(whole_.matrix.type, [&]<class T>(T) {
    return reading_(line_of<T>(row)[place * whole_.matrix.col_stride]);
  });
}

Extremes DenseSource::scan(Index first, Index count, const double* prices, ListTable& lists,
                           RowSpace& space) const {
  if (!along_ && !across_) return Source::scan(first, count, prices, lists, space);
  return with_type(whole_.matrix.type, [&]<class T>(T) {
    return scan_in_place<T>(first, count, prices, lists, space);
  });
}

template <class T>
Extremes DenseSource::scan_in_place(Index first, Index count, const double* prices,
                                    ListTable& lists, RowSpace& space) const {
  const TypedKernels& kernels = kernels_for(whole_.matrix.type);
  const Index together = across_ ? count : 1;
  const std::ptrdiff_t step = whole_.matrix.col_stride;
  double* work =
      room_for(across_ ? (count + kMostLanes) * kWorkPerRow : (kWorkPerEntry * cols()) + kWorkExtra,
               space.work);
  Picks* picks = room_for(together, space.picks);
  Extremes extremes = kNoExtremes;
  for (Index row = first; row < first + count; row += together) {
    Scan scan = lists.scan_of(line_of<T>(row), cols(), row, prices);
    scan.rows = together;
    scan.stride = step;
    scan.factor = reading_.sign;
    extremes = merged(extremes, across_ ? kernels.pick_across(scan, picks, work)
                                        : kernels.pick_along(scan, *picks, work));
    for (Index k = 0; k < together; ++k) {
      const T* line = line_of<T>(row + k);
      const auto col_of = [&](int pick) { return picks[k].cols[pick]; };
      const auto cost_of = [&](int pick) {
        if (prices == nullptr) return picks[k].values[pick];
        return scan.factor * static_cast<double>(line[col_of(pick) * step]);
      };
      lists.fill(row + k, {picks[k].bound, picks[k].count}, col_of, cost_of);
    }
  }
  return extremes;
}

SourcePointer DenseSource::flipped(Context& /*context*/) const {
  return std::make_unique<DenseSource>(whole_.matrix.transposed(), reading_, chosen_cols_,
                                       chosen_rows_);
}

SourcePointer DenseSource::subset(std::span<const Index> rows, std::span<const Index> cols,
                                  Context& /*context*/) const {
  DenseMatrix transpose = whole_.matrix.transposed();
  Buffer<Index> some_cols = choose_rows(transpose, chosen_cols_, cols);
  DenseMatrix matrix = transpose.transposed();
  Buffer<Index> some_rows = choose_rows(matrix, chosen_rows_, rows);
  return std::make_unique<DenseSource>(matrix, reading_, std::move(some_rows),
                                       std::move(some_cols));
}

}  // namespace sparsekm
