// Runs a saved round again.
#pragma once

#include "harness/supervisor/findings/failure.hpp"
#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/stages/options.hpp"
#include "harness/supervisor/stages/result.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// Repeats the round's schedule, if it has one and no scheduler is named. If that does not fail, it
/// searches schedules of the scenario until the budget is spent. If nothing fails although the
/// structure and its build are the ones that did, the verdict is `unknown`.
RunResult replay_round(const SavedRound& saved, const Structure& structure,
                       const RunOptions& options, Terminal& terminal);

/// For a debugger. Replaces this process, or throws.
[[noreturn]] void replay_in_foreground(const SavedRound& saved, const Structure& structure,
                                       const RunOptions& options);

}  // namespace hindsight
