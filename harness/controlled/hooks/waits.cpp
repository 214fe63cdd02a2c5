// Condition variables, semaphores, barriers and one-time initialisation.
#include "harness/controlled/hooks/waits.hpp"

#include <semaphore.h>

#include <cerrno>
#include <climits>

#include "harness/controlled/hooks/interpose.hpp"
#include "harness/controlled/hooks/locks.hpp"

namespace hindsight {

// Not in the unnamed namespace, which would keep the hooks that take them from being exported.

/// The first fields of the C library's pthread_barrier_t.
struct Barrier {
  unsigned arrived;
  unsigned round;
  unsigned size;
};

/// The Itanium C++ ABI fixes the first byte of a static's guard. libstdc++ uses the second so too.
struct Guard {
  bool done;
  bool running;
};

namespace {

// As in the C library, so that a flag means the same to code that is not under control.
constexpr int once_running = 1;
constexpr int once_done = 2;

int take_semaphore(Task& task, sem_t* semaphore, Instant deadline, const void* pc) {
  const auto is_positive = [](const Task& waiter) {
    int value = 0;
    const ControlScope unchecked(nullptr);
    const StructureCode its_semaphore;
    sem_getvalue(static_cast<sem_t*>(const_cast<void*>(waiter.wait.object)), &value);
    return value > 0;
  };
  runtime.check_not_freed(task, {EventKind::wait, semaphore, 1, pc});
  const Wait wait{Awaited::semaphore, semaphore, is_positive, deadline};
  const bool is_positive_now = runtime.scheduler.await(task, wait, EventKind::wake, pc);
  runtime.check_not_freed(task, {EventKind::wait, semaphore, 1, pc});
  if (!is_positive_now) return with_errno(ETIMEDOUT);
  {
    const Uncontrolled harness;
    sem_trywait(semaphore);
  }
  runtime.acquire(task, semaphore);
  runtime.scheduler.changed(semaphore);
  return 0;
}

}  // namespace

int wait_on_condition(Task& task, const void* condition, pthread_mutex_t* mutex, Instant deadline,
                      const void* pc) {
  // No switch comes between the unlock and the wait.
  if (const int error = unlock_mutex(task, mutex, pc); error != 0) return error;
  runtime.scheduler.note(task, EventKind::wait, {pc, condition});
  runtime.check_not_freed(task, {EventKind::wait, condition, 1, pc});
  const bool signalled = runtime.scheduler.await(
      task, {Awaited::condition, condition, nullptr, deadline}, EventKind::wake, pc);
  lock_mutex(task, mutex, never, pc);
  return signalled ? 0 : ETIMEDOUT;
}

int signal_condition(Task& task, const void* condition, int most, const void* pc) {
  runtime.scheduler.step(task, EventKind::notify, {pc, condition});
  runtime.check_not_freed(task, {EventKind::notify, condition, 1, pc});
  runtime.scheduler.notify(condition, most);
  return 0;
}

int run_once(Task& task, int* control, void (*initialise)(), const void* pc) {
  const auto is_settled = [](const Task& waiter) {
    return (*static_cast<const volatile int*>(waiter.wait.object) & once_running) == 0;
  };
  runtime.check_not_freed(task, {EventKind::once, control, 1, pc});
  runtime.scheduler.await(task, {Awaited::initialiser, control, is_settled}, EventKind::once, pc);
  runtime.check_not_freed(task, {EventKind::once, control, 1, pc});
  runtime.acquire(task, control);
  if (*control == once_done) return 0;
  *control = once_running;
  runtime.scheduler.changed(control);
  // Not a catch, which would unwind the stack of an exception that nothing else catches.
  struct Outcome {
    int* control = nullptr;
    int state = 0;  // if it throws, the next caller tries again
    ~Outcome() {
      *control = state;
      runtime.release(*controlled_task, control);
      runtime.scheduler.changed(control);
    }
  } outcome{control};
  initialise();
  outcome.state = once_done;
  return 0;
}

HINDSIGHT_HOOK(int, pthread_cond_wait, pthread_cond_t* condition, pthread_mutex_t* mutex) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_cond_wait, condition, mutex);
  return wait_on_condition(task, condition, mutex, never, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_cond_timedwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
               const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_cond_timedwait, condition, mutex, time);
  return wait_on_condition(task, condition, mutex, deadline_at(time), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_cond_clockwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
               clockid_t clock, const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_cond_clockwait, condition, mutex, clock, time);
  return wait_on_condition(task, condition, mutex, deadline_at(time), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_cond_signal, pthread_cond_t* condition) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_cond_signal, condition);
  return signal_condition(task, condition, 1, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_cond_broadcast, pthread_cond_t* condition) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_cond_broadcast, condition);
  return signal_condition(task, condition, INT_MAX, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, sem_wait, sem_t* semaphore) {
  HINDSIGHT_UNLESS_CONTROLLED(sem_wait, semaphore);
  return take_semaphore(task, semaphore, never, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, sem_timedwait, sem_t* semaphore, const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(sem_timedwait, semaphore, time);
  return take_semaphore(task, semaphore, deadline_at(time), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, sem_clockwait, sem_t* semaphore, clockid_t clock, const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(sem_clockwait, semaphore, clock, time);
  return take_semaphore(task, semaphore, deadline_at(time), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, sem_trywait, sem_t* semaphore) {
  HINDSIGHT_UNLESS_CONTROLLED(sem_trywait, semaphore);
  Event& event = runtime.scheduler.step(task, EventKind::try_lock, {HINDSIGHT_CALLER, semaphore});
  runtime.check_not_freed(task, {EventKind::try_lock, semaphore, 1, HINDSIGHT_CALLER});
  event.failed = HINDSIGHT_REAL(sem_trywait)(semaphore) != 0;
  if (!event.failed) runtime.acquire(task, semaphore);
  runtime.scheduler.changed(semaphore);
  return event.failed ? -1 : 0;
}

HINDSIGHT_HOOK(int, sem_post, sem_t* semaphore) {
  HINDSIGHT_UNLESS_CONTROLLED(sem_post, semaphore);
  runtime.scheduler.step(task, EventKind::notify, {HINDSIGHT_CALLER, semaphore});
  runtime.check_not_freed(task, {EventKind::notify, semaphore, 1, HINDSIGHT_CALLER});
  runtime.release(task, semaphore);
  const int result = HINDSIGHT_REAL(sem_post)(semaphore);
  runtime.scheduler.wrote(task);
  runtime.scheduler.changed(semaphore);
  return result;
}

HINDSIGHT_HOOK(int, pthread_barrier_wait, Barrier* barrier) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_barrier_wait, barrier);
  runtime.scheduler.step(task, EventKind::wait, {HINDSIGHT_CALLER, barrier});
  runtime.check_not_freed(task, {EventKind::wait, barrier, 1, HINDSIGHT_CALLER});
  runtime.release(task, barrier);
  const bool is_last = ++barrier->arrived == barrier->size;
  if (is_last) {
    barrier->arrived = 0;
    runtime.scheduler.notify(barrier, INT_MAX);
  } else {
    runtime.scheduler.await(task, {Awaited::barrier, barrier}, EventKind::wake, HINDSIGHT_CALLER);
  }
  runtime.acquire(task, barrier);
  return is_last ? PTHREAD_BARRIER_SERIAL_THREAD : 0;
}

HINDSIGHT_HOOK(int, pthread_once, pthread_once_t* control, void (*initialise)()) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_once, control, initialise);
  return run_once(task, control, initialise, HINDSIGHT_CALLER);
}

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming)

