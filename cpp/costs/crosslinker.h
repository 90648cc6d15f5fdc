// The paper's crosslinker: a sparse matrix whose entries are each linked into a row and a column.
//
// Entries lie in one pool and link by index, so the pool can grow and be copied as plain memory.
// The paper finds an entry by walking its row; here a hash table, chained through the same pool,
// finds it in expected constant time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "runtime/types.h"
#include "simd/kernels.h"

namespace sparsekm {

class Crosslinker {
 public:
  // A cost, as the bit_cast of a value of type().
  using Bits = std::uint64_t;

  struct Entry {
    Index row;
    Index col;
    Bits bits;
  };

  Crosslinker(Index rows, Index cols, Scalar type);

  [[nodiscard]] Index rows() const { return static_cast<Index>(row_lists_.size()); }
  [[nodiscard]] Index cols() const { return static_cast<Index>(col_lists_.size()); }
  [[nodiscard]] Count size() const { return size_; }
  [[nodiscard]] Scalar type() const { return type_; }  // kFloat64, kInt64 or kUint64

  // Both call visit(other index, bits), in the order in which the entries were linked.
  template <class Visit>
  void walk_row(Index row, Visit&& visit) const {
    for (Link at = row_lists_[row].first; at != kEnd; at = pool_[at].in_row.next) {
      visit(pool_[at].entry.col, pool_[at].entry.bits);
    }
  }
  template <class Visit>
  void walk_col(Index col, Visit&& visit) const {
    for (Link at = col_lists_[col].first; at != kEnd; at = pool_[at].in_col.next) {
      visit(pool_[at].entry.row, pool_[at].entry.bits);
    }
  }

  // Every entry, in an order such that linking them afresh gives the same walks.
  [[nodiscard]] std::vector<Entry> entries() const;

  [[nodiscard]] std::optional<Bits> find(Index row, Index col) const;

  // An edit that throws changes nothing. Rows and columns must be in range.
  void link(const Entry& entry);      // an entry that exists keeps its place and takes the new cost
  bool unlink(Index row, Index col);  // false if there is no such entry
  void resize(Index rows, Index cols);
  void reserve(Count entries);

  // Changes the type of every cost, or returns false if any would lose its exact value.
  bool convert(Scalar type);

 private:
  // A place in the pool. 32 bits allow more entries than 170 GB can hold.
  using Link = std::uint32_t;
  static constexpr Link kEnd = std::numeric_limits<Link>::max();

  struct Neighbours {
    Link previous;
    Link next;
  };
  struct List {
    Link first = kEnd;
    Link last = kEnd;
  };
  struct Node {
    Entry entry;  // its row is kNone while the node is free
    Neighbours in_row;
    Neighbours in_col;
    Link chain;  // the next node in this one's bucket, or in the free list
  };

  [[nodiscard]] std::size_t bucket_of(Index row, Index col) const;
  [[nodiscard]] Link locate(Index row, Index col) const;
  void enter_bucket(Link at);
  void leave_bucket(Link at);
  void append(List& list, Neighbours Node::* side, Link at);
  void detach(List& list, Neighbours Node::* side, Link at);
  Link take_node();
  void remove(Link at);

  std::vector<Node> pool_;
  std::vector<List> row_lists_;
  std::vector<List> col_lists_;
  std::vector<Link> buckets_;  // a power of two of them, and no fewer than the entries
  Link free_ = kEnd;
  Count size_ = 0;
  Scalar type_;
};

}  // namespace sparsekm
