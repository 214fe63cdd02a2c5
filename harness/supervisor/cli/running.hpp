// The options that the commands which run structures share.
#pragma once

#include <vector>

#include "harness/supervisor/cli/command.hpp"
#include "harness/supervisor/plugins/targets.hpp"
#include "harness/supervisor/stages/options.hpp"

namespace hindsight {

/// `own`, followed by the options of both commands.
std::vector<Option> with_running_options(std::vector<Option> own);

/// Overrides `options` with those that were given.
void read_running_values(const Arguments& arguments, RunOptions& options);

/// Throws InputError for --preemptions without the scheduler that it bounds.
void require_bound_is_used(const Arguments& arguments, const RunOptions& options);

/// Calls the two functions above, and checks that the output folder can be written.
void read_running_options(const Arguments& arguments, RunOptions& options);

/// The --set options alone.
Settings given_settings(const Arguments& arguments);

/// --jobs, or all the cores there are.
std::uint32_t given_cores(const Arguments& arguments);

/// --trace, which `report` has too.
Option trace_option();
TraceDetail given_trace_detail(const Arguments& arguments);

/// --junit, which `check` has too.
Option junit_option();
/// Empty if it was not given. Throws InputError unless it can be written, and is no other file that
/// the arguments name.
std::filesystem::path given_junit_file(const Arguments& arguments);

/// As `parse_duration`, but 0 is refused.
Duration parse_positive_duration(std::string_view text);

}  // namespace hindsight
