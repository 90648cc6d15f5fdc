#include "runtime/team.h"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <new>
#include <stdexcept>
#include <thread>

#include "runtime/backoff.h"
#include "runtime/thread_start.h"

#ifndef _WIN32
#include <pthread.h>
#endif

namespace sparsekm {
namespace {

using Clock = std::chrono::steady_clock;

// Waits shorter than this end sooner by spinning than by sleeping. Longer spins waste a core.
constexpr auto kSpinTime = std::chrono::microseconds(300);
// How often a caller that waits for a long task looks up from its sleep.
constexpr auto kWaitInterval = std::chrono::milliseconds(1);
// With so many threads in the teams of other solves, a further solve runs alone.
constexpr int kMostThreadsInAll = 256;

void relax_core() {
#if defined(__SSE2__)  // MSVC defines neither of these, and clang-cl does
  __builtin_ia32_pause();
#elif defined(__aarch64__)
  asm volatile("yield");
#endif
}

}  // namespace

// Threads that join in a caller's job if they can. There is no barrier, which would make the caller
// wait for a thread that has no core. A team is never destroyed, since its threads never end.
class Team {
 public:
  // An idle team, or else a new one, or else null. It takes no lock, which a fork could leave held.
  static Team* acquire() {
    int threads = 0;
    for (Team* team = newest; team != nullptr; team = team->older_) {
      if (!team->leased_.exchange(true)) return team;
      threads += team->threads_;
    }
    Team* team = threads < kMostThreadsInAll ? new (std::nothrow) Team : nullptr;
    if (team == nullptr) return nullptr;
    while (!newest.compare_exchange_weak(team->older_, team)) relax_core();
    return team;
  }

  void release() { leased_ = false; }

  // A fork copies only the thread that calls it.
  static void abandon_all() {
    for (Team* team = newest.exchange(nullptr); team != nullptr; team = team->older_) {
      team->abandoned_ = true;
    }
  }

  void grow_to(int threads) {
    if (threads <= threads_) return;
    threads_ += start_threads(threads - threads_, [this] { serve(); });
  }

  // Returns false if a fork has taken away threads that were in the job.
  bool run(int wanted, const TeamLease::Job& job, const std::function<void()>& meanwhile) {
    job_ = &job;
    const int vacancies = abandoned_ ? 0 : std::min<int>(wanted, threads_);
    state_ = vacancies;
    for (int awake = threads_ - asleep_; awake < vacancies; ++awake) state_.notify_one();
    job(0);
    state_ &= ~kVacancies;
    return wait_for_workers(meanwhile);
  }

 private:
  // The state counts the job's vacancies and the workers in it, so that one step moves both.
  static constexpr int kOneWorker = 1 << 16;
  static constexpr int kVacancies = kOneWorker - 1;

  bool wait_for_workers(const std::function<void()>& meanwhile) {
    const auto done = [this] { return state_ == 0; };
    if (done()) return true;
    for (const auto end = Clock::now() + kSpinTime; !done() && Clock::now() < end;) relax_core();
    while (!done()) {
      if (abandoned_) return false;
      std::unique_lock lock(mutex_);
      caller_asleep_ = true;
      const bool in_time = workers_left_.wait_for(lock, kWaitInterval, done);
      caller_asleep_ = false;
      lock.unlock();
      if (!in_time) meanwhile();
    }
    return true;
  }

  [[noreturn]] void serve() {
    Backoff backoff;
    while (true) {
      sleep_until_wanted();
      backoff.restart();
      for (auto end = Clock::now() + kSpinTime; leased_ && Clock::now() < end;) {
        if (join_job()) end = Clock::now() + kSpinTime;
        // Whoever else wants this core had better take it now than in the middle of a task.
        std::this_thread::yield();
        backoff.sleep_if_preempted();
      }
    }
  }

  void sleep_until_wanted() {
    ++asleep_;
    for (int state = state_; (state & kVacancies) == 0; state = state_) state_.wait(state);
    --asleep_;
  }

  // Joins in the job, if it has a vacancy. The vacancy's number is the worker's.
  bool join_job() {
    int state = state_;
    do {
      if ((state & kVacancies) == 0) return false;
    } while (!state_.compare_exchange_weak(state, state - 1 + kOneWorker));
    const int worker = state & kVacancies;
    (*job_)(worker);
    state_ &= ~kVacancies;  // no task is left for a latecomer
    const bool last = state_.fetch_sub(kOneWorker) == kOneWorker;
    if (last && caller_asleep_) {
      const std::scoped_lock lock(mutex_);
      workers_left_.notify_one();
    }
    return true;
  }

  static inline std::atomic<Team*> newest = nullptr;

  Team* older_ = nullptr;
  std::atomic<bool> leased_ = true;
  bool abandoned_ = false;
  std::atomic<int> threads_ = 0;
  std::atomic<int> asleep_ = 0;

  const TeamLease::Job* job_ = nullptr;
  std::atomic<int> state_ = 0;

  std::atomic<bool> caller_asleep_ = false;
  std::mutex mutex_;
  std::condition_variable workers_left_;
};

#ifndef _WIN32
[[maybe_unused]] const int kForkHandler = pthread_atfork(nullptr, nullptr, Team::abandon_all);
#endif

bool TeamLease::try_run(int workers, const Job& job, const std::function<void()>& meanwhile) {
  if (running_.exchange(true)) return false;
  if (team_ == nullptr) team_ = Team::acquire();
  const bool has_team = team_ != nullptr;
  if (has_team) {
    if (workers > most_workers_) team_->grow_to(workers - 1);
    most_workers_ = std::max(most_workers_, workers);
    if (!team_->run(workers - 1, job, meanwhile)) {
      throw std::runtime_error(
          "this process was forked in the middle of the solve, and has lost "
          "the threads that were working on it: solve again");
    }
  }
  running_ = false;
  return has_team;
}

void TeamLease::release() { team_->release(); }

}  // namespace sparsekm
