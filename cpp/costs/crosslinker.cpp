#include "costs/crosslinker.h"

#include <algorithm>
#include <bit>
#include <string>

#include "runtime/memory.h"

namespace sparsekm {
namespace {

using Bits = Crosslinker::Bits;

constexpr Count kFewestBuckets = 8;

// The system grants memory that it lacks and kills the process later, so ask before a large block.
void require_memory(double bytes) {
  constexpr double kWorthAsking = 250e6;
  if (bytes > kWorthAsking && bytes > memory_limit()) {
    throw TooLarge("this Crosslinker would need " +
                   std::to_string(static_cast<Count>(bytes / 1e6)) +
                   " MB, which is more memory than the process can have");
  }
}

// The same integer in another type, if that type holds it exactly.
std::optional<Bits> converted(Bits bits, Scalar from, Scalar to) {
  const bool top_bit = (bits >> 63U) != 0;
  if (to != Scalar::kFloat64) return top_bit ? std::nullopt : std::optional(bits);
  const bool negative = from == Scalar::kInt64 && top_bit;
  const Bits magnitude = negative ? ~bits + 1 : bits;
  const int digits = 64 - std::countl_zero(magnitude) - std::countr_zero(magnitude);
  if (digits > std::numeric_limits<double>::digits) return std::nullopt;
  const auto value = static_cast<double>(magnitude);
  return std::bit_cast<Bits>(negative ? -value : value);
}

}  // namespace

Crosslinker::Crosslinker(Index rows, Index cols, Scalar type)
    : buckets_(kFewestBuckets, kEnd), type_(type) {
  resize(rows, cols);
}

std::vector<Crosslinker::Entry> Crosslinker::entries() const {
  // A topological order: an entry is ready once those before it in its row and column are out.
  std::vector<std::uint8_t> waits_for(pool_.size());
  std::vector<Link> ready;
  for (auto at = static_cast<Link>(pool_.size()); at-- > 0;) {
    const Node& node = pool_[at];
    if (node.entry.row == kNone) continue;
    waits_for[at] = (node.in_row.previous != kEnd ? 1 : 0) + (node.in_col.previous != kEnd ? 1 : 0);
    if (waits_for[at] == 0) ready.push_back(at);
  }
  std::vector<Entry> ordered;
  ordered.reserve(size_);
  while (!ready.empty()) {
    const Node& node = pool_[ready.back()];
    ready.pop_back();
    ordered.push_back(node.entry);
    for (const Link next : {node.in_col.next, node.in_row.next}) {
      if (next != kEnd && --waits_for[next] == 0) ready.push_back(next);
    }
  }
  return ordered;
}

std::optional<Bits> Crosslinker::find(Index row, Index col) const {
  const Link at = locate(row, col);
  return at == kEnd ? std::nullopt : std::optional(pool_[at].entry.bits);
}

void Crosslinker::link(const Entry& entry) {
  if (const Link at = locate(entry.row, entry.col); at != kEnd) {
    pool_[at].entry.bits = entry.bits;
    return;
  }
  reserve(size_ + 1);
  const Link at = take_node();
  pool_[at].entry = entry;
  append(row_lists_[entry.row], &Node::in_row, at);
  append(col_lists_[entry.col], &Node::in_col, at);
  enter_bucket(at);
  ++size_;
}

bool Crosslinker::unlink(Index row, Index col) {
  const Link at = locate(row, col);
  if (at != kEnd) remove(at);
  return at != kEnd;
}

void Crosslinker::resize(Index rows, Index cols) {
  require_memory((static_cast<double>(rows) + cols) * sizeof(List));
  // Whatever can throw comes first. Doubling keeps growth by one line at a time cheap.
  const auto make_room = [](std::vector<List>& lists, std::size_t count) {
    if (count > lists.capacity()) lists.reserve(std::max(count, 2 * lists.size()));
  };
  make_room(row_lists_, rows);
  make_room(col_lists_, cols);
  const auto cut = [this](std::vector<List>& lists, std::size_t count) {
    for (std::size_t line = count; line < lists.size(); ++line) {
      while (lists[line].first != kEnd) remove(lists[line].first);
    }
    lists.resize(count);
  };
  cut(row_lists_, rows);
  cut(col_lists_, cols);
}

void Crosslinker::reserve(Count entries) {
  if (entries >= kEnd) throw TooLarge("a Crosslinker holds fewer than 2**32 - 1 entries");
  if (entries <= std::ssize(buckets_)) return;
  require_memory(static_cast<double>(entries) * (sizeof(Node) + sizeof(Link)));
  const std::size_t room = std::bit_ceil(static_cast<std::size_t>(entries));
  pool_.reserve(room);
  buckets_ = std::vector<Link>(room, kEnd);
  for (Link at = 0; at < pool_.size(); ++at) {
    if (pool_[at].entry.row != kNone) enter_bucket(at);
  }
}

bool Crosslinker::convert(Scalar type) {
  if (type == type_) return true;
  if (type_ == Scalar::kFloat64) return false;
  const auto survives = [&](const Node& node) {
    return node.entry.row == kNone || converted(node.entry.bits, type_, type).has_value();
  };
  if (!std::all_of(pool_.begin(), pool_.end(), survives)) return false;
  for (Node& node : pool_) node.entry.bits = converted(node.entry.bits, type_, type).value_or(0);
  type_ = type;
  return true;
}

std::size_t Crosslinker::bucket_of(Index row, Index col) const {
  // Two rounds of Fibonacci hashing, since one leaves bands and grids in clumps.
  constexpr std::uint64_t kGolden = 0x9E3779B97F4A7C15;
  std::uint64_t hash = (static_cast<std::uint64_t>(row) << 32U) | static_cast<std::uint64_t>(col);
  hash *= kGolden;
  hash = (hash ^ (hash >> 32U)) * kGolden;
  return (hash >> 32U) & (buckets_.size() - 1);
}

Crosslinker::Link Crosslinker::locate(Index row, Index col) const {
  Link at = buckets_[bucket_of(row, col)];
  while (at != kEnd && (pool_[at].entry.row != row || pool_[at].entry.col != col)) {
    at = pool_[at].chain;
  }
  return at;
}

void Crosslinker::enter_bucket(Link at) {
  Link& head = buckets_[bucket_of(pool_[at].entry.row, pool_[at].entry.col)];
  pool_[at].chain = head;
  head = at;
}

void Crosslinker::leave_bucket(Link at) {
  Link* link = &buckets_[bucket_of(pool_[at].entry.row, pool_[at].entry.col)];
  while (*link != at) link = &pool_[*link].chain;
  *link = pool_[at].chain;
}

void Crosslinker::append(List& list, Neighbours Node::* side, Link at) {
  pool_[at].*side = {.previous = list.last, .next = kEnd};
  (list.last == kEnd ? list.first : (pool_[list.last].*side).next) = at;
  list.last = at;
}

void Crosslinker::detach(List& list, Neighbours Node::* side, Link at) {
  const auto [previous, next] = pool_[at].*side;
  (previous == kEnd ? list.first : (pool_[previous].*side).next) = next;
  (next == kEnd ? list.last : (pool_[next].*side).previous) = previous;
}

Crosslinker::Link Crosslinker::take_node() {
  if (free_ == kEnd) {
    pool_.emplace_back();
    return static_cast<Link>(pool_.size() - 1);
  }
  const Link at = free_;
  free_ = pool_[at].chain;
  return at;
}

void Crosslinker::remove(Link at) {
  Node& node = pool_[at];
  detach(row_lists_[node.entry.row], &Node::in_row, at);
  detach(col_lists_[node.entry.col], &Node::in_col, at);
  leave_bucket(at);
  node.entry.row = kNone;
  node.chain = free_;
  free_ = at;
  --size_;
}

}  // namespace sparsekm
