// A Crosslinker that Python threads share.
#pragma once

#include <memory>
#include <stdexcept>

#include "costs/crosslinker.h"

namespace sparsekm::bindings {

// Solves read it without the interpreter's lock, so it refuses edits while any has it on loan.
// Loans begin and end, and edits run, with that lock held.
class SharedCrosslinker {
 public:
  SharedCrosslinker(Index rows, Index cols, Scalar type)
      : links_(std::make_shared<Crosslinker>(rows, cols, type)) {}

  [[nodiscard]] std::shared_ptr<const Crosslinker> lend() const { return links_; }
  [[nodiscard]] const Crosslinker& read() const { return *links_; }

  Crosslinker& edit() {
    if (links_.use_count() > 1) {
      throw std::runtime_error(
          "a Crosslinker cannot be edited while it is being solved; wait for the solve to end, or "
          "solve a copy");
    }
    return *links_;
  }

 private:
  std::shared_ptr<Crosslinker> links_;
};

}  // namespace sparsekm::bindings
