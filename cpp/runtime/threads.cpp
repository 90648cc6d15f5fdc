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
      control_->cancel();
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

// Only the calling thread can see Ctrl-C, so it goes on polling until the last task ends.
void poll_until_idle(Control& control, const std::atomic<int>& busy) {
  constexpr int kSpins = 4000;  // short tasks end sooner than a sleep would
  for (int turn = 0; busy > 0; turn = std::min(turn + 1, kSpins)) {
    if (turn == kSpins) std::this_thread::sleep_for(std::chrono::microseconds(100));
    control.poll();
  }
}

template <class TakeTasks>
void run_team(Control& control, int team, const TakeTasks& take_tasks) {
  FirstFailure failure(control);
  std::atomic<int> busy = 0;
#pragma omp parallel num_threads(team)
  {
    // The runtime allocates a thread's exception state on first use, and aborts if it cannot.
    [[maybe_unused]] volatile const int in_flight = std::uncaught_exceptions();
    const int worker = omp_get_thread_num();
    ++busy;
    failure.guard([&] { take_tasks(worker); });
    --busy;
    if (worker == 0) failure.guard([&] { poll_until_idle(control, busy); });
  }
  failure.rethrow();
}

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

void parallel_for(const Context& context, Count count, Count grain,
                  const std::function<void(Count, Count, int)>& task) {
  std::atomic<Count> next = 0;
  const auto take_tasks = [&](int worker) {
    for (Count begin = next.fetch_add(grain); begin < count; begin = next.fetch_add(grain)) {
      task(begin, std::min(begin + grain, count), worker);
      context.control().poll();
    }
  };
#ifdef _OPENMP
  // The team keeps its full size even for few tasks, since libgomp rebuilds a pool that changes.
  const int team = count > grain ? threads_that_start(team_size(context)) : 1;
  if (team > 1) {
    run_team(context.control(), team, take_tasks);
    return;
  }
#endif
  take_tasks(0);
}

}  // namespace sparsekm
