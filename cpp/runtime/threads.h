// Parallel loops, and the number of threads that they use.
#pragma once

#include <functional>

#include "runtime/context.h"
#include "runtime/types.h"

namespace sparsekm {

// No team is larger, so per-worker storage can be sized before the team is known.
inline constexpr int kMaxThreads = 256;

bool has_openmp();

// The smaller of the CPU quota and this thread's OpenMP setting. A build without OpenMP reads
// OMP_NUM_THREADS itself, or else counts the cores. It is 1 in a forked child.
int default_threads();

class ControlGroups;

// The whole CPUs that the groups allow, or kMaxThreads if they set no limit.
int cpu_quota(const ControlGroups& groups);

// The most workers that parallel_for will use with this context.
int team_size(const Context& context);

// Enough work to hide the cost of handing it out, and little enough to poll often.
inline constexpr Count kEntriesPerTask = 1 << 16;

inline Count rows_per_task(Count rows, Count entries) {
  return 1 + (kEntriesPerTask * rows / (entries + 1));
}

namespace detail {
void share_tasks(const Context& context, Count count, Count grain,
                 const std::function<void(Count begin, Count end, int worker)>& task);
}

// Calls task(begin, end, worker) on pieces of [0, count), each `grain` long but for the last, and
// polls between them. The calling thread is worker 0, and does all that no other has begun.
// The first exception cancels the other tasks, and is thrown again here.
template <class Task>
void parallel_for(const Context& context, Count count, Count grain, const Task& task) {
  if (count > grain) {
    detail::share_tasks(context, count, grain, std::cref(task));
  } else if (count > 0) {
    task(Count{0}, count, 0);
  }
}

}  // namespace sparsekm
