// A source that reads a dense array where it lies.
#pragma once

#include <utility>

#include "costs/reading.h"
#include "costs/source.h"

namespace sparsekm {

template <class Value>
class DenseSource final : public Source<Value> {
 public:
  DenseSource(const DenseMatrix& matrix, const Reading& reading)
      : DenseSource(matrix, reading, all_up_to(matrix.rows), all_up_to(matrix.cols)) {}

  // The matrix's rows and columns that are listed, in that order.
  DenseSource(const DenseMatrix& matrix, const Reading& reading, Buffer<Index> rows,
              Buffer<Index> cols)
      : Source<Value>(static_cast<Index>(rows.size()), static_cast<Index>(cols.size()),
                      std::ssize(rows) * std::ssize(cols)),
        matrix_(matrix),
        reading_(reading),
        chosen_rows_(std::move(rows)),
        chosen_cols_(std::move(cols)),
        every_col_(all_up_to(this->cols())),
        whole_rows_(this->cols() == matrix.cols && matrix.cols > 0 && chosen_cols_ == every_col_),
        along_(kRounds<Value> && reading.is_plain() && whole_rows_ && matrix.col_stride == 1),
        across_(kRounds<Value> && reading.is_plain() && whole_rows_ && !along_ &&
                matrix.row_stride == 1 && chosen_rows_ == all_up_to(matrix.rows)) {}

  Row<Value> read(Index row, RowSpace<Value>& space) const override {
    const Index length = this->cols();
    const std::ptrdiff_t step = matrix_.col_stride;
    return with_type(matrix_.type, [&]<class T>(T) -> Row<Value> {
      const T* line = line_of<T>(row);
      if constexpr (std::is_same_v<T, Value>) {
        if (along_ && reading_.sign > 0) return {every_col_.data(), line, length};
      }
      Value* costs = room_for(length, space.costs);
      if (whole_rows_ && step == 1) {
        reading_.convert(length, [&](Index k) { return line[k]; }, costs);
      } else {
        reading_.convert(length, [&](Index k) { return line[chosen_cols_[k] * step]; }, costs);
      }
      return {every_col_.data(), costs, length};
    });
  }

  Extremes scan(Index first, Index count, const Value* prices, ListTable<Value>& lists,
                RowSpace<Value>& space) const override {
    if constexpr (kRounds<Value>) {
      if (along_ || across_) {
        return with_type(matrix_.type, [&]<class T>(T) {
          return scan_in_place<T>(first, count, prices, lists, space);
        });
      }
    }
    return Source<Value>::scan(first, count, prices, lists, space);
  }

  // Rows that lie across memory share their cache lines.
  [[nodiscard]] Index granule() const override { return across_ ? 16 : 1; }
  [[nodiscard]] bool is_dense() const override { return true; }

  SourcePointer<Value> flipped(Context& /*context*/) const override {
    return std::make_unique<DenseSource>(matrix_.transposed(), reading_, chosen_cols_,
                                         chosen_rows_);
  }

  SourcePointer<Value> subset(std::span<const Index> rows, std::span<const Index> cols,
                              Context& /*context*/) const override {
    return std::make_unique<DenseSource>(matrix_, reading_, chosen_from(chosen_rows_, rows),
                                         chosen_from(chosen_cols_, cols));
  }

 private:
  template <class T>
  [[nodiscard]] const T* line_of(Index row) const {
    return static_cast<const T*>(matrix_.costs) + (chosen_rows_[row] * matrix_.row_stride);
  }

  template <class T>
  Extremes scan_in_place(Index first, Index count, const double* prices, ListTable<double>& lists,
                         RowSpace<double>& space) const {
    const TypedKernels& kernels = kernels_for(matrix_.type);
    const Index together = across_ ? count : 1;
    const std::ptrdiff_t step = matrix_.col_stride;
    double* work =
        room_for((kWorkPerEntry * std::max(this->cols(), count)) + kWorkExtra, space.work);
    Picks* picks = room_for(together, space.picks);
    Extremes extremes = kNoExtremes;
    for (Index row = first; row < first + count; row += together) {
      const Scan scan{line_of<T>(row), this->cols(), together, step,
                      reading_.sign,   prices,       row,      lists.aim_for(prices),
                      lists.capacity};
      extremes = merged(extremes, across_ ? kernels.pick_across(scan, picks, work)
                                          : kernels.pick_along(scan, *picks, work));
      for (Index k = 0; k < together; ++k) {
        const T* line = line_of<T>(row + k);
        const auto cost_at = [&](int pick) {
          if (prices == nullptr) return picks[k].values[pick];
          return reading_.sign * static_cast<double>(line[picks[k].cols[pick] * step]);
        };
        const auto col_at = [&](int pick) { return picks[k].cols[pick]; };
        lists.fill(row + k, {picks[k].bound, picks[k].count}, col_at, cost_at);
      }
    }
    return extremes;
  }

  DenseMatrix matrix_;
  Reading reading_;
  Buffer<Index> chosen_rows_;
  Buffer<Index> chosen_cols_;
  Buffer<Index> every_col_;
  bool whole_rows_;
  bool along_;   // the kernels can scan a row along memory
  bool across_;  // or adjacent rows across it
};

}  // namespace sparsekm
