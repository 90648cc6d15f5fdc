// Puts the caller's problem in the solver's terms: to minimise, and the better way round.
#pragma once

#include <optional>

#include "costs/open.h"
#include "solvers/model/job.h"

namespace sparsekm {

// Owns what a Job refers to. One-to-one problems get no more rows than columns.
class Posed {
 public:
  Posed(const Matrix& matrix, const Options& options, Context& context);
  Posed(const Posed&) = delete;
  Posed& operator=(const Posed&) = delete;

  [[nodiscard]] const Job& job() const { return job_; }
  [[nodiscard]] bool is_transposed() const { return opened_.transposed; }

 private:
  const Matrix& matrix_;
  std::optional<Terms> terms_;
  OpenMatrix opened_;
  Costs costs_;
  Hint hint_{};
  Job job_;
};

}  // namespace sparsekm
