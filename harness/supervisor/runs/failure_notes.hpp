// What a failure's report adds, where a limit that the adapter could state bears on it.
#pragma once

#include <optional>
#include <string>

#include "harness/supervisor/stages/result.hpp"

namespace hindsight {

/// If the result's failure came on one thread, at a size that only deep rounds reach unasked.
std::optional<std::string> note_on_size(const RunResult& result, const Capabilities& can);

/// If it came on real threads, after others had ended.
std::optional<std::string> note_on_ended_threads(const Failure& failure);

}  // namespace hindsight
