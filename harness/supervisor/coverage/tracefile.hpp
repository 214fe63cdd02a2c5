// Coverage as an LCOV tracefile, in which a line has the count 1 if it was raced, and otherwise 0.
#pragma once

#include <filesystem>
#include <string>

#include "harness/supervisor/coverage/coverage.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

std::string tracefile_text(const Coverage& coverage);

/// Warns if there is nothing to put in it. Throws InputError if it cannot be written.
void write_tracefile(const std::filesystem::path& file, const Coverage& coverage,
                     Terminal& terminal);

}  // namespace hindsight
