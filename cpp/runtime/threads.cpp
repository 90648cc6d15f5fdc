#include "runtime/threads.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <exception>
#include <filesystem>
#include <fstream>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <pthread.h>
#endif

namespace sparsekm {
namespace {

// libgomp's pool does not survive a fork, and a child that uses it hangs. Any library in the
// parent may have started that pool, so every child keeps to one thread.
bool forked = false;
#ifndef _WIN32
[[maybe_unused]] const int kForkHandler = pthread_atfork(nullptr, nullptr, [] { forked = true; });
#endif

int quota_of_group(const std::filesystem::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return kMaxThreads;
  return static_cast<int>(std::min<double>(std::ceil(quota / period), kMaxThreads));
}

#ifdef _OPENMP

// OpenMP ends the process if it cannot start a thread, so find out first how many will start.
int threads_that_start(int wanted) {
  thread_local int proven = 1;
  if (wanted <= proven) return wanted;
  std::vector<std::thread> trial;
  trial.reserve(wanted);
  try {
    while (proven + std::ssize(trial) < wanted) trial.emplace_back([] {});
  } catch (const std::system_error&) {
    wanted = proven + static_cast<int>(trial.size());
  } catch (const std::bad_alloc&) {
    wanted = proven + static_cast<int>(trial.size());
  }
  for (std::thread& thread : trial) thread.join();
  proven = wanted;
  return wanted;
}

// Runs a step of a parallel region, which no exception may leave.
class FirstFailure {
 public:
  explicit FirstFailure(Control& control) : control_(&control) {}

  template <class Step>
  void guard(const Step& step) noexcept {
    try {
      step();
    } catch (...) {
      std::call_once(once_, [&] { failure_ = std::current_exception(); });
      control_->set_cancelled(true);
    }
  }

  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  Control* control_;
  std::once_flag once_;
  std::exception_ptr failure_;
};

void relax_core() {
#ifdef __SSE2__
  __builtin_ia32_pause();
#endif
}

// The threads of one parallel region. Thread 0 posts jobs and the others help if they can. It never
// waits for a thread that has not joined in, as a barrier would, so a busy machine costs little.
class Crew {
 public:
  using Job = std::function<void(int worker)>;

  explicit Crew(Control& control) : control_(&control), failure_(control) {}

  // The crew that this thread leads, if it is on the same solve.
  static Crew* led_for(const Control& control) {
    return led != nullptr && led->control_ == &control ? led : nullptr;
  }

  void lead(int size, const std::function<void()>& body) {
    Crew* const outer = std::exchange(led, this);
#pragma omp parallel num_threads(size)
    {
      // The runtime allocates a thread's exception state on first use, and aborts if it cannot.
      [[maybe_unused]] volatile const int in_flight = std::uncaught_exceptions();
      if (omp_get_thread_num() == 0) {
        failure_.guard(body);
        dismissed_ = true;
        announce();
      } else {
        help(omp_get_thread_num());
      }
    }
    led = outer;
    control_->set_cancelled(false);  // the caller may recover, and solve again
    failure_.rethrow();
  }

  void run(const Job& job) {
    job_ = &job;
    announce();
    failure_.guard([&] { job(0); });
    job_ = nullptr;
    // Only this thread can see Ctrl-C, so it goes on polling until the last task ends.
    for (int turn = 0; helping_ > 0; turn = std::min(turn + 1, kSpins)) {
      turn < kSpins ? relax_core() : std::this_thread::sleep_for(std::chrono::microseconds(50));
      if (turn == kSpins) failure_.guard([&] { control_->poll(); });
    }
    failure_.rethrow();
  }

 private:
  static constexpr int kSpins = 1 << 13;  // short waits end sooner than a sleep would

  void announce() {
    ++news_;
    news_.notify_all();
  }

  void help(int worker) {
    for (unsigned seen = 0; !dismissed_;) {
      for (int turn = 0; turn < kSpins && news_ == seen; ++turn) relax_core();
      news_.wait(seen);
      seen = news_;
      ++helping_;
      if (const Job* job = job_; job != nullptr) failure_.guard([&] { (*job)(worker); });
      --helping_;
    }
  }

  static inline thread_local Crew* led = nullptr;

  Control* control_;
  FirstFailure failure_;
  std::atomic<const Job*> job_ = nullptr;
  std::atomic<unsigned> news_ = 0;
  std::atomic<int> helping_ = 0;
  std::atomic<bool> dismissed_ = false;
};

#endif

}  // namespace

bool has_openmp() {
#ifdef _OPENMP
  return true;
#else
  return false;
#endif
}

int cpu_quota(const std::string& root, const std::string& membership) {
  // A line is "id:controllers:/path". Version 2 names no controllers, and version 1 mounts each
  // in a folder of its own. Every group on the path can set a limit.
  int quota = quota_of_group(root);
  std::ifstream lines(membership);
  for (std::string id, controllers, path; std::getline(lines, id, ':') &&
                                          std::getline(lines, controllers, ':') &&
                                          std::getline(lines, path);) {
    std::filesystem::path group = std::filesystem::path(root) / controllers;
    quota = std::min(quota, quota_of_group(group));
    for (const auto& part : std::filesystem::path(path).relative_path()) {
      group /= part;
      quota = std::min(quota, quota_of_group(group));
    }
  }
  return quota;
}

int default_threads() {
#ifdef _OPENMP
  static const int kQuota = cpu_quota("/sys/fs/cgroup", "/proc/self/cgroup");
  return forked ? 1 : std::min(omp_get_max_threads(), kQuota);
#else
  return 1;
#endif
}

int team_size(const Context& context) {
  if (forked || !has_openmp()) return 1;
  return context.threads() == 0 ? default_threads() : std::min(context.threads(), kMaxThreads);
}

void with_team([[maybe_unused]] const Context& context, const std::function<void()>& body) {
#ifdef _OPENMP
  // The team keeps its full size even for few tasks, since libgomp rebuilds a pool that changes.
  const int size = threads_that_start(team_size(context));
  if (size > 1 && Crew::led_for(context.control()) == nullptr) {
    Crew(context.control()).lead(size, body);
    return;
  }
#endif
  body();
}

void parallel_for(const Context& context, Count count, Count grain,
                  const std::function<void(Count, Count, int)>& task) {
  std::atomic<Count> next = 0;
  const int workers = count > grain ? team_size(context) : 1;
  const auto take_tasks = [&](int worker) {
    if (worker >= workers) return;
    for (Count begin = next.fetch_add(grain); begin < count; begin = next.fetch_add(grain)) {
      task(begin, std::min(begin + grain, count), worker);
      context.control().poll();
    }
  };
#ifdef _OPENMP
  if (workers > 1) {
    with_team(context, [&] {
      Crew* crew = Crew::led_for(context.control());
      crew != nullptr ? crew->run(take_tasks) : take_tasks(0);
    });
    return;
  }
#endif
  take_tasks(0);
}

}  // namespace sparsekm
