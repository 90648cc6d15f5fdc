// The integer types of the core, and why each has its width.
#pragma once

#include <cstdint>

namespace sparsekm {

// A row or a column. 32 bits halve the memory that a search waits on, and match SciPy's indices.
using Index = std::int32_t;

// A number of entries, or of steps. A matrix may hold more than 2^31 of them.
using Count = std::int64_t;

// The longest side. It leaves room to round an Index up, or to add two, without overflow.
inline constexpr Index kMaxSide = 1'000'000'000;

// No row, or no column.
inline constexpr Index kNone = -1;

}  // namespace sparsekm
