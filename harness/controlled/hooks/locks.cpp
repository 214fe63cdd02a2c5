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

/// An attempt that fails has still read the lock.
int refuse_lock(const Task& task, const MemoryAccess& attempt, int error) {
  runtime.check(task, attempt);
  return error;
}

/// Waits until `is_free` holds, and notes the lock as held. The caller then takes it, and says that
/// it has changed. Returns 0, EBUSY or ETIMEDOUT.
int admit(Task& task, const Wait& wait, const void* pc) {
  const EventKind kind = wait.deadline == at_once ? EventKind::try_lock : EventKind::lock;
  if (kind == EventKind::try_lock) {
    Event& event = runtime.scheduler.step(task, kind, {pc, wait.object});
    task.wait = wait;
    event.failed = !wait.is_over(task);
    if (event.failed) return refuse_lock(task, {kind, wait.object, 1, pc}, EBUSY);
  } else {
    runtime.check_not_freed(task, {kind, wait.object, 1, pc});  // or it might wait for ever
    if (!runtime.scheduler.await(task, wait, kind, pc))
      return refuse_lock(task, {kind, wait.object, 1, pc}, ETIMEDOUT);
  }
  runtime.acquire(task, wait.object);
  runtime.check(task, {kind, wait.object, 1, pc});
  const Uncontrolled harness;
  task.held.push_back({wait.object, runtime.record_stack()});
  return 0;
}

void start_unlock(Task& task, const volatile void* lock, const void* pc) {
  runtime.scheduler.step(task, EventKind::unlock, {pc, lock});
  runtime.check(task, {EventKind::unlock, lock, 1, pc});
}

/// What the readers of a lock release. Only writers acquire it, so readers do not order each other.
const volatile void* readers_side(const volatile void* lock) {
  return static_cast<const volatile char*>(lock) + 1;
}

/// Call once the lock's state is updated.
void note_release(Task& task, const volatile void* lock, bool as_reader = false) {
  runtime.release(task, as_reader ? readers_side(lock) : lock);
  const auto held = std::find_if(task.held.rbegin(), task.held.rend(),
                                 [&](const HeldLock& entry) { return entry.lock == lock; });
  if (held != task.held.rend()) task.held.erase(std::next(held).base());
  runtime.scheduler.wrote(task);
  runtime.scheduler.changed(lock);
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
    return refuse_lock(task, {EventKind::lock, lock, 1, pc}, EDEADLK);
  const int error =
      admit(task, {Awaited::lock, lock, writing ? may_write : may_read, deadline}, pc);
  if (error != 0) return error;
  if (writing) {
    lock->__data.__cur_writer = owner_mark(task);
    runtime.acquire(task, readers_side(lock));
  } else {
    ++lock->__data.__readers;
  }
  runtime.scheduler.changed(lock);
  return 0;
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
  const int error = admit(task, {Awaited::lock, lock, is_free, deadline}, pc);
  if (error != 0) return error;
  *lock = 1 - spin_lock_free;
  runtime.scheduler.changed(lock);
  return 0;
}

}  // namespace

int lock_mutex(Task& task, pthread_mutex_t* mutex, Instant deadline, const void* pc) {
  const bool is_ours = mutex->__data.__lock != 0 && mutex->__data.__owner == owner_mark(task);
  if (is_ours && mutex_type(*mutex) == PTHREAD_MUTEX_ERRORCHECK && deadline != at_once)
    return refuse_lock(task, {EventKind::lock, mutex, 1, pc}, EDEADLK);
  const int error = admit(task, {Awaited::lock, mutex, mutex_is_free, deadline}, pc);
  if (error != 0) return error;
  mutex->__data.__count = mutex->__data.__lock == 0 ? 1 : mutex->__data.__count + 1;
  mutex->__data.__lock = 1;
  mutex->__data.__owner = owner_mark(task);
  runtime.scheduler.changed(mutex);
  return 0;
}

int unlock_mutex(Task& task, pthread_mutex_t* mutex, const void* pc) {
  start_unlock(task, mutex, pc);
  const int type = mutex_type(*mutex);
  const bool checks_owner = type == PTHREAD_MUTEX_RECURSIVE || type == PTHREAD_MUTEX_ERRORCHECK;
  if (checks_owner && mutex->__data.__owner != owner_mark(task)) return EPERM;
  if (type != PTHREAD_MUTEX_RECURSIVE || --mutex->__data.__count == 0) {
    mutex->__data.__lock = mutex->__data.__owner = 0;
    mutex->__data.__count = 0;
  }
  note_release(task, mutex);
  return 0;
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
  start_unlock(task, lock, HINDSIGHT_CALLER);
  const bool as_reader = std::exchange(lock->__data.__cur_writer, 0) == 0;
  if (as_reader && lock->__data.__readers > 0) --lock->__data.__readers;
  note_release(task, lock, as_reader);
  return 0;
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
  start_unlock(task, lock, HINDSIGHT_CALLER);
  *lock = spin_lock_free;
  note_release(task, lock);
  return 0;
}

}  // namespace hindsight
