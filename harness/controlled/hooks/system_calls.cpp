// syscall(), by which a structure can go round the C library's functions and their hooks.
#include <linux/membarrier.h>
#include <sched.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <ctime>

#include "harness/controlled/hooks/futex.hpp"
#include "harness/controlled/hooks/identity.hpp"
#include "harness/controlled/hooks/interpose.hpp"
#include "harness/controlled/hooks/transfers.hpp"

namespace hindsight {
namespace {

bool is_memory_barrier(int command) {
  return command == MEMBARRIER_CMD_GLOBAL || command == MEMBARRIER_CMD_GLOBAL_EXPEDITED ||
         command == MEMBARRIER_CMD_PRIVATE_EXPEDITED ||
         command == MEMBARRIER_CMD_PRIVATE_EXPEDITED_SYNC_CORE ||
         command == MEMBARRIER_CMD_PRIVATE_EXPEDITED_RSEQ;
}

bool is_read(long number) {
  return number == SYS_read || number == SYS_readv || number == SYS_pread64 ||
         number == SYS_recvfrom || number == SYS_recvmsg || number == SYS_recvmmsg;
}

/// Converts to whatever a parameter takes.
struct Register {
  long bits;

  template <class T>
  operator T*() const {                 // NOLINT(google-explicit-constructor)
    return reinterpret_cast<T*>(bits);  // NOLINT(performance-no-int-to-ptr)
  }
  template <std::integral T>
  operator T() const {  // NOLINT(google-explicit-constructor)
    return static_cast<T>(bits);
  }
};

/// Nothing for a call that the kernel should answer.
std::optional<long> through_hooks(Task& task, long number, Register a, Register b, Register c,
                                  Register d) {
  switch (number) {
    case SYS_gettid: return virtual_thread_id(task);
    case SYS_getrandom: return fill_with_entropy(a, b);
    case SYS_sched_yield: return sched_yield();
    case SYS_clock_gettime: return clock_gettime(a, b);
    case SYS_nanosleep: return nanosleep(a, b);
    case SYS_clock_nanosleep: return with_errno(clock_nanosleep(a, b, c, d));
    case SYS_mprotect: return mprotect(a, b, c);
    case SYS_madvise: return madvise(a, b, c);
    case SYS_munmap: return munmap(a, b);
    case SYS_close: return close(a);
    case SYS_tgkill: return tgkill(a, b, c);
    case SYS_setpriority: return setpriority(static_cast<__priority_which_t>(a.bits), b, c);
    case SYS_getcpu: return getcpu(a, b);
    case SYS_sched_setaffinity: return sched_setaffinity(a, b, c);
    case SYS_sched_getaffinity:  // the kernel returns how many bytes it wrote
      return sched_getaffinity(a, b, c) == 0 ? std::min<long>(b, sizeof(cpu_set_t)) : -1;
    case SYS_read:
    case SYS_pread64:
    case SYS_recvfrom: before_filling(static_cast<void*>(b), c); return std::nullopt;
    case SYS_readv:
    case SYS_preadv: before_filling(static_cast<const iovec*>(b), c); return std::nullopt;
    case SYS_membarrier:
      if (is_memory_barrier(a)) runtime.monitor.fence_everywhere(task);
      return std::nullopt;
    default: return std::nullopt;
  }
}

}  // namespace

// Declared with six arguments, which the calling conventions pass just as they pass variable ones.
HINDSIGHT_HOOK(long, syscall, long number, long a, long b, long c, long d, long e, long f) {
  if (Task* const task = controlled_task) {
    if (const auto result = futex_call(*task, number, {a, b, c, d, e, f}, HINDSIGHT_CALLER))
      return *result;
    if (const auto result = through_hooks(*task, number, {a}, {b}, {c}, {d})) return *result;
  }
  const long result = HINDSIGHT_REAL(syscall)(number, a, b, c, d, e, f);
  return is_read(number) ? received(result, 0L) : result;
}

}  // namespace hindsight
