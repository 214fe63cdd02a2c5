// Runs a saved round again.
#pragma once

#include "harness/failures/failure.hpp"
#include "harness/reports/terminal.hpp"
#include "harness/runs/options.hpp"
#include "harness/runs/result.hpp"

namespace hindsight {

/// Searches schedules of the round's scenario until the budget is spent. If nothing fails although
/// the structure and its build are the ones that did, the verdict is `unknown`.
RunResult replay_round(const SavedRound& round, const Structure& structure,
                       const RunOptions& options, Terminal& terminal);

}  // namespace hindsight
