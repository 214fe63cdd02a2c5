// <threads.h>. Its objects are pthread's, but the C library does not reach them through those
// names.
#include <sched.h>
#include <threads.h>

#include <cerrno>
#include <climits>
#include <cstdlib>

#include "harness/controlled/hooks/interpose.hpp"
#include "harness/controlled/hooks/locks.hpp"
#include "harness/controlled/hooks/waits.hpp"

namespace hindsight {
namespace {

int c11_status(int error) {
  if (error == 0) return thrd_success;
  return error == EBUSY ? thrd_busy : (error == ETIMEDOUT ? thrd_timedout : thrd_error);
}

void* as_thread_result(int result) {
  return Range{static_cast<std::uintptr_t>(result)}.data();
}

struct C11Start {
  thrd_start_t function;
  void* argument;

  static void* run(void* self) {
    const C11Start start = *static_cast<C11Start*>(self);
    std::free(self);
    return as_thread_result(start.function(start.argument));
  }
};

}  // namespace

HINDSIGHT_HOOK(int, mtx_lock, pthread_mutex_t* mutex) {
  HINDSIGHT_UNLESS_CONTROLLED(mtx_lock, mutex);
  return c11_status(lock_mutex(task, mutex, never, HINDSIGHT_CALLER));
}

HINDSIGHT_HOOK(int, mtx_trylock, pthread_mutex_t* mutex) {
  HINDSIGHT_UNLESS_CONTROLLED(mtx_trylock, mutex);
  return c11_status(lock_mutex(task, mutex, at_once, HINDSIGHT_CALLER));
}

HINDSIGHT_HOOK(int, mtx_timedlock, pthread_mutex_t* mutex, const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(mtx_timedlock, mutex, time);
  return c11_status(lock_mutex(task, mutex, deadline_at(time), HINDSIGHT_CALLER));
}

HINDSIGHT_HOOK(int, mtx_unlock, pthread_mutex_t* mutex) {
  HINDSIGHT_UNLESS_CONTROLLED(mtx_unlock, mutex);
  return c11_status(unlock_mutex(task, mutex, HINDSIGHT_CALLER));
}

HINDSIGHT_HOOK(int, cnd_wait, void* condition, pthread_mutex_t* mutex) {
  HINDSIGHT_UNLESS_CONTROLLED(cnd_wait, condition, mutex);
  return c11_status(wait_on_condition(task, condition, mutex, never, HINDSIGHT_CALLER));
}

HINDSIGHT_HOOK(int, cnd_timedwait, void* condition, pthread_mutex_t* mutex, const timespec* time) {
  HINDSIGHT_UNLESS_CONTROLLED(cnd_timedwait, condition, mutex, time);
  return c11_status(wait_on_condition(task, condition, mutex, deadline_at(time), HINDSIGHT_CALLER));
}

HINDSIGHT_HOOK(int, cnd_signal, void* condition) {
  HINDSIGHT_UNLESS_CONTROLLED(cnd_signal, condition);
  return c11_status(signal_condition(task, condition, 1, HINDSIGHT_CALLER));
}

HINDSIGHT_HOOK(int, cnd_broadcast, void* condition) {
  HINDSIGHT_UNLESS_CONTROLLED(cnd_broadcast, condition);
  return c11_status(signal_condition(task, condition, INT_MAX, HINDSIGHT_CALLER));
}

HINDSIGHT_HOOK(void, call_once, int* flag, void (*initialise)()) {
  HINDSIGHT_UNLESS_CONTROLLED(call_once, flag, initialise);
  run_once(task, flag, initialise, HINDSIGHT_CALLER);
}

HINDSIGHT_HOOK(int, thrd_sleep, const timespec* delay, timespec* left) {
  HINDSIGHT_UNLESS_CONTROLLED(thrd_sleep, delay, left);
  sleep_until(task, runtime.world.after(*delay), HINDSIGHT_CALLER);
  return 0;
}

HINDSIGHT_HOOK(void, thrd_yield) {
  HINDSIGHT_UNLESS_CONTROLLED(thrd_yield, );
  runtime.dispatcher.yield(task, HINDSIGHT_CALLER);
  runtime.monitor.enter_kernel(task);
}

// The rest go through the pthread names, and so through our hooks, whether under control or not.

HINDSIGHT_HOOK(int, timespec_get, timespec* time, int base) {
  return base == TIME_UTC && clock_gettime(CLOCK_REALTIME, time) == 0 ? base : 0;
}

HINDSIGHT_HOOK(int, thrd_create, pthread_t* handle, thrd_start_t function, void* argument) {
  auto* start = static_cast<C11Start*>(std::malloc(sizeof(C11Start)));
  if (start == nullptr) return thrd_nomem;
  *start = {function, argument};
  const int error = pthread_create(handle, nullptr, C11Start::run, start);
  if (error != 0) std::free(start);
  return c11_status(error);
}

HINDSIGHT_HOOK(int, thrd_join, pthread_t handle, int* result) {
  void* value = nullptr;
  const int error = pthread_join(handle, &value);
  if (result != nullptr) *result = static_cast<int>(reinterpret_cast<std::intptr_t>(value));
  return c11_status(error);
}

HINDSIGHT_HOOK(int, thrd_detach, pthread_t handle) {
  return c11_status(pthread_detach(handle));
}

HINDSIGHT_HOOK(void, thrd_exit, int result) {
  pthread_exit(as_thread_result(result));
}

HINDSIGHT_HOOK(int, tss_create, pthread_key_t* key, tss_dtor_t destructor) {
  return c11_status(pthread_key_create(key, destructor));
}

HINDSIGHT_HOOK(void, tss_delete, pthread_key_t key) {
  pthread_key_delete(key);
}

HINDSIGHT_HOOK(void*, tss_get, pthread_key_t key) {
  return pthread_getspecific(key);
}

HINDSIGHT_HOOK(int, tss_set, pthread_key_t key, void* value) {
  return c11_status(pthread_setspecific(key, value));
}

}  // namespace hindsight