// Acquiring a free guard is no step: the statics of libraries that are not restored, such as
// libstdc++, are initialised in one round only.
HINDSIGHT_HOOK(int, __cxa_guard_acquire, Guard* guard) {
  HINDSIGHT_UNLESS_CONTROLLED(__cxa_guard_acquire, guard);
  const auto is_settled = [](const Task& waiter) {
    return !static_cast<const volatile Guard*>(waiter.wait.object)->running;
  };
  if (guard->running) {
    runtime.scheduler.await(task, {Awaited::initialiser, guard, is_settled}, EventKind::once,
                            HINDSIGHT_CALLER);
  }
  runtime.acquire(task, guard);
  if (guard->done) return 0;
  guard->running = true;
  runtime.scheduler.changed(guard);
  return 1;
}

HINDSIGHT_HOOK(void, __cxa_guard_release, Guard* guard) {
  HINDSIGHT_UNLESS_CONTROLLED(__cxa_guard_release, guard);
  *guard = {true, false};
  runtime.release(task, guard);
  runtime.scheduler.changed(guard);
}

HINDSIGHT_HOOK(void, __cxa_guard_abort, Guard* guard) {
  HINDSIGHT_UNLESS_CONTROLLED(__cxa_guard_abort, guard);
  guard->running = false;
  runtime.release(task, guard);
  runtime.scheduler.changed(guard);
}

// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
