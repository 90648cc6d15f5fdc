#include "solvers/auction/auctioneer.h"

#include <cmath>

#include "solvers/auction/dense_auction.h"
#include "solvers/auction/packed_auction.h"
#include "solvers/cardinality/feasibility.h"

namespace sparsekm {

Auctioneer::Auctioneer(State& state, double epsilon, Count its_budget)
    : budget(its_budget),
      state_(state),
      work_before_(state.context->work()),
      scans_before_(state.context->counters.row_scans) {
  start(PackedAuction::pays_for(state, epsilon) ? Form::kPacked : Form::kExact, epsilon, true);
}

void Auctioneer::start(Form form, double epsilon, bool all_tight) {
  auction_.reset();  // two copies would double the memory
  form_ = form;
  switch (form) {
    case Form::kExact:
      auction_ = std::make_unique<Bidding>(state_, all_tight);
      break;
    case Form::kPacked:
      auction_ = std::make_unique<PackedAuction>(state_, epsilon, all_tight);
      break;
    case Form::kDense:
      auction_ = std::make_unique<DenseAuction>(state_, epsilon);
      break;
  }
}

Bidding& Auctioneer::exact() {
  if (form_ != Form::kExact) {
    write_back();
    start(Form::kExact, 0, false);
    scans_before_ = state_.context->counters.row_scans;
  }
  return dynamic_cast<Bidding&>(*auction_);
}

void Auctioneer::prefer_dense(double epsilon) {
  if (form_ == Form::kExact && DenseAuction::suits(state_, epsilon))
    start(Form::kDense, epsilon, false);
}

void Auctioneer::write_back() {
  auction_->write_back();
  if (form_ != Form::kExact) state_.lists.scan_all(state_.prices.data());
}

// If bids fell on columns at random, as many bids as rows would cut the free rows by a factor of e.
bool Auctioneer::run(const Round& round) {
  Counters& counters = state_.context->counters;
  ++counters.scaling_rounds;
  Count bids_before = counters.bids;
  auto free_before = static_cast<double>(auction_->free_rows());
  while (auction_->free_rows() > round.few && !must_stop()) {
    if (counters.row_scans - scans_before_ > state_.rows() / 2) prefer_dense(round.epsilon);
    auction_->bid(round.epsilon, round.largest_raise);
    prove_feasible_if_slow(state_, auction_->free_rows());
    const double passes = static_cast<double>(counters.bids - bids_before) / state_.rows();
    if (passes < round.slowness * (0.25 + (4 / free_before))) continue;  // too soon to tell
    const auto free = static_cast<double>(auction_->free_rows());
    if (passes > round.slowness * std::log(free_before / free)) return false;
    bids_before = counters.bids;
    free_before = free;
  }
  return true;
}

}  // namespace sparsekm
