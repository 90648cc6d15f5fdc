// The cheap entries of a source.
#pragma once

#include "costs/source.h"

namespace sparsekm {

// The allowed entries that cost no more than the threshold, as CSR. Throws InvalidEntry.
SourcePointer entries_up_to(const Source& source, double threshold, Context& context);

}  // namespace sparsekm
