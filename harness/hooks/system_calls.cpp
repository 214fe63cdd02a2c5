// syscall(), through which atomic::wait, semaphores, latches, futures and many libraries reach
// futex.
#include <linux/futex.h>
#include <linux/membarrier.h>
#include <sys/syscall.h>

#include <cerrno>
#include <climits>

#include "harness/hooks/identity.hpp"
#include "harness/hooks/interpose.hpp"

namespace hindsight {
namespace {

struct FutexCall {
  const volatile std::uint32_t* word;
  int operation;
  std::uint32_t value;
  const timespec* timeout;
  std::uint32_t mask;
};

long futex_error(int error) {
  errno = error;
  return -1;
}

long futex_wait(Task& task, const FutexCall& call, Instant deadline, std::uint32_t mask,
                const void* pc) {
  runtime.scheduler.step(task, EventKind::wait, {pc, call.word});
  if (*call.word != call.value) return futex_error(EAGAIN);
  const Wait wait{Awaited::futex, call.word, nullptr, deadline, mask};
  return runtime.scheduler.await(task, wait, EventKind::wake, pc) ? 0 : futex_error(ETIMEDOUT);
}

long futex_wake(Task& task, const FutexCall& call, std::uint32_t most, std::uint32_t mask,
                const void* pc) {
  runtime.scheduler.step(task, EventKind::notify, {pc, call.word});
  return runtime.scheduler.notify(call.word,
                                  static_cast<int>(std::min<std::uint32_t>(most, INT_MAX)), mask);
}

long futex(Task& task, const FutexCall& call, const void* pc) {
  switch (call.operation & FUTEX_CMD_MASK) {
    case FUTEX_WAIT:
      return futex_wait(task, call,
                        call.timeout != nullptr ? runtime.world.after(*call.timeout) : never, ~0U,
                        pc);
    case FUTEX_WAIT_BITSET: return futex_wait(task, call, deadline_at(call.timeout), call.mask, pc);
    case FUTEX_WAKE: return futex_wake(task, call, call.value, ~0U, pc);
    case FUTEX_WAKE_BITSET: return futex_wake(task, call, call.value, call.mask, pc);
    // Waking those that would be moved is a spurious wake-up, which every waiter must allow for.
    case FUTEX_REQUEUE:
    case FUTEX_CMP_REQUEUE: return futex_wake(task, call, INT_MAX, ~0U, pc);
    default: runtime.report_unsupported("uses a futex operation that the scheduler does not know");
  }
}

bool is_memory_barrier(long command) {
  return command == MEMBARRIER_CMD_GLOBAL || command == MEMBARRIER_CMD_GLOBAL_EXPEDITED ||
         command == MEMBARRIER_CMD_PRIVATE_EXPEDITED;
}

}  // namespace

// Declared with six arguments, which the calling conventions pass just as they pass variable ones.
// NOLINTBEGIN(performance-no-int-to-ptr)
HINDSIGHT_HOOK(long, syscall, long number, long a, long b, long c, long d, long e, long f) {
  Task* const task = controlled_task;
  if (task != nullptr && number == SYS_futex) {
    return futex(
        *task,
        {reinterpret_cast<std::uint32_t*>(a), static_cast<int>(b), static_cast<std::uint32_t>(c),
         reinterpret_cast<timespec*>(d), static_cast<std::uint32_t>(f)},
        HINDSIGHT_CALLER);
  }
  if (task != nullptr && number == SYS_membarrier && is_memory_barrier(a)) {
    if (RaceDetector* races = runtime.races()) races->fence_everywhere(task->id);
  }
  if (task != nullptr && number == SYS_gettid) return virtual_thread_id(*task);
  if (task != nullptr && number == SYS_sched_yield) return sched_yield();
  if (task != nullptr && number == SYS_clock_gettime)
    return clock_gettime(static_cast<clockid_t>(a), reinterpret_cast<timespec*>(b));
  if (task != nullptr && number == SYS_getrandom)
    return fill_with_entropy(reinterpret_cast<void*>(a), static_cast<std::size_t>(b));
  return HINDSIGHT_REAL(syscall)(number, a, b, c, d, e, f);
}
// NOLINTEND(performance-no-int-to-ptr)

}  // namespace hindsight
