// Answers that would differ from run to run, made the same.
#pragma once

#include <sys/types.h>

#include <cstddef>

#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

/// Above every real one, so that a signal sent to it reaches no one.
inline constexpr pid_t first_virtual_thread_id = (1 << 22) + 1;

inline pid_t virtual_thread_id(const Task& task) {
  return first_virtual_thread_id + task.id;
}

/// /dev/random or /dev/urandom. libc++'s std::random_device reads the second.
bool is_random_device(int file);

/// Returns `size`.
ssize_t fill_with_entropy(void* bytes, std::size_t size);

}  // namespace hindsight
