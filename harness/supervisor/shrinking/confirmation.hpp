// Checks that a controlled failure also happens in a new process. A worker restores the structure's
// state between rounds, and state that it cannot see might make a sound structure fail. The first
// round of a new process inherits no such state.
#pragma once

#include <optional>

#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

/// How many new processes get to repeat a schedule.
inline constexpr int confirmation_attempts = 20;

struct Confirmation {
  /// The new process's round, with a trace. Empty if none failed.
  std::optional<SavedRound> round;
  /// The first process failed, and took the same steps.
  bool exact = false;
};

/// `failed` must have a schedule.
Confirmation confirm(const SavedRound& failed, const RunOptions& options, const StageRunner& run);

/// Whether the scenario, on one thread, fails in every controlled round and not on real threads. No
/// schedule can then explain the failure, and all else that differs is our model of the system.
bool fails_only_under_control(const SavedRound& failed, const Capabilities& can,
                              const RunOptions& options, const StageRunner& run);

}  // namespace hindsight
