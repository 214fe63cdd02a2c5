// Processors and affinity. Under control they are modelled, and no real thread is ever moved.
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "harness/controlled/hooks/identity.hpp"
#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

// Each returns 0 or an error number.

int set_affinity(Task* task, std::size_t size, const cpu_set_t* wanted) {
  if (task == nullptr) return ESRCH;
  cpu_set_t set{};
  std::memcpy(&set, wanted, std::min(size, sizeof set));
  if (!runtime.processors.exist(set)) return EINVAL;
  task->placement.affinity = set;
  return 0;
}

int get_affinity(const Task* task, std::size_t size, cpu_set_t* result) {
  if (task == nullptr) return ESRCH;
  const cpu_set_t set = runtime.processors.affinity_of(*task);
  std::memset(result, 0, size);
  std::memcpy(result, &set, std::min(size, sizeof set));
  return CPU_COUNT_S(size, result) == CPU_COUNT(&set) ? 0 : EINVAL;
}

/// To the kernel, the process's id means its first thread.
Task* task_with_id(pid_t id, Task& caller) {
  if (id == 0) return &caller;
  if (id == getpid()) return runtime.first_task;
  return runtime.threads.find_live_by_id(static_cast<std::size_t>(id - first_virtual_thread_id));
}

}  // namespace

HINDSIGHT_HOOK(int, sched_getcpu) {
  HINDSIGHT_UNLESS_CONTROLLED(sched_getcpu, );
  return runtime.processors.processor_of(task);
}

HINDSIGHT_HOOK(int, getcpu, unsigned* processor, unsigned* node) {
  HINDSIGHT_UNLESS_CONTROLLED(getcpu, processor, node);
  if (processor != nullptr)
    *processor = static_cast<unsigned>(runtime.processors.processor_of(task));
  if (node != nullptr) *node = 0;
  return 0;
}

HINDSIGHT_HOOK(int, sched_setaffinity, pid_t id, std::size_t size, const cpu_set_t* set) {
  HINDSIGHT_UNLESS_CONTROLLED(sched_setaffinity, id, size, set);
  return with_errno(set_affinity(task_with_id(id, task), size, set));
}

HINDSIGHT_HOOK(int, sched_getaffinity, pid_t id, std::size_t size, cpu_set_t* set) {
  HINDSIGHT_UNLESS_CONTROLLED(sched_getaffinity, id, size, set);
  return with_errno(get_affinity(task_with_id(id, task), size, set));
}

HINDSIGHT_HOOK(int, pthread_setaffinity_np, pthread_t handle, std::size_t size,
               const cpu_set_t* set) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_setaffinity_np, handle, size, set);
  Task* const own = runtime.threads.find(handle);  // which may have ended already
  return set_affinity(own != nullptr ? own : runtime.threads.find_live(handle), size, set);
}

HINDSIGHT_HOOK(int, pthread_getaffinity_np, pthread_t handle, std::size_t size, cpu_set_t* set) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_getaffinity_np, handle, size, set);
  const Task* const own = runtime.threads.find(handle);
  return get_affinity(own != nullptr ? own : runtime.threads.find_live(handle), size, set);
}

}  // namespace hindsight
