// Lists of rows or columns.
#pragma once

#include <algorithm>
#include <numeric>
#include <ranges>
#include <span>

#include "runtime/memory.h"
#include "runtime/types.h"

namespace sparsekm {

// 0, 1 ... count - 1.
inline Buffer<Index> all_up_to(Index count) {
  Buffer<Index> all(count);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

// Lists the members that have a partner, and their partners. Returns their number, at most `room`.
template <class T>
Index list_pairs(std::span<const Index> partner_of, Index room, T* members, T* partners) {
  Index pairs = 0;
  for (Index member = 0; member < std::ssize(partner_of) && pairs < room; ++member) {
    members[pairs] = member;
    partners[pairs] = partner_of[member];
    pairs += partner_of[member] >= 0 ? 1 : 0;
  }
  return pairs;
}

// Those of them that pass a test.
template <class Test>
Buffer<Index> all_where(Index count, const Test& test) {
  Buffer<Index> passed(count);
  Index size = 0;
  for (Index member = 0; member < count; ++member) {
    passed[size] = member;
    size += test(member) ? 1 : 0;  // a branch could seldom be predicted
  }
  passed.resize(size);
  return passed;
}

template <class Members>
auto chosen_from(const Members& members, std::span<const Index> places) {
  Buffer<std::ranges::range_value_t<Members>> chosen(places.size());
  std::ranges::transform(places, chosen.begin(), [&](Index place) { return members[place]; });
  return chosen;
}

// Reorders the values, of which there must be some.
inline double take_median(std::span<double> values) {
  const auto middle = values.begin() + (std::ssize(values) / 2);
  std::ranges::nth_element(values, middle);
  return *middle;
}

// Reorders the members so that any prefix is spread evenly over them: every sixteenth, then those
// half way between, and so on.
inline Buffer<Index> interleaved(std::span<const Index> members) {
  Buffer<Index> dealt;
  dealt.reserve(members.size());
  for (const std::size_t first : {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15}) {
    for (std::size_t k = first; k < members.size(); k += 16) dealt.push_back(members[k]);
  }
  return dealt;
}

// The place of each of 0 ... count - 1 among the members, or kNone.
inline Buffer<Index> places_in(std::span<const Index> members, Index count) {
  Buffer<Index> places(count, kNone);
  for (Index place = 0; place < std::ssize(members); ++place) places[members[place]] = place;
  return places;
}

// Those of 0 ... count - 1 that are not among the members.
inline Buffer<Index> all_but(std::span<const Index> members, Index count) {
  const Buffer<Index> places = places_in(members, count);
  return all_where(count, [&](Index member) { return places[member] == kNone; });
}

}  // namespace sparsekm
