// Arrays for the solvers, and what they need to know about memory.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

namespace sparsekm {

// A request that is refused before it is tried, because it cannot fit in memory.
class TooLarge : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The bytes that this process can hope for: the machine's memory, or a lower limit set on it.
double memory_limit();

// Blocks start on a cache line. Large ones are put on huge pages where the system has them, which
// spares random access its misses in the page table.
void* allocate_block(std::size_t bytes);
void free_block(void* block, std::size_t bytes) noexcept;

template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_block(count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) { free_block(block, count * sizeof(T)); }

  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }

  bool operator==(const BufferAllocator&) const = default;
};

// A vector that leaves plain elements unset unless given a value, so unused parts cost nothing.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

// A Buffer's constructor would copy one element at a time, since it has an allocator of its own.
template <class T>
Buffer<T> copy_of(std::span<const T> values) {
  Buffer<T> copy(values.size());
  std::ranges::copy(values, copy.begin());
  return copy;
}

// The start of a buffer, once it has grown to hold at least this many elements.
template <class T>
T* room_for(std::ptrdiff_t count, Buffer<T>& buffer) {
  if (std::ssize(buffer) < count) buffer.resize(count);
  return buffer.data();
}

inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__) || defined(__clang__)
  __builtin_prefetch(address);
  asm volatile("");  // or GCC drops calls to functions that only prefetch
#endif
}

}  // namespace sparsekm
