// What runs to make the worst matched cost as low as it can be.
#pragma once

#include "solvers/model/job.h"

namespace sparsekm {

// The entries that cost no more than the least worst cost. The best matching among them is the
// answer. If there is no matching at all, they are all the entries.
class Bottleneck {
 public:
  // For a job with no unmatched costs. Throws InvalidEntry.
  explicit Bottleneck(const Job& job);
  Bottleneck(const Bottleneck&) = delete;
  Bottleneck& operator=(const Bottleneck&) = delete;

  [[nodiscard]] const Costs& costs() const { return costs_; }

 private:
  SourcePointer kept_;
  Costs costs_;
};

}  // namespace sparsekm
