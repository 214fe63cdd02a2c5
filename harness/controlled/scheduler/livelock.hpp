// Tells a livelock from slow but finite work.
//
// While no operation returns, threads take fair turns of random length, and at the end of a turn we
// fingerprint the thread's registers and stack together with all of the structure's memory. Finite
// work must count its progress somewhere, so it keeps reaching new states. If every thread has only
// been revisiting old ones for a long while, none will finish. A livelock that counts its retries
// escapes this, and is left to the watchdog.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <unordered_set>

#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

class LivelockWatch {
 public:
  /// An operation has returned.
  void forget() {
    if (!seen_.empty()) *this = {};
  }

  /// Called by `task` itself. `extra` stands for any other state that the structure can see.
  void sample(const Task& task, std::span<const Range> memory, std::uint64_t extra);

  [[nodiscard]] bool goes_in_circles(TaskId task) const;

 private:
  std::unordered_set<std::uint64_t> seen_;
  std::map<TaskId, std::uint32_t> revisits_;  // since any task last reached a new state
};

/// Zeroes the stack just below the caller. What the scheduler leaves there would otherwise show
/// through the padding of the structure's later frames, and make each state look new.
void scrub_stack();

}  // namespace hindsight
