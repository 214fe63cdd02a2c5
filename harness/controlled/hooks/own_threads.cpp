// Threads that the structure starts, and what it attaches to any thread.
#include <unwind.h>

#include <cerrno>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

/// Above the C library's own keys, which code outside our control may have made.
constexpr pthread_key_t first_key = 1U << 20U;

ThreadAttributes read_attributes(const pthread_attr_t* attributes, const Task& parent) {
  if (attributes == nullptr) {
    pthread_attr_t defaults;
    pthread_getattr_default_np(&defaults);
    const ThreadAttributes result = read_attributes(&defaults, parent);
    pthread_attr_destroy(&defaults);
    return result;
  }
  ThreadAttributes result{.affinity = parent.placement.affinity};
  int state = PTHREAD_CREATE_JOINABLE;
  pthread_attr_getdetachstate(attributes, &state);
  result.joinable = state == PTHREAD_CREATE_JOINABLE;
  pthread_attr_getstacksize(attributes, &result.stack_size);
  cpu_set_t processors;
  // Attributes with no affinity give the full set.
  if (pthread_attr_getaffinity_np(attributes, sizeof processors, &processors) == 0 &&
      CPU_COUNT(&processors) < CPU_SETSIZE) {
    result.affinity = processors;
  }
  return result;
}

int join_thread(Task& task, Task& other, void** result, Instant deadline, const void* pc) {
  if (&other == &task) return EDEADLK;
  if (!other.joinable) return EINVAL;
  if (!runtime.threads.join(task, other, deadline, pc)) return ETIMEDOUT;
  if (result != nullptr) *result = other.result;
  return 0;
}

Task& own_thread(pthread_t handle) {
  Task* found = runtime.threads.find(handle);
  if (found == nullptr) runtime.report_unsupported("joins a thread that it did not start");
  return *found;
}

_Unwind_Reason_Code finish_when_unwound(int /*version*/, _Unwind_Action actions,
                                        _Unwind_Exception_Class /*type*/,
                                        _Unwind_Exception* /*exception*/,
                                        _Unwind_Context* /*frame*/, void* task) {
  if ((actions & _UA_END_OF_STACK) != 0) runtime.threads.finish(*static_cast<Task*>(task));
  return _URC_NO_REASON;
}

}  // namespace

HINDSIGHT_HOOK(int, pthread_create, pthread_t* handle, const pthread_attr_t* attributes,
               Threads::Start start, void* argument) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_create, handle, attributes, start, argument);
  const ThreadAttributes asked = read_attributes(attributes, task);
  if (asked.affinity && !runtime.processors.exist(*asked.affinity)) return EINVAL;
  Task& started =
      runtime.threads.start_own_thread(start, argument, asked, runtime.heap.is_persistent());
  *handle = started.host;
  Event spawn = event_at(EventKind::spawn, {HINDSIGHT_CALLER});
  runtime.dispatcher.note(task, spawn).after = started.id;
  task.just_chosen = false;
  return 0;
}

HINDSIGHT_HOOK(int, pthread_join, pthread_t handle, void** result) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_join, handle, result);
  return join_thread(task, own_thread(handle), result, never, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_timedjoin_np, pthread_t handle, void** result, const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_timedjoin_np, handle, result, time);
  return join_thread(task, own_thread(handle), result, deadline_at(time), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_clockjoin_np, pthread_t handle, void** result, clockid_t clock,
               const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_clockjoin_np, handle, result, clock, time);
  return join_thread(task, own_thread(handle), result, deadline_at(time, clock), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_tryjoin_np, pthread_t handle, void** result) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_tryjoin_np, handle, result);
  const int error = join_thread(task, own_thread(handle), result, 0, HINDSIGHT_CALLER);
  return error == ETIMEDOUT ? EBUSY : error;
}

HINDSIGHT_HOOK(int, pthread_detach, pthread_t handle) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_detach, handle);
  if (Task* other = runtime.threads.find(handle)) other->joinable = false;
  return 0;
}

HINDSIGHT_HOOK(void, pthread_exit, void* result) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_exit, result);
  if (task.id < first_own_task) runtime.report_unsupported("ends a thread that it did not start");
  task.result = result;
  static thread_local _Unwind_Exception leaving{};
  _Unwind_ForcedUnwind(&leaving, finish_when_unwound, &task);
  runtime.threads.finish(task);
}

HINDSIGHT_HOOK(int, pthread_cancel, pthread_t handle) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_cancel, handle);
  runtime.report_unsupported("calls pthread_cancel");
}

HINDSIGHT_HOOK(int, pthread_kill, pthread_t handle, int signal) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_kill, handle, signal);
  if (signal != 0) runtime.report_unsupported("sends signals to its threads");
  return 0;
}

// A task does not run on its host's stack.
HINDSIGHT_HOOK(int, pthread_getattr_np, pthread_t handle, pthread_attr_t* attributes) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_getattr_np, handle, attributes);
  const Task* other = handle == task.host ? &task : runtime.threads.find(handle);
  const int error = HINDSIGHT_REAL(pthread_getattr_np)(handle, attributes);
  if (error != 0 || other == nullptr) return error;
  return pthread_attr_setstack(attributes, other->stack.data(), other->stack.size);
}

HINDSIGHT_HOOK(int, pthread_key_create, pthread_key_t* key, Threads::Destructor destructor) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_key_create, key, destructor);
  *key = first_key + static_cast<pthread_key_t>(
                         runtime.threads.create_key(destructor, runtime.heap.is_persistent()));
  return 0;
}

HINDSIGHT_HOOK(int, pthread_key_delete, pthread_key_t key) {
  if (controlled_task == nullptr || key < first_key) return HINDSIGHT_REAL(pthread_key_delete)(key);
  runtime.threads.delete_key(key - first_key);
  return 0;
}

HINDSIGHT_HOOK(void*, pthread_getspecific, pthread_key_t key) {
  if (controlled_task == nullptr || key < first_key)
    return HINDSIGHT_REAL(pthread_getspecific)(key);
  const std::vector<void*>& values = controlled_task->data.specifics;
  return key - first_key < values.size() ? values[key - first_key] : nullptr;
}

HINDSIGHT_HOOK(int, pthread_setspecific, pthread_key_t key, void* value) {
  if (controlled_task == nullptr || key < first_key)
    return HINDSIGHT_REAL(pthread_setspecific)(key, value);
  std::vector<void*>& values = controlled_task->data.specifics;
  const Uncontrolled harness;
  values.resize(std::max<std::size_t>(values.size(), key - first_key + 1));
  values[key - first_key] = value;
  return 0;
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)

HINDSIGHT_HOOK(int, __cxa_thread_atexit_impl, Threads::Destructor destructor, void* object,
               void* library) {
  HINDSIGHT_UNLESS_CONTROLLED(__cxa_thread_atexit_impl, destructor, object, library);
  const Uncontrolled harness;
  task.data.destructors.push_back({destructor, object});
  return 0;
}

// A worker never runs exit or fork handlers, and each round would register them again.
HINDSIGHT_HOOK(int, __cxa_atexit, void (*function)(void*), void* argument, void* library) {
  HINDSIGHT_UNLESS_CONTROLLED(__cxa_atexit, function, argument, library);
  return 0;
}

HINDSIGHT_HOOK(int, __register_atfork, void (*prepare)(), void (*parent)(), void (*child)(),
               void* library) {
  HINDSIGHT_UNLESS_CONTROLLED(__register_atfork, prepare, parent, child, library);
  return 0;
}

// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
