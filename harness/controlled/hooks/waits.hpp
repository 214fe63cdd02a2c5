// Waiting under control, for the hooks that share it. Each returns what its pthread counterpart
// would.
#pragma once

#include <pthread.h>

#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

int wait_on_condition(Task& task, const void* condition, pthread_mutex_t* mutex, Instant deadline,
                      const void* pc);
int signal_condition(Task& task, const void* condition, int most, const void* pc);
int run_once(Task& task, int* control, void (*initialise)(), const void* pc);
void sleep_until(Task& task, Instant deadline, const void* pc);

}  // namespace hindsight
