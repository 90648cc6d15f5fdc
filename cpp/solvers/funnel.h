// The few searches of a re-solve, in a sparse problem with no columns to spare.
//
// A tree must take in about half of a random graph to find its one free column. A short search
// backwards from that column lowers prices until hundreds of others lead to it by tight entries,
// and the tree finds one of those far sooner. No row becomes looser.
#pragma once

#include <span>

#include "solvers/state.h"

namespace sparsekm {

// Matches rows that are free or loose, if they are few and the problem is of that kind. It saves
// sKM's time, and leaves it whatever it has not done.
void match_through_funnels(State<double>& state, std::span<const Index> rows);

}  // namespace sparsekm
