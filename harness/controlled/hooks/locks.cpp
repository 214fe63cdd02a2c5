#include "harness/controlled/hooks/locks.hpp"

#include <algorithm>
#include <cerrno>

#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

template <class Lock>
Lock& awaited_lock(const Task& task) {
  return *static_cast<Lock*>(const_cast<void*>(task.wait.object));
}

int owner_mark(const Task& task) {
  return task.id + 1;
}

/// Waits until the lock is free, and calls `take`. Returns 0, EBUSY or ETIMEDOUT.
template <class Take>
int acquire_lock(Task& task, const Wait& wait, Edge edge, const void* pc, Take take) {
  const Site site{pc, wait.object};
  if (wait.deadline == at_once) {
    const auto attempt = [&] {
      task.wait = wait;
      const bool is_free = wait.is_over(task);
      if (is_free) take();
      return is_free;
    };
    if (!runtime.monitor.synchronise(task, {EventKind::try_lock, site, edge}, attempt))
      return EBUSY;
  } else if (!runtime.monitor.await(task, wait, {EventKind::lock, site, edge}, take)) {
    return ETIMEDOUT;
  }
  const Uncontrolled harness;
  task.held.push_back({wait.object, runtime.record_stack()});
  return 0;
}

/// `give_up` changes the lock, and returns false if the task may not.
template <class GiveUp>
int release_lock(Task& task, const volatile void* lock, Edge edge, const void* pc, GiveUp give_up) {
  if (!runtime.monitor.synchronise(task, {EventKind::unlock, {pc, lock}, edge}, give_up))
    return EPERM;
  const auto held = std::find_if(task.held.rbegin(), task.held.rend(),
                                 [&](const HeldLock& entry) { return entry.lock == lock; });
  if (held != task.held.rend()) task.held.erase(std::next(held).base());
  runtime.dispatcher.wrote(task);
  return 0;
}

int refuse_own_lock(const Task& task, const volatile void* lock, const void* pc) {
  runtime.monitor.unscheduled_sync(task, {EventKind::lock, {pc, lock}});
  return EDEADLK;
}

int mutex_type(const pthread_mutex_t& mutex) {
  constexpr int type_bits = 3;  // the rest say whether it is robust, shared and so on
  return mutex.__data.__kind & type_bits;
}

bool mutex_is_free(const Task& task) {
  const auto& mutex = awaited_lock<pthread_mutex_t>(task);
  return mutex.__data.__lock == 0 ||
         (mutex_type(mutex) == PTHREAD_MUTEX_RECURSIVE && mutex.__data.__owner == owner_mark(task));
}

// A reader-writer lock keeps its count of readers in __readers, and its writer in __cur_writer.
// As in the C library, a waiting writer keeps out no reader.
bool may_read(const Task& task) {
  return awaited_lock<pthread_rwlock_t>(task).__data.__cur_writer == 0;
}

bool may_write(const Task& task) {
  return may_read(task) && awaited_lock<pthread_rwlock_t>(task).__data.__readers == 0;
}

int lock_rwlock(Task& task, pthread_rwlock_t* lock, bool writing, Instant deadline,
                const void* pc) {
  if (deadline != at_once && lock->__data.__cur_writer == owner_mark(task))
    return refuse_own_lock(task, lock, pc);
  if (writing) {
    return acquire_lock(task, {Awaited::lock, lock, may_write, deadline}, Edge::acquire_as_writer,
                        pc, [&] { lock->__data.__cur_writer = owner_mark(task); });
  }
  return acquire_lock(task, {Awaited::lock, lock, may_read, deadline}, Edge::acquire, pc,
                      [&] { ++lock->__data.__readers; });
}

#if defined(__x86_64__)
constexpr int spin_lock_free = 1;
#else
constexpr int spin_lock_free = 0;
#endif

int lock_spin_lock(Task& task, pthread_spinlock_t* lock, Instant deadline, const void* pc) {
  const auto is_free = [](const Task& waiter) {
    return awaited_lock<int>(waiter) == spin_lock_free;
  };
  return acquire_lock(task, {Awaited::lock, lock, is_free, deadline}, Edge::acquire, pc,
                      [&] { *lock = 1 - spin_lock_free; });
}

}  // namespace

int lock_mutex(Task& task, pthread_mutex_t* mutex, Instant deadline, const void* pc) {
  const bool is_ours = mutex->__data.__lock != 0 && mutex->__data.__owner == owner_mark(task);
  if (is_ours && mutex_type(*mutex) == PTHREAD_MUTEX_ERRORCHECK && deadline != at_once)
    return refuse_own_lock(task, mutex, pc);
  return acquire_lock(
      task, {Awaited::lock, mutex, mutex_is_free, deadline}, Edge::acquire, pc, [&] {
        mutex->__data.__count = mutex->__data.__lock == 0 ? 1 : mutex->__data.__count + 1;
        mutex->__data.__lock = 1;
        mutex->__data.__owner = owner_mark(task);
      });
}

