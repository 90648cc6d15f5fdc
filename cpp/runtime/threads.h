// The one place that knows about OpenMP.
#pragma once

#include <functional>
#include <string>

#include "runtime/context.h"
#include "runtime/types.h"

namespace sparsekm {

// No team is larger, so per-worker storage can be sized before the team is known.
inline constexpr int kMaxThreads = 256;

bool has_openmp();

// The smaller of OpenMP's current setting and the CPU quota; 1 in a forked child.
int default_threads();

// The whole CPUs that the control groups under `root` allow a process, or kMaxThreads if they set
// no limit. `membership` is the file that lists the groups of the process.
int cpu_quota(const std::string& root, const std::string& membership);

// The most workers that parallel_for will use with this context.
int team_size(const Context& context);

// Enough work to hide the cost of handing it out, and little enough to poll often.
inline constexpr Count kEntriesPerTask = 1 << 16;

inline Count rows_per_task(Count rows, Count entries) {
  return 1 + (kEntriesPerTask * rows / (entries + 1));
}

// Runs `body` on this thread, and keeps the others at hand for its calls of parallel_for. That is
// worth it where those calls are many and short.
void with_team(const Context& context, const std::function<void()>& body);

// Calls task(begin, end, worker) on pieces of [0, count), each `grain` long but for the last.
// The first exception cancels the other tasks, and is thrown again here.
void parallel_for(const Context& context, Count count, Count grain,
                  const std::function<void(Count begin, Count end, int worker)>& task);

}  // namespace sparsekm
