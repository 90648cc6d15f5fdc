// Invariant checks, turned on by the CMake option SPARSEKM_CHECKS.
#pragma once

#include <stdexcept>
#include <string>

namespace sparsekm {

#ifdef SPARSEKM_CHECKS
inline constexpr bool kChecks = true;
#else
inline constexpr bool kChecks = false;
#endif

inline void check(bool holds, const char* invariant) {
  if (kChecks && !holds) throw std::logic_error(std::string("broken invariant: ") + invariant);
}

}  // namespace sparsekm
