// Checks that a controlled failure also happens in a new process. A worker restores the structure's
// state between rounds, and state that it cannot see might make a sound structure fail. The first
// round of a new process inherits no such state.
#pragma once

#include <optional>

#include "harness/supervisor/stages/trial.hpp"

namespace hindsight {

/// How many new processes get to repeat a schedule.
inline constexpr int confirmation_attempts = 20;

/// How the scenario fails on one thread, if it does so in every controlled round and never on real
/// threads. No schedule can then explain the failure, and all else that differs is our own doing.
std::optional<Diagnosis> failure_only_under_control(const SavedRound& failed,
                                                    const Capabilities& can, const Trials& trials);

}  // namespace hindsight
