// Reruns a failure without memory reuse and without suspension, and keeps the simplest run that
// still fails.
#pragma once

#include <optional>

#include "harness/supervisor/explain/pauses.hpp"
#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

/// The failure of the same schedule with no thread suspended, or with no memory reused, or with
/// neither, if there is one. So a stale pointer is reported as a use after free, and not as
/// whatever came of it, and a thread that would hang anyway is not blamed on another.
std::optional<SavedRound> simplify_schedule(const SavedRound& round, const RunOptions& options,
                                            const StageRunner& run);

/// Whether the failed round reused freed memory at once, and passes when it does not.
bool needs_reused_memory(const SavedRound& round, const RunOptions& options,
                         const StageRunner& run);

/// Runs the round under other schedules, without a trace, for a sixteenth of the time to shrink in
/// all. The arguments must outlive the result.
ScheduleTrial trial_of(const SavedRound& round, const RunOptions& options, const StageRunner& run);

}  // namespace hindsight
