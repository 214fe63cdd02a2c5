// Futexes under control. atomic::wait, semaphores, latches, futures and many libraries use them.
#pragma once

#include <array>
#include <optional>

#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

using SystemCallArguments = std::array<long, 6>;

/// The result of the system call, with errno set as by syscall(), or nothing if it is no futex's.
std::optional<long> futex_call(Task& task, long number, const SystemCallArguments& arguments,
                               const void* pc);

}  // namespace hindsight
