// A queue that can be read ahead, for prefetching.
#pragma once

#include "runtime/memory.h"
#include "runtime/types.h"

namespace sparsekm {

template <class Value>
class Ring {
 public:
  [[nodiscard]] Count size() const { return last_ - first_; }
  [[nodiscard]] Value operator[](Count k) const { return values_[(first_ + k) & mask_]; }

  Value pop() { return values_[first_++ & mask_]; }

  void push(Value value) {
    if (size() > mask_) grow();
    push_after_pop(value, true);
  }

  // Neither grows nor branches.
  void push_after_pop(Value value, bool is_wanted) {
    values_[last_ & mask_] = value;
    last_ += is_wanted ? 1 : 0;
  }

 private:
  void grow() {
    Buffer<Value> larger(2 * values_.size());
    for (Count k = 0; k < size(); ++k) larger[k] = (*this)[k];
    values_.swap(larger);
    mask_ = std::ssize(values_) - 1;
    last_ = size();
    first_ = 0;
  }

  Buffer<Value> values_ = Buffer<Value>(1);  // a power of two of them
  Count mask_ = 0;
  Count first_ = 0;
  Count last_ = 0;
};

}  // namespace sparsekm