int unlock_mutex(Task& task, pthread_mutex_t* mutex, const void* pc) {
  return release_lock(task, mutex, Edge::release, pc, [&] {
    const int type = mutex_type(*mutex);
    const bool checks_owner = type == PTHREAD_MUTEX_RECURSIVE || type == PTHREAD_MUTEX_ERRORCHECK;
    if (checks_owner && mutex->__data.__owner != owner_mark(task)) return false;
    if (type != PTHREAD_MUTEX_RECURSIVE || --mutex->__data.__count == 0) {
      mutex->__data.__lock = mutex->__data.__owner = 0;
      mutex->__data.__count = 0;
    }
    return true;
  });
}

// NOLINTBEGIN(bugprone-macro-parentheses)

/// The four ways to take one kind of lock. `take` is an expression of `lock` and `deadline`.
#define HINDSIGHT_LOCKING(Lock, plain, trying, timed, clocked, take)                \
  HINDSIGHT_HOOK(int, plain, Lock* lock) {                                          \
    HINDSIGHT_UNLESS_CONTROLLED(plain, lock);                                       \
    const Instant deadline = never;                                                 \
    return take;                                                                    \
  }                                                                                 \
  HINDSIGHT_HOOK(int, trying, Lock* lock) {                                         \
    HINDSIGHT_UNLESS_CONTROLLED(trying, lock);                                      \
    const Instant deadline = at_once;                                               \
    return take;                                                                    \
  }                                                                                 \
  HINDSIGHT_HOOK(int, timed, Lock* lock, const timespec* time) {                    \
    HINDSIGHT_UNLESS_CONTROLLED(timed, lock, time);                                 \
    const Instant deadline = std::max<Instant>(deadline_at(time), 0);               \
    return take;                                                                    \
  }                                                                                 \
  HINDSIGHT_HOOK(int, clocked, Lock* lock, clockid_t clock, const timespec* time) { \
    HINDSIGHT_UNLESS_CONTROLLED(clocked, lock, clock, time);                        \
    const Instant deadline = std::max<Instant>(deadline_at(time), 0);               \
    return take;                                                                    \
  }

// NOLINTEND(bugprone-macro-parentheses)

HINDSIGHT_LOCKING(pthread_mutex_t, pthread_mutex_lock, pthread_mutex_trylock,
                  pthread_mutex_timedlock, pthread_mutex_clocklock,
                  lock_mutex(task, lock, deadline, HINDSIGHT_CALLER))
HINDSIGHT_LOCKING(pthread_rwlock_t, pthread_rwlock_rdlock, pthread_rwlock_tryrdlock,
                  pthread_rwlock_timedrdlock, pthread_rwlock_clockrdlock,
                  lock_rwlock(task, lock, false, deadline, HINDSIGHT_CALLER))
HINDSIGHT_LOCKING(pthread_rwlock_t, pthread_rwlock_wrlock, pthread_rwlock_trywrlock,
                  pthread_rwlock_timedwrlock, pthread_rwlock_clockwrlock,
                  lock_rwlock(task, lock, true, deadline, HINDSIGHT_CALLER))

HINDSIGHT_HOOK(int, pthread_mutex_unlock, pthread_mutex_t* mutex) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_mutex_unlock, mutex);
  return unlock_mutex(task, mutex, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_rwlock_unlock, pthread_rwlock_t* lock) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_rwlock_unlock, lock);
  const Edge edge = lock->__data.__cur_writer == 0 ? Edge::release_as_reader : Edge::release;
  return release_lock(task, lock, edge, HINDSIGHT_CALLER, [&] {
    if (std::exchange(lock->__data.__cur_writer, 0) == 0 && lock->__data.__readers > 0)
      --lock->__data.__readers;
    return true;
  });
}

HINDSIGHT_HOOK(int, pthread_spin_lock, pthread_spinlock_t* lock) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_spin_lock, lock);
  return lock_spin_lock(task, lock, never, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_spin_trylock, pthread_spinlock_t* lock) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_spin_trylock, lock);
  return lock_spin_lock(task, lock, at_once, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, pthread_spin_unlock, pthread_spinlock_t* lock) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_spin_unlock, lock);
  return release_lock(task, lock, Edge::release, HINDSIGHT_CALLER, [&] {
    *lock = spin_lock_free;
    return true;
  });
}

}  // namespace hindsight
