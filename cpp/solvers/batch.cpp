#include "solvers/batch.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>
#include <new>
#include <stdexcept>

#include "runtime/memory.h"
#include "runtime/threads.h"
#include "solvers/solve.h"

namespace sparsekm {
namespace {

constexpr const char* kStage = "problems";
constexpr Count kPiecesPerThread = 16;  // more even out problems of unlike sizes
constexpr Count kLongestPiece = 16;     // longer ones cost less to hand out, but delay Ctrl-C

// A failure stops only the problems after it, so that the lowest is always found.
class LowestFailure {
 public:
  // What the hooks throw is no fault of the problem, and passes through.
  template <class Solve>
  void attempt(Count problem, const Solve& solve_it) {
    if (problem > problem_.load(std::memory_order_relaxed)) return;
    try {
      solve_it();
    } catch (const std::invalid_argument&) {
      record(problem);
    } catch (const TooLarge&) {
      record(problem);
    } catch (const std::bad_alloc&) {
      record(problem);
    }
  }

  void rethrow() const {
    if (cause_) throw ProblemFailed(problem_, cause_);
  }

 private:
  void record(Count problem) {
    const std::scoped_lock lock(mutex_);
    if (problem > problem_) return;
    problem_ = problem;
    cause_ = std::current_exception();
  }

  std::mutex mutex_;
  std::atomic<Count> problem_ = std::numeric_limits<Count>::max();
  std::exception_ptr cause_;
};

}  // namespace

std::vector<Solution> solve_batch(std::span<const Matrix> problems, const Options& options,
                                  std::span<const Options> own, Context& context) {
  const Count count = std::ssize(problems);
  std::vector<Solution> solutions(count);
  LowestFailure failure;
  const auto solve_one = [&](Count problem, Context own_context) {
    const Options& own_options = own.empty() ? options : own[problem];
    failure.attempt(
        problem, [&] { solutions[problem] = solve(problems[problem], own_options, own_context); });
  };

  // Threads gain more across problems than inside one, unless most of them would have none.
  const int team = team_size(context);
  if (2 * count <= team) {
    for (Count problem = 0; problem < count; ++problem) solve_one(problem, context);
    context.begin_stage(kStage, count);
    context.advance_to(count);
  } else {
    context.begin_stage(kStage, count);
    const Count piece = std::clamp<Count>(count / (team * kPiecesPerThread), 1, kLongestPiece);
    parallel_for(context, count, piece, [&](Count begin, Count end, int /*worker*/) {
      for (Count problem = begin; problem < end; ++problem) solve_one(problem, context.for_task());
      context.advance_by(end - begin);
    });
  }
  failure.rethrow();
  context.end_stage();
  return solutions;
}

}  // namespace sparsekm
