// The options of every command that reads a history.
#pragma once

#include <vector>

#include "checkers/formats/reader.hpp"
#include "harness/supervisor/cli/arguments.hpp"

namespace hindsight {

/// The reading options, followed by `own`.
std::vector<Option> with_reading_options(std::vector<Option> own);

ReadOptions given_read_options(const Arguments& arguments);

}  // namespace hindsight
