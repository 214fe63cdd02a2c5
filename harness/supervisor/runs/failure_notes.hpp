// What a failure's report adds, where a limit that the adapter could state bears on it.
#pragma once

#include <optional>
#include <string>

#include "harness/supervisor/findings/finding.hpp"

namespace hindsight {

/// If it came on one thread, at a size that only deep rounds reach unasked.
std::optional<std::string> note_on_size(const Finding& finding, const Capabilities& can);

/// If it came on real threads, after others had ended.
std::optional<std::string> note_on_ended_threads(const Failure& failure);

/// Each names the limit that would rule out a failure which was shrunk to one thread.
std::optional<std::string> note_on_presence(const Finding& finding, const Capabilities& can);
std::optional<std::string> note_on_key_range(const Finding& finding, const Capabilities& can);

}  // namespace hindsight
