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

/// pthread_cond_init has left it there.
clockid_t clock_of(const pthread_cond_t& condition) {
  constexpr unsigned is_monotonic = 2;
  return (condition.__data.__wrefs & is_monotonic) != 0 ? CLOCK_MONOTONIC : CLOCK_REALTIME;
}

int take_semaphore(Task& task, sem_t* semaphore, Instant deadline, const void* pc) {
  const auto is_positive = [](const Task& waiter) {
    int value = 0;
    const ControlScope unchecked(nullptr);
    const StructureCode its_semaphore;
    sem_getvalue(static_cast<sem_t*>(const_cast<void*>(waiter.wait.object)), &value);
    return value > 0;
  };
  const auto take = [&] {
    const Uncontrolled harness;
    sem_trywait(semaphore);
  };
  const bool taken =
      runtime.monitor.await(task, {Awaited::semaphore, semaphore, is_positive, deadline},
                            {EventKind::wake, {pc, semaphore}, Edge::acquire}, take);
  return with_errno(taken ? 0 : ETIMEDOUT);
}

}  // namespace

int wait_on_condition(Task& task, const void* condition, pthread_mutex_t* mutex, Instant deadline,
                      const void* pc) {
  // No switch comes between the unlock and the wait.
  if (const int error = unlock_mutex(task, mutex, pc); error != 0) return error;
  runtime.dispatcher.note(task, event_at(EventKind::wait, {pc, condition}));
  runtime.monitor.unscheduled_sync(task, {EventKind::wait, {pc, condition}});
  const bool signalled = runtime.dispatcher.await(
      task, {Awaited::condition, condition, nullptr, deadline}, EventKind::wake, pc);
  if (const int error = lock_mutex(task, mutex, never, pc); error != 0) return error;
  return signalled ? 0 : ETIMEDOUT;
}

int signal_condition(Task& task, const void* condition, int most, const void* pc) {
  runtime.monitor.synchronise(task, {EventKind::notify, {pc, condition}}, [&] {
    runtime.dispatcher.queue().notify(condition, most);
    return true;
  });
  return 0;
}

int run_once(Task& task, int* control, void (*initialise)(), const void* pc) {
  const auto is_settled = [](const Task& waiter) {
    return (*static_cast<const volatile int*>(waiter.wait.object) & once_running) == 0;
  };
  runtime.monitor.await(task, {Awaited::initialiser, control, is_settled},
                        {EventKind::once, {pc, control}, Edge::acquire},
                        [&] { *control = *control == once_done ? once_done : once_running; });
  if (*control == once_done) return 0;
  // Not a catch, which would unwind the stack of an exception that nothing else catches.
  struct Outcome {
    int* control = nullptr;
    int state = 0;  // if it throws, the next caller tries again
    ~Outcome() {
      *control = state;
      order_by(control, Edge::release);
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
  return wait_on_condition(task, condition, mutex, deadline_at(time, clock_of(*condition)),
                           HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_cond_clockwait, pthread_cond_t* condition, pthread_mutex_t* mutex,
               clockid_t clock, const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_cond_clockwait, condition, mutex, clock, time);
  return wait_on_condition(task, condition, mutex, deadline_at(time, clock), HINDSIGHT_CALLER);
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
  return take_semaphore(task, semaphore, deadline_at(time, clock), HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, sem_trywait, sem_t* semaphore) {
  HINDSIGHT_UNLESS_CONTROLLED(sem_trywait, semaphore);
  const Sync sync{EventKind::try_lock, {HINDSIGHT_CALLER, semaphore}, Edge::acquire};
  const auto attempt = [&] { return HINDSIGHT_REAL(sem_trywait)(semaphore) == 0; };
  return with_errno(runtime.monitor.synchronise(task, sync, attempt) ? 0 : EAGAIN);
}

HINDSIGHT_HOOK(int, sem_post, sem_t* semaphore) {
  HINDSIGHT_UNLESS_CONTROLLED(sem_post, semaphore);
  const Sync sync{EventKind::notify, {HINDSIGHT_CALLER, semaphore}, Edge::release};
  const auto attempt = [&] { return HINDSIGHT_REAL(sem_post)(semaphore) == 0; };
  const bool posted = runtime.monitor.synchronise(task, sync, attempt);
  runtime.dispatcher.wrote(task);
  return with_errno(posted ? 0 : EOVERFLOW);
}

HINDSIGHT_HOOK(int, pthread_barrier_wait, Barrier* barrier) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_barrier_wait, barrier);
  const Site site{HINDSIGHT_CALLER, barrier};
  runtime.monitor.synchronise(task, {EventKind::wait, site, Edge::release}, [&] {
    ++barrier->arrived;
    return true;
  });
  const bool is_last = barrier->arrived == barrier->size;
  if (is_last) {
    barrier->arrived = 0;
    runtime.dispatcher.queue().notify(barrier, INT_MAX);
  } else {
    runtime.dispatcher.await(task, {Awaited::barrier, barrier}, EventKind::wake, site.pc);
  }
  order_by(barrier, Edge::acquire);  // the first to leave may already have destroyed it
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
    runtime.dispatcher.await(task, {Awaited::initialiser, guard, is_settled}, EventKind::once,
                             HINDSIGHT_CALLER);
  }
  guard->running = !guard->done;
  order_by(guard, Edge::acquire);
  return guard->done ? 0 : 1;
}

HINDSIGHT_HOOK(void, __cxa_guard_release, Guard* guard) {
  HINDSIGHT_UNLESS_CONTROLLED(__cxa_guard_release, guard);
  runtime.monitor.drain_all_buffers();  // callers test the guard with a load of their own
  *guard = {true, false};
  order_by(guard, Edge::release);
}

HINDSIGHT_HOOK(void, __cxa_guard_abort, Guard* guard) {
  HINDSIGHT_UNLESS_CONTROLLED(__cxa_guard_abort, guard);
  guard->running = false;
  order_by(guard, Edge::release);
}

// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

}  // namespace hindsight
