// The result of a run or a replay, for people and for programs.
#pragma once

#include <string>

#include "harness/supervisor/stages/result.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// `program` is how the user starts hindsight, for the command that replays a failure.
std::string run_text(const RunResult& result, std::string_view program, Palette palette);

/// One line.
std::string run_json(const RunResult& result);

}  // namespace hindsight
