#include "solvers/strategy/advisor.h"

#include "solvers/auction/dense_auction.h"

namespace sparsekm {
namespace {

// The work between reviews: enough searches to judge by, yet little for a large problem to wait
// for.
constexpr Count kLeastWindow = 2000;
constexpr Count kMostWindow = 50'000;

constexpr Count kTiedSteps = 4;       // about what a search among ties takes on whole rows
constexpr double kUsualSpread = 256;  // from the median length of a path to the longest
constexpr Count kHeapSlowdown = 3;    // of a long search on shortlists, whose branches go astray
constexpr Count kPackedSpeedup = 8;   // of a packed auction's work over a search's

// After scaling has failed, it is tried again only if the searches should cost this much more.
constexpr Count kRetryFactor = 8;

// What scaling a dense problem takes, in scans of every row.
constexpr double kScansIfEasy = 1.25;     // as for random costs, whose epsilon need not climb
constexpr double kScansIfClimbing = 8;    // as for distances
constexpr double kRowsPerMoreScan = 700;  // which need more rounds as they grow
constexpr Count kScansIfListsFail = 24;   // as for ties and copied lines
constexpr Count kScansIfCopied = 6;       // the same, where a DenseAuction can take over
constexpr Count kBiddingWork = 150;       // for each row, beside the scans

// Where all the rows want the same columns, each search passes about half of the rows. Scaling may
// then take a scan of every row for each so many, beyond those that whole rows deal with faster.
constexpr double kRowsPerContestedScan = 8;
constexpr double kFewContestedRows = 200;

// A tree's scans are left out: with them, clouds would start to scale too late.
Count work_of_pass(const State& state) {
  const Source& source = state.source();
  const Count scans = source.has_tree() ? 0 : source.entries() / (8 * kScanSpeedup);
  return (Count{state.rows()} * kShortList) + scans;
}

}  // namespace

Advisor::Advisor(const State& state, bool may_scale)
    : state_(state),
      may_scale_(may_scale),
      pass_(work_of_pass(state)),
      window_(kLeastWindow + std::min(pass_ / 4, kMostWindow)) {
  open_window();
}

void Advisor::open_window() {
  work_before_ = state_.context->work();
  counters_before_ = state_.context->counters;
  searches_ = 0;
  lengths_.clear();
}

// A search on shortlists is given up once it has cost as much as the longest one on whole rows.
Count Advisor::patience() const {
  if (frontier_ == Tactic::kWholeRows || !state_.source().is_dense()) return kUnlimited;
  return kLeastWindow + (std::min(state_.rows(), state_.cols()) * state_.whole_rows.row_work());
}

bool Advisor::review(Count searches_left, bool gave_up) {
  const Tactic before = frontier_;
  if (state_.source().is_dense()) frontier_ = cheaper_frontier(gave_up);
  // Among ties, one long search says little about the next.
  const Count usual =
      std::min(work() / searches_, last_was_tied_ ? 2 * last_search_work_ : kUnlimited);
  const Count expected = usual * searches_left;
  if (may_scale_ && !lengths_.empty()) {
    note_lengths();
    if (expected > std::max(break_even(), kRetryFactor * wasted_) && frontier_ == before)
      auction_ = Tactic::kScaling;
    set_budgets(expected, searches_left);
  } else if (may_scale_ && last_was_tied_ && !gave_up &&
             expected > std::max(break_even(), kRetryFactor * spent_on_ties_)) {
    auction_ = Tactic::kTies;
  }
  last_search_work_ = work() / searches_;
  last_was_tied_ = are_tied();
  open_window();
  return tactic() == before;
}

// Shortlists fail in two ways, and both show as scans. They go stale faster than they are used, and
// they hide the free column among a row's ties.
bool Advisor::have_lists_failed() const {
  const Counters& now = state_.context->counters;
  const Count scan_work = (now.row_scans - counters_before_.row_scans) * state_.lists.scan_work();
  const Count steps = now.search_steps - counters_before_.search_steps;
  const Count steps_on_rows = are_tied() ? std::min(steps, kTiedSteps * searches_) : steps;
  const Count on_rows = steps_on_rows * state_.whole_rows.row_work();
  // Only shortlists lead on to scaling, so until that has failed they have the benefit of the
  // doubt.
  if (wasted_ > 0) return kHeapSlowdown * work() > on_rows;
  return 4 * scan_work > work() && work() > on_rows;
}

// The trouble may pass, so shortlists are tried again, each time after twice as long.
Tactic Advisor::cheaper_frontier(bool gave_up) {
  credit_ -= work();
  if (frontier_ == Tactic::kWholeRows) {
    const bool is_worse = work() / searches_ > 2 * kHeapSlowdown * list_search_work_;
    if (credit_ > 0 && !is_worse) return frontier_;
    credit_ = is_worse ? work() : 0;
    return Tactic::kShortlists;
  }
  if (!gave_up && (credit_ > 0 || !have_lists_failed())) return frontier_;
  list_search_work_ = gave_up ? work() : work() / searches_;
  backoff_ = std::min(2 * backoff_, kMostWindow);
  credit_ = backoff_ * work();
  return Tactic::kWholeRows;
}

void Advisor::note_lengths() {
  scaling_.epsilon = take_median(lengths_);
  finest_ = std::min(finest_, scaling_.epsilon);
  longest_ = std::max(longest_, std::ranges::max(lengths_));
}

// The expected work of the searches above which scaling pays. It takes about ten passes over the
// lists, but searches grow dearer as they go, so far fewer break even. It is higher for ties, and
// for paths of many magnitudes, which take rounds of whole scans.
Count Advisor::break_even() const {
  Count cost = are_tied() ? 8 * pass_ : pass_ + (pass_ / 4);
  if (const double spread = longest_ / kUsualSpread / finest_;
      spread > 1 && !state_.source().has_tree()) {
    const Count round = pass_ + (state_.source().entries() / kScanSpeedup);
    cost += (2 + std::ilogb(std::min(spread, std::numeric_limits<double>::max()))) * round;
  }
  if (frontier_ == Tactic::kWholeRows) {
    const Count scans = DenseAuction::suits(state_, 1) ? kScansIfCopied : kScansIfListsFail;
    cost += scans * state_.rows() * state_.lists.scan_work();
  }
  return state_.has_short_rows() ? cost / kPackedSpeedup : cost;
}

// Whole rows bound what a dense problem can cost, so there scaling has a budget: what it needs
// where it works well, or more when most rows are free and compete for the same columns.
void Advisor::set_budgets(Count expected, Count searches_left) {
  const double rows = state_.rows();
  const double free_share = static_cast<double>(searches_left) / rows;
  const double if_contested =
      free_share * free_share * free_share * (rows - kFewContestedRows) / kRowsPerContestedScan;
  const auto budget_for = [&](double scans) {
    if (!state_.source().is_dense()) return kUnlimited;
    const double for_each_row =
        std::max(scans, if_contested) * static_cast<double>(state_.lists.scan_work());
    return std::max(state_.rows() * (kBiddingWork + static_cast<Count>(for_each_row)),
                    2 * expected);
  };
  scaling_.budget = budget_for(kScansIfEasy);
  scaling_.budget_if_climbing = budget_for(kScansIfClimbing + (rows / kRowsPerMoreScan));
}

void Advisor::resume_searches() {
  (auction_ == Tactic::kTies ? spent_on_ties_ : wasted_) += work();
  auction_.reset();
  open_window();
}

}  // namespace sparsekm
