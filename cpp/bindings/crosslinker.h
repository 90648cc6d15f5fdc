// A Crosslinker that Python threads share.
#pragma once

#include <atomic>
#include <list>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <thread>
#include <utility>

#include "costs/crosslinker.h"

namespace sparsekm::bindings {

// Reads and edits take turns under its lock. Solves read it with no lock, so it refuses edits while
// any has it on loan.
//
// No Python runs under the lock. A thread that holds it therefore never waits for the interpreter,
// and os.fork, which first pauses the other threads, never finds it held.
class SharedCrosslinker {
 public:
  SharedCrosslinker(Index rows, Index cols, Scalar type)
      : state_(std::make_shared<State>(rows, cols, type)) {}

  // Returns step(links).
  template <class Step>
  auto read(const Step& step) const {
    const std::scoped_lock lock(state_->mutex);
    return step(std::as_const(state_->links));
  }

  template <class Step>
  auto edit(const Step& step) {
    const std::scoped_lock lock(state_->mutex);
    if (state_->loans > 0) {
      throw std::runtime_error(
          "a Crosslinker cannot be edited while it is being solved; wait for the solve to end, or "
          "solve a copy");
    }
    return step(state_->links);
  }

 private:
  friend class Loan;

  struct State {
    State(Index rows, Index cols, Scalar type) : links(rows, cols, type) {}

    Crosslinker links;
    std::mutex mutex;
    std::atomic<int> loans = 0;  // rises only under the lock
  };

  std::shared_ptr<State> state_;
};

// A solve's claim on a Crosslinker. It begins and ends on a thread that can run Python.
class Loan {
 public:
  explicit Loan(const SharedCrosslinker& lender);
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan();

  [[nodiscard]] const Crosslinker* get() const { return &record_->lender->links; }

  // A forked child has only the thread that forked, so the others' solves will never end there.
  static void end_those_of_other_threads();

 private:
  struct Record {
    std::thread::id borrower;
    std::shared_ptr<SharedCrosslinker::State> lender;
  };

  struct Ledger {
    std::mutex mutex;
    std::list<Record> records;
  };

  static Ledger& ledger();

  std::list<Record>::iterator record_;
};

}  // namespace sparsekm::bindings
