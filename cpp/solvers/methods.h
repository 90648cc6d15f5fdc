// Runs the method that the options name, in one arithmetic.
#pragma once

#include <optional>

#include "solvers/outcome.h"
#include "solvers/start.h"

namespace sparsekm {

// The source has no more rows than columns. Only doubles use a hint.
template <class Value>
Outcome<Value> run_method(const Source<Value>& source, const Terms<Value>& terms,
                          const Options& options, const std::optional<Hint>& hint,
                          Context& context);

}  // namespace sparsekm
