// Coverage as JSON: the summary that --json prints, and every line, which a campaign stores.
#pragma once

#include "harness/supervisor/coverage/coverage.hpp"
#include "harness/supervisor/findings/json_fields.hpp"

namespace hindsight {

/// Adds "coverage" to a run's result, or "why_no_coverage", or neither if nothing was tried.
void add_coverage_summary(const Coverage& coverage, Json& result);

/// A list with an object for each file.
Json coverage_files_json(const Coverage& coverage);

/// From what the two above wrote. Throws InputError if it is damaged.
Coverage read_coverage(const JsonFields& result, const std::vector<JsonFields>& files);

}  // namespace hindsight
