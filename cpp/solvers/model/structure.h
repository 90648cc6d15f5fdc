// How the rows of a large sparse problem hang together.
#pragma once

#include <cstdint>

#include "solvers/model/state.h"

namespace sparsekm {

enum class Structure : std::uint8_t {
  kPlain,           // it is dense, or small, or tangled like a random graph
  kPieces,          // it is many small problems
  kNeighbourhoods,  // it is like a band, a mesh or a graph of nearest neighbours
};

// Judges by what a few free rows reach on alternating paths. The total never depends on it.
Structure guess_structure(const State& state);

}  // namespace sparsekm
