// Letting other Python threads run during a solve.
#pragma once

#include <pybind11/pybind11.h>

#include <chrono>
#include <thread>

namespace sparsekm::bindings {

// Releases the interpreter's lock for its lifetime, if the solve reads enough costs to repay that.
class WithoutGil {
 public:
  explicit WithoutGil(double entries) {
    if (entries > kFewEntries) state_ = PyEval_SaveThread();
  }
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;
  ~WithoutGil() { acquire(); }

  // Runs `call` with the lock held. Only for the thread that made this object.
  template <class Call>
  void with_gil(const Call& call) const {
    acquire();
    try {
      call();
    } catch (...) {
      release();
      throw;
    }
    release();
  }

 private:
  // Getting the lock back from a busy thread takes 5 ms, far longer than a solve of this size.
  static constexpr double kFewEntries = 128 * 128;

  // Once the interpreter is exiting, CPython before 3.14 ends a daemon thread that asks for the
  // lock by unwinding its stack, which would abort the process. Like 3.14, leave it asleep instead.
  struct SleepIfUnwound {
    bool unwound = true;
    ~SleepIfUnwound() {
      if (!unwound) return;
      while (true) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  };

  void acquire() const {
    if (state_ == nullptr) return;
    SleepIfUnwound guard;
    PyEval_RestoreThread(state_);
    guard.unwound = false;
  }

  void release() const {
    if (state_ != nullptr) PyEval_SaveThread();
  }

  PyThreadState* state_ = nullptr;
};

}  // namespace sparsekm::bindings
