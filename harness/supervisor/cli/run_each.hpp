// Runs the selected structures in turn, and prints their results.
#pragma once

#include <functional>

#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/plugins/targets.hpp"
#include "harness/supervisor/stages/options.hpp"

namespace hindsight {

/// Records that the user ran this plug-in, so that its failures replay without naming it again.
void allow_replays_of(const Structure& structure, Terminal& terminal);

/// Reports the bad targets, then runs and reports each structure. Returns the worst verdict.
RunVerdict run_each(const Selection& selection, const RunOptions& options,
                    const Invocation& invocation,
                    const std::function<RunResult(const Structure&)>& run);

}  // namespace hindsight
