// How many threads a solve uses.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <thread>

#include "runtime/control_groups.h"
#include "runtime/threads.h"

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <pthread.h>
#include <sched.h>
#endif

namespace sparsekm {
namespace {

// A forked child is nearly always one of a pool, which has a process for each core already.
bool forked = false;
#ifndef _WIN32
[[maybe_unused]] const int kForkHandler = pthread_atfork(nullptr, nullptr, [] { forked = true; });
#endif

#ifdef _OPENMP

int thread_setting() { return omp_get_max_threads(); }
int thread_limit() { return std::min(omp_get_thread_limit(), kMaxThreads); }

#else

int usable_cores() noexcept {
#ifdef __linux__
  if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
  return std::max(1, static_cast<int>(std::thread::hardware_concurrency()));
}

// Of a list such as "4,2", the first number is for the outermost threads.
int count_in_environment(const char* name, int otherwise) noexcept {
  const char* text = std::getenv(name);  // NOLINT(concurrency-mt-unsafe): read once, on loading
  const long count = text == nullptr ? 0 : std::strtol(text, nullptr, 10);
  return static_cast<int>(std::min<long>(count > 0 ? count : otherwise, kMaxThreads));
}

// Process pools and job schedulers share out cores by OpenMP's variables, so those hold here too.
const int kThreadSetting = count_in_environment("OMP_NUM_THREADS", usable_cores());
const int kThreadLimit = count_in_environment("OMP_THREAD_LIMIT", kMaxThreads);

int thread_setting() { return kThreadSetting; }
int thread_limit() { return kThreadLimit; }

#endif

}  // namespace

bool has_openmp() {
#ifdef _OPENMP
  return true;
#else
  return false;
#endif
}

int cpu_quota(const ControlGroups& groups) {
  return static_cast<int>(std::min<double>(std::ceil(groups.cpus()), kMaxThreads));
}

int default_threads() {
  if (forked) return 1;
  static const int kQuota = cpu_quota(ControlGroups());
  return std::min({thread_setting(), thread_limit(), kQuota});
}

int team_size(const Context& context) {
  return context.threads() == 0 ? default_threads() : std::min(context.threads(), thread_limit());
}

}  // namespace sparsekm
