#include "solvers/posed.h"

#include "solvers/strategy/places.h"

namespace sparsekm {
namespace {

std::optional<Terms> terms_of(const Matrix& matrix, const Options& options) {
  if (!options.has_places() && !options.has_unmatched_costs()) return std::nullopt;
  const auto [rows, cols] = shape_of(matrix);
  return Terms(options, rows, cols);
}

Hint hint_from(const Start& start, bool transposed, double sign) {
  return transposed ? Hint{start.cols, start.rows, start.row_duals, -sign}
                    : Hint{start.rows, start.cols, start.col_duals, -sign};
}

}  // namespace

Posed::Posed(const Matrix& matrix, const Options& options, Context& context)
    : matrix_(matrix),
      terms_(terms_of(matrix, options)),
      opened_(open(matrix, {.sign = options.sign()}, context,
                   terms_ && options.has_places() ? std::optional(is_best_transposed(*terms_))
                                                  : std::nullopt)),
      costs_{opened_.source.get(), is_integer(type_of(matrix))},
      job_{costs_, options.cost_limit ? options.sign() * *options.cost_limit : Number{kInfinity},
           options, context} {
  if (type_of(matrix) >= Scalar::kInt64) {
    costs_.open_remainders = [this] {
      const Reading reading{.sign = job_.options.sign(), .remainders = true};
      return open(matrix_, reading, job_.context, is_transposed()).source;
    };
  }
  if (options.start) {
    hint_ = hint_from(*options.start, is_transposed(), options.sign());
    job_.hint = &hint_;
  }
  if (terms_) {
    if (is_transposed()) terms_->transpose();
    job_.terms = &*terms_;
  }
}

}  // namespace sparsekm
