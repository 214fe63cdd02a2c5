#include "harness/controlled/hooks/identity.hpp"

#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <cerrno>
#include <cstring>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

long draw_31_bits() {
  return static_cast<long>(runtime.world.draw_seeded() >> 33U);
}

pid_t kernel_id_of(pid_t id) {
  if (controlled_task == nullptr) return id;
  const Task* task =
      runtime.threads.find_live_by_id(static_cast<std::size_t>(id - first_virtual_thread_id));
  return task != nullptr ? task->host_id : id;
}

}  // namespace

bool is_random_device(int file) {
  const int error = errno;
  struct stat status {};
  const bool is_device = fstat(file, &status) == 0 && S_ISCHR(status.st_mode);
  errno = error;
  return is_device && (status.st_rdev == makedev(1, 8) || status.st_rdev == makedev(1, 9));
}

ssize_t fill_with_entropy(void* bytes, std::size_t size) {
  for (std::size_t done = 0; done < size; done += sizeof(std::uint64_t)) {
    const std::uint64_t word = runtime.world.draw();
    std::memcpy(static_cast<char*>(bytes) + done, &word, std::min(size - done, sizeof word));
  }
  return static_cast<ssize_t>(size);
}

HINDSIGHT_HOOK(pid_t, gettid) {
  HINDSIGHT_UNLESS_CONTROLLED(gettid, );
  return virtual_thread_id(task);
}

// NOLINTBEGIN(bugprone-macro-parentheses)

// These take a thread's id, and the kernel knows only that of its host.
#define HINDSIGHT_FOR_THREAD(name)                       \
  HINDSIGHT_HOOK(int, name, pid_t id, long a, long b) {  \
    return HINDSIGHT_REAL(name)(kernel_id_of(id), a, b); \
  }
HINDSIGHT_FOR_THREAD(sched_setscheduler)
HINDSIGHT_FOR_THREAD(sched_getscheduler)
HINDSIGHT_FOR_THREAD(sched_setparam)
HINDSIGHT_FOR_THREAD(sched_getparam)
HINDSIGHT_FOR_THREAD(sched_rr_get_interval)

// NOLINTEND(bugprone-macro-parentheses)

HINDSIGHT_HOOK(int, setpriority, int which, pid_t id, int priority) {
  return HINDSIGHT_REAL(setpriority)(which, which == PRIO_PROCESS ? kernel_id_of(id) : id,
                                     priority);
}

HINDSIGHT_HOOK(int, getpriority, int which, pid_t id) {
  return HINDSIGHT_REAL(getpriority)(which, which == PRIO_PROCESS ? kernel_id_of(id) : id);
}

HINDSIGHT_HOOK(int, tgkill, pid_t process, pid_t id, int signal) {
  HINDSIGHT_UNLESS_CONTROLLED(tgkill, process, id, signal);
  if (signal != 0 && kernel_id_of(id) != id)
    runtime.report_unsupported("sends signals to its threads");
  return HINDSIGHT_REAL(tgkill)(process, kernel_id_of(id), signal);
}

HINDSIGHT_HOOK(void, arc4random_buf, void* bytes, std::size_t size) {
  HINDSIGHT_UNLESS_CONTROLLED(arc4random_buf, bytes, size);
  fill_with_entropy(bytes, size);
}

HINDSIGHT_HOOK(std::uint32_t, arc4random_uniform, std::uint32_t bound) {
  HINDSIGHT_UNLESS_CONTROLLED(arc4random_uniform, bound);
  return bound > 0 ? static_cast<std::uint32_t>(runtime.world.draw() % bound) : 0;
}

HINDSIGHT_HOOK(ssize_t, getrandom, void* bytes, std::size_t size, unsigned flags) {
  HINDSIGHT_UNLESS_CONTROLLED(getrandom, bytes, size, flags);
  return fill_with_entropy(bytes, size);
}

HINDSIGHT_HOOK(int, getentropy, void* bytes, std::size_t size) {
  HINDSIGHT_UNLESS_CONTROLLED(getentropy, bytes, size);
  fill_with_entropy(bytes, size);
  return 0;
}

// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

#define HINDSIGHT_RANDOM_SOURCE(Result, name, draw) \
  HINDSIGHT_HOOK(Result, name) {                    \
    HINDSIGHT_UNLESS_CONTROLLED(name, );            \
    return static_cast<Result>(draw);               \
  }
#define HINDSIGHT_RANDOM_SEED(Seed, name)                 \
  HINDSIGHT_HOOK(void, name, Seed seed) {                 \
    HINDSIGHT_UNLESS_CONTROLLED(name, seed);              \
    runtime.world.seed(static_cast<std::uint64_t>(seed)); \
  }

HINDSIGHT_RANDOM_SOURCE(int, rand, draw_31_bits())
HINDSIGHT_RANDOM_SOURCE(long, random, draw_31_bits())
HINDSIGHT_RANDOM_SOURCE(long, lrand48, draw_31_bits())
HINDSIGHT_RANDOM_SOURCE(long, mrand48, static_cast<std::int32_t>(runtime.world.draw_seeded()))
HINDSIGHT_RANDOM_SOURCE(double, drand48, static_cast<double>(draw_31_bits()) / 0x1p31)
HINDSIGHT_RANDOM_SOURCE(std::uint32_t, arc4random, runtime.world.draw())
HINDSIGHT_RANDOM_SEED(unsigned, srand)
HINDSIGHT_RANDOM_SEED(unsigned, srandom)
HINDSIGHT_RANDOM_SEED(long, srand48)

// std::random_device::_M_getval, which would use the processor's own generator.
HINDSIGHT_HOOK(unsigned, _ZNSt13random_device9_M_getvalEv, void* device) {
  HINDSIGHT_UNLESS_CONTROLLED(_ZNSt13random_device9_M_getvalEv, device);
  return static_cast<unsigned>(runtime.world.draw());
}

// NOLINTEND(bugprone-macro-parentheses,bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
