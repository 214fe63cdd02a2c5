// A run of one structure: which stages, with how much of the budget.
#pragma once

#include <vector>

#include "harness/plugins/plugin.hpp"
#include "harness/reports/terminal.hpp"
#include "harness/runs/options.hpp"
#include "harness/runs/result.hpp"

namespace hindsight {

RunResult run_structure(const Structure& structure, const RunOptions& options, Terminal& terminal);

/// Builds one instance of each structure. Throws InputError for a setting that none of them reads.
void require_settings_read(const std::vector<Structure>& structures, const Settings& settings,
                           Duration hang_timeout);

}  // namespace hindsight
