// The result of a run or a replay, for people and for programs.
#pragma once

#include <string>

#include "harness/supervisor/reports/trace_report.hpp"
#include "harness/supervisor/stages/result.hpp"

namespace hindsight {

/// `program` is how the user starts hindsight, for the command that replays a failure.
std::string run_text(const RunResult& result, std::string_view program, const ReportStyle& style);

/// One line.
std::string run_json(const RunResult& result);

}  // namespace hindsight
