// Reruns a failure without memory reuse, suspension or weak choices, and keeps the simplest run
// that still fails.
#pragma once

#include <functional>
#include <optional>

#include "harness/supervisor/explain/pauses.hpp"
#include "harness/supervisor/stages/trial.hpp"

namespace hindsight {

/// The failure of the same schedule with no weak choice, no thread suspended or no memory reused,
/// or with several of these, if there is one. So a stale pointer is reported as a use after free,
/// and not as whatever came of it, and a thread that would hang anyway is not blamed on another.
std::optional<SavedRound> simplify_schedule(const SavedRound& round, const Trials& trials);

/// The same failure with fewer weak choices, or with stale reads of newer stores, if there is one.
/// It starts no further run once `is_out_of_time`.
std::optional<SavedRound> with_newer_values(const SavedRound& round, const Trials& trials,
                                            const std::function<bool()>& is_out_of_time);

/// Whether the failed round reused freed memory at once, and passes when it does not.
bool needs_reused_memory(const SavedRound& round, const Trials& trials);

/// Runs the round under other schedules, without a trace, for a sixteenth of the time to shrink in
/// all. The arguments must outlive the result.
ScheduleTrial schedule_trial(const SavedRound& round, const Trials& trials);

}  // namespace hindsight
