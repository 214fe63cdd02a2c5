// A run of one structure: which stages, with how much of the budget.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "harness/supervisor/plugins/plugin.hpp"
#include "harness/supervisor/stages/options.hpp"
#include "harness/supervisor/stages/result.hpp"
#include "harness/supervisor/terminal/terminal.hpp"
#include "harness/supervisor/workers/worker.hpp"

namespace hindsight {

/// Why `run_structure` would give an error without running anything, if it would.
std::optional<std::string> why_cannot_run(const Structure& structure, const RunOptions& options);

RunResult run_structure(const Structure& structure, const RunOptions& options, Terminal& terminal);

/// Builds one instance. The answer's message lists the settings that it read.
Answer probe_settings(const Structure& structure, const Settings& settings, Duration hang_timeout);

/// `known` are those that the selected structures do read.
std::string why_setting_is_unread(const std::string& name, const std::set<std::string>& known);

/// Builds one instance of each structure. Throws InputError for a setting that none of them reads.
void require_settings_read(const std::vector<Structure>& structures, const Settings& settings,
                           Duration hang_timeout);

}  // namespace hindsight
