// Locks under control. Their state is kept in the lock itself, as the C library keeps it, so that
// it is restored and reused along with the memory around it.
#pragma once

#include <pthread.h>

#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

/// As a deadline: try once, and do not wait.
inline constexpr Instant at_once = -1;

// Each returns what its pthread counterpart would.
int lock_mutex(Task& task, pthread_mutex_t* mutex, Instant deadline, const void* pc);
int unlock_mutex(Task& task, pthread_mutex_t* mutex, const void* pc);

/// For a lock that a library keeps elsewhere on an object's behalf. It orders nothing.
void lock_object(Task& task, const volatile void* object, const void* pc);
void unlock_object(Task& task, const volatile void* object, const void* pc);

}  // namespace hindsight
