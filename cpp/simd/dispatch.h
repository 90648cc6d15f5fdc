// Picks the kernels for this processor.
#pragma once

#include <string>
#include <vector>

#include "simd/kernels.h"

namespace sparsekm {

const Kernels& kernels();

// The same, but never the widest vectors, which slow the clock by more than a short row gains.
const Kernels& kernels_for_short_rows();

inline const TypedKernels& kernels_for(Scalar type) {
  return kernels().typed[static_cast<int>(type)];
}

// The instruction sets that this build can run on this processor, the default last.
std::vector<std::string> instruction_sets();

// Throws std::invalid_argument for a name that is not among them.
void use_instruction_set(const std::string& name);

}  // namespace sparsekm
