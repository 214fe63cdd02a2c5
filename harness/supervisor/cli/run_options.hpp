// The options of `run`, which a campaign file also gives by name.
#pragma once

#include <vector>

#include "harness/supervisor/cli/arguments.hpp"
#include "harness/supervisor/stages/options.hpp"

namespace hindsight {

std::vector<Option> options_of_run();

// `replay` has the detectors' options too, and adds them to those in its file.
std::vector<Option> with_detector_options(std::vector<Option> options);
DetectorOptions with_given_detectors(const Arguments& arguments, DetectorOptions options);
void require_compatible_detectors(const Arguments& arguments, const RunOptions& options);

std::uint64_t parse_seed(const std::string& text);

/// Throws InputError for a value that is wrong whatever the others are. Touches no file.
RunOptions given_run_options(const Arguments& arguments);

/// Throws InputError if the options that were given do not go together.
void require_compatible(const Arguments& arguments, const RunOptions& options);

}  // namespace hindsight
