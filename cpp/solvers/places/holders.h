// The columns' side of a problem with capacities: a heap of the places that each one holds.
#pragma once

#include <algorithm>
#include <span>

#include "runtime/memory.h"
#include "runtime/types.h"

namespace sparsekm {

struct Holder {
  double bid;  // the place's row would keep the column at any price up to here, and maybe beyond
  Index place;
};

// The lowest bid is on top, and the children of slot k are at 2k + 1 and 2k + 2. All the heaps lie
// in one pool. One that outgrows its room moves to the end.
class Holders {
 public:
  Holders() = default;

  // With room for about this many holders in each column.
  explicit Holders(std::span<const Index> expected) : heaps_(expected.size()) {
    Count start = 0;
    for (std::size_t col = 0; col < expected.size(); ++col) {
      heaps_[col] = {start, 0, expected[col] + 1};
      start += heaps_[col].room;
    }
    pool_.resize(start);
  }

  std::span<const Holder> operator[](Index col) const {
    return {&pool_[heaps_[col].start], static_cast<std::size_t>(heaps_[col].size)};
  }

  void insert(Index col, const Holder& holder) {
    Heap& heap = heaps_[col];
    if (heap.size == heap.room) {
      const Count start = std::ssize(pool_);
      heap.room += 2 + (heap.room / 2);
      pool_.resize(start + heap.room);
      std::copy_n(&pool_[heap.start], heap.size, &pool_[start]);
      heap.start = start;
    }
    room_for(holder.place + 1, slot_of_);
    sift_up(heap, heap.size++, holder);
  }

  void erase(Index col, Index place) {
    Heap& heap = heaps_[col];
    const Holder last = pool_[heap.start + --heap.size];
    if (last.place == place) return;
    sift_up(heap, slot_of_[place], last);
    restore(col, last.place);
  }

  // Leaves the heap out of order below the place, until `restore` is called for it.
  void raise_bid(Index col, Index place, double bid) {
    double& old = pool_[heaps_[col].start + slot_of_[place]].bid;
    old = std::max(old, bid);
  }

  // The heaps below the place must be in order.
  void restore(Index col, Index place) {
    const Heap& heap = heaps_[col];
    const Holder* holders = &pool_[heap.start];
    Index slot = slot_of_[place];
    const Holder holder = holders[slot];
    for (Index child = (2 * slot) + 1; child < heap.size; child = (2 * slot) + 1) {
      child += child + 1 < heap.size && holders[child + 1].bid < holders[child].bid ? 1 : 0;
      if (holders[child].bid >= holder.bid) break;
      put(heap, slot, holders[child]);
      slot = child;
    }
    put(heap, slot, holder);
  }

 private:
  struct Heap {
    Count start;
    Index size;
    Index room;
  };

  void put(const Heap& heap, Index slot, const Holder& holder) {
    pool_[heap.start + slot] = holder;
    slot_of_[holder.place] = slot;
  }

  void sift_up(const Heap& heap, Index slot, const Holder& holder) {
    for (; slot > 0 && holder.bid < pool_[heap.start + ((slot - 1) / 2)].bid;
         slot = (slot - 1) / 2) {
      put(heap, slot, pool_[heap.start + ((slot - 1) / 2)]);
    }
    put(heap, slot, holder);
  }

  Buffer<Heap> heaps_;
  Buffer<Holder> pool_;
  Buffer<Index> slot_of_;  // by place
};

}  // namespace sparsekm
