#include "harness/controlled/hooks/locks.hpp"

#include <algorithm>
#include <cerrno>

#include "harness/controlled/hooks/identity.hpp"
#include "harness/controlled/hooks/interpose.hpp"

namespace hindsight {
namespace {

template <class Lock>
Lock& awaited_lock(const Task& task) {
  return *static_cast<Lock*>(const_cast<void*>(task.wait.object));
}

bool may_read(const Task& task);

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
  task.held.push_back({wait.object, runtime.record_stack(), wait.is_over == may_read});
  return 0;
}

/// `give_up` changes the lock, and returns false if the task may not.
template <class GiveUp>
int release_lock(Task& task, const volatile void* lock, Edge edge, const void* pc, GiveUp give_up) {
  const auto attempt = [&] {
    if (!give_up()) return false;
    const auto held = std::find_if(task.held.rbegin(), task.held.rend(),
                                   [&](const HeldLock& entry) { return entry.lock == lock; });
    if (held != task.held.rend()) task.held.erase(std::next(held).base());
    return true;
  };
  if (!runtime.monitor.synchronise(task, {EventKind::unlock, {pc, lock}, edge}, attempt))
    return EPERM;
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

bool is_robust(const pthread_mutex_t& mutex) {
  constexpr int robust_bit = 16;
  return (mutex.__data.__kind & robust_bit) != 0;
}

/// Of a robust mutex, which keeps it in __nusers.
enum Consistency : unsigned { consistent, owner_died, not_recoverable };

/// Runs as a thread ends with the mutex locked.
void abandon_mutex(void* lock) {
  auto* const mutex = static_cast<pthread_mutex_t*>(lock);
  release_lock(*controlled_task, mutex, Edge::release, nullptr, [&] {
    mutex->__data.__lock = mutex->__data.__owner = 0;
    mutex->__data.__nusers = owner_died;
    return true;
  });
}

/// Returns what taking the robust mutex does, now that the task has it.
int check_robust_mutex(Task& task, pthread_mutex_t* mutex, const void* pc) {
  if (mutex->__data.__count > 1) return 0;
  if (mutex->__data.__nusers == not_recoverable) {
    unlock_mutex(task, mutex, pc);
    return ENOTRECOVERABLE;
  }
  const Uncontrolled harness;
  task.data.destructors.insert(task.data.destructors.begin(), {abandon_mutex, mutex});  // runs last
  return mutex->__data.__nusers == owner_died ? EOWNERDEAD : 0;
}

bool mutex_is_free(const Task& task) {
  const auto& mutex = awaited_lock<pthread_mutex_t>(task);
  return mutex.__data.__lock == 0 || (mutex_type(mutex) == PTHREAD_MUTEX_RECURSIVE &&
                                      mutex.__data.__owner == virtual_thread_id(task));
}

// A reader-writer lock keeps its count of readers in __readers, and its writer in __cur_writer.
bool may_write(const Task& task) {
  const auto& lock = awaited_lock<pthread_rwlock_t>(task);
  return lock.__data.__cur_writer == 0 && lock.__data.__readers == 0;
}

/// As in the C library, only one kind of lock keeps readers out for a writer that waits.
bool is_kept_for_writer(const pthread_rwlock_t& lock) {
  return lock.__data.__flags == PTHREAD_RWLOCK_PREFER_WRITER_NONRECURSIVE_NP &&
         lock.__data.__readers > 0 &&
         std::ranges::any_of(runtime.dispatcher.queue().live(), [&](const Task* other) {
           return other->waiting && other->wait.object == &lock && other->wait.is_over == may_write;
         });
}

bool may_read(const Task& task) {
  const auto& lock = awaited_lock<pthread_rwlock_t>(task);
  return lock.__data.__cur_writer == 0 && !is_kept_for_writer(lock);
}

std::string remark_on_reader(const Task& task) {
  return is_kept_for_writer(awaited_lock<pthread_rwlock_t>(task))
             ? ". The lock prefers writers, so it admits no reader while a writer waits"
             : "";
}

int lock_rwlock(Task& task, pthread_rwlock_t* lock, bool writing, Instant deadline,
                const void* pc) {
  if (deadline != at_once && lock->__data.__cur_writer == virtual_thread_id(task))
    return refuse_own_lock(task, lock, pc);
  if (writing) {
    return acquire_lock(task, {Awaited::lock, lock, may_write, deadline}, Edge::acquire_as_writer,
                        pc, [&] { lock->__data.__cur_writer = virtual_thread_id(task); });
  }
  return acquire_lock(task,
                      {.what = Awaited::lock,
                       .object = lock,
                       .is_over = may_read,
                       .deadline = deadline,
                       .remark = remark_on_reader},
                      Edge::acquire, pc, [&] { ++lock->__data.__readers; });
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
  const bool is_ours =
      mutex->__data.__lock != 0 && mutex->__data.__owner == virtual_thread_id(task);
  if (is_ours && mutex_type(*mutex) == PTHREAD_MUTEX_ERRORCHECK && deadline != at_once)
    return refuse_own_lock(task, mutex, pc);
  const int error =
      acquire_lock(task, {Awaited::lock, mutex, mutex_is_free, deadline}, Edge::acquire, pc, [&] {
        mutex->__data.__count = mutex->__data.__lock == 0 ? 1 : mutex->__data.__count + 1;
        mutex->__data.__lock = 1;
        mutex->__data.__owner = virtual_thread_id(task);
      });
  return error == 0 && is_robust(*mutex) ? check_robust_mutex(task, mutex, pc) : error;
}

int unlock_mutex(Task& task, pthread_mutex_t* mutex, const void* pc) {
  return release_lock(task, mutex, Edge::release, pc, [&] {
    const int type = mutex_type(*mutex);
    const bool checks_owner =
        type == PTHREAD_MUTEX_RECURSIVE || type == PTHREAD_MUTEX_ERRORCHECK || is_robust(*mutex);
    if (checks_owner && mutex->__data.__owner != virtual_thread_id(task)) return false;
    if (type == PTHREAD_MUTEX_RECURSIVE && --mutex->__data.__count > 0) return true;
    mutex->__data.__lock = mutex->__data.__owner = 0;
    mutex->__data.__count = 0;
    if (!is_robust(*mutex)) return true;
    if (mutex->__data.__nusers == owner_died) mutex->__data.__nusers = not_recoverable;
    std::erase_if(task.data.destructors, [&](const Cleanup& cleanup) {
      return cleanup.function == abandon_mutex && cleanup.argument == mutex;
    });
    return true;
  });
}

void lock_object(Task& task, const volatile void* object, const void* pc) {
  const auto is_free = [](const Task& waiter) {
    return std::ranges::none_of(runtime.dispatcher.queue().live(), [&](const Task* other) {
      return std::ranges::count(other->held, waiter.wait.object, &HeldLock::lock) > 0;
    });
  };
  acquire_lock(task, {Awaited::lock, object, is_free}, Edge::none, pc, [] {});
  runtime.dispatcher.queue().changed(object);
}

void unlock_object(Task& task, const volatile void* object, const void* pc) {
  release_lock(task, object, Edge::none, pc, [] { return true; });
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
    const Instant deadline = deadline_at(time);                                     \
    return take;                                                                    \
  }                                                                                 \
  HINDSIGHT_HOOK(int, clocked, Lock* lock, clockid_t clock, const timespec* time) { \
    HINDSIGHT_UNLESS_CONTROLLED(clocked, lock, clock, time);                        \
    const Instant deadline = deadline_at(time, clock);                              \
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

HINDSIGHT_HOOK(int, pthread_mutex_consistent, pthread_mutex_t* mutex) {
  HINDSIGHT_UNLESS_CONTROLLED(pthread_mutex_consistent, mutex);
  if (!is_robust(*mutex) || mutex->__data.__nusers != owner_died) return EINVAL;
  mutex->__data.__nusers = consistent;
  return 0;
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
