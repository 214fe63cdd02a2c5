// The real threads behind tasks, at fixed addresses.
#pragma once

#include <functional>

#include "harness/controlled/process/heap.hpp"
#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

/// Where the dynamic loader's allocations on this thread go. Empty except on a host.
inline constinit thread_local Zone loader_zone{};

/// Starts a thread that fills in the task's host, and then runs `body`, which must never return.
/// Task 0's host runs on the task's own stack, which must be set.
void start_host(Task& task, std::function<void()> body);

/// Whether this process has threads that neither the worker nor the scheduler started.
bool has_foreign_threads();

}  // namespace hindsight
