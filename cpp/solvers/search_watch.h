// Decides when plain searches have grown long enough for price scaling to pay.
#pragma once

#include <algorithm>

#include "solvers/state.h"

namespace sparsekm {

template <class Value>
class SearchWatch {
 public:
  explicit SearchWatch(const State<Value>& state)
      : context_(state.context),
        pass_((Count{state.rows()} * kShortList) + (state.source.entries() / (8 * kScanSpeedup))),
        scan_(state.source.entries() / kScanSpeedup),
        window_(kLeastWindow + std::min(pass_ / 4, kMostWindow)),
        may_pack_(kRounds<Value> && state.has_short_rows()),
        work_before_(context_.work()) {}

  // Takes the length of a path. Returns a first epsilon if scaling should take over, and else 0.
  Value advise(const Value& length, Count searches_left) {
    ++searches_;
    if (length > Value{}) lengths_.push_back(length);
    const Count work = context_.work() - work_before_;
    if (work < window_) return {};
    Value epsilon{};
    if (!lengths_.empty()) {
      std::ranges::sort(lengths_);
      const Value median = lengths_[lengths_.size() / 2];
      finest_ = std::min(finest_, median);
      longest_ = std::max(longest_, lengths_.back());
      if (work / searches_ * searches_left > cost_of_scaling()) epsilon = median;
    }
    work_before_ = context_.work();
    searches_ = 0;
    lengths_.clear();
    return epsilon;
  }

 private:
  static constexpr Count kLeastWindow = 2000;   // enough searches to judge by
  static constexpr Count kMostWindow = 50'000;  // a large problem should not wait for more
  static constexpr int kUsualSpread = 8;        // bits between the median length and the longest
  static constexpr Count kPackedSpeedup = 8;    // of a packed auction's work over a search's

  // Scaling takes about ten passes over the lists, but searches grow dearer as they go, so far
  // fewer break even. It does little for ties, and lengths of many sizes take rounds of whole
  // scans.
  [[nodiscard]] Count cost_of_scaling() const {
    const bool tied = 2 * std::ssize(lengths_) < searches_;
    Count cost = tied ? 8 * pass_ : pass_ + (pass_ / 4);
    Value size = shifted(longest_, -kUsualSpread);
    while (size > finest_) {
      cost += 2 * (pass_ + scan_);
      size = shifted(size, -2);
    }
    return may_pack_ ? cost / kPackedSpeedup : cost;
  }

  const Context& context_;
  Count pass_;    // the work of a pass over the lists
  Count scan_;    // and of scanning every row
  Count window_;  // the work between decisions
  bool may_pack_;
  Count work_before_;
  Count searches_ = 0;
  Buffer<Value> lengths_;  // those above 0 in this window
  Value longest_{};
  Value finest_ = kInfinity<Value>;
};

}  // namespace sparsekm
