// Column reduction (Jonker and Volgenant). Every column of a square problem gets matched, so one
// that no row wants can be made cheaper, which is far less work than making all the others dearer.
#pragma once

#include "solvers/model/state.h"

namespace sparsekm {

// For a fresh state. Each column starts at the price that makes its least cost worth 0, and each
// row takes the first free column that is then worth 0 to it.
void reduce_columns(State& state);

// Discounts the free columns of a dense problem, if a sample says that many can fall by more than
// `enough`. Returns whether it did.
bool discount_free_cols(State& state, double enough);

}  // namespace sparsekm
