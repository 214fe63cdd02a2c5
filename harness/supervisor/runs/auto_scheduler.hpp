// Shares a budget among the schedulers.
#pragma once

#include <optional>
#include <string>

#include "harness/supervisor/runs/session.hpp"

namespace hindsight {

/// Why the scheduler that was asked for cannot run this structure, if it cannot.
std::optional<std::string> why_scheduler_cannot_run(const Structure& structure,
                                                    const RunOptions& options);

/// Runs stages like `pattern` under the scheduler that was asked for, until `budget` is spent. What
/// cannot be controlled falls to the real-thread schedulers.
void run_schedulers(Session& session, const RunOptions& options, const Stage& pattern,
                    Budget budget);

}  // namespace hindsight
