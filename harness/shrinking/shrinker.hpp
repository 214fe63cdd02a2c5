// Makes a failure small, and gives it a trace.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/runs/stage.hpp"
#include "harness/terminal/terminal.hpp"

namespace hindsight {

struct Shrunk {
  /// A failure of the same kind, with a trace if it is controlled. Empty if none is better.
  std::optional<SavedRound> round;
  std::vector<std::string> notes;
};

/// A failure from real threads is first retried under control, if `can_control`. The rest keeps
/// within `options.shrink_time`. `key` is the one that a violation is on.
Shrunk shrink(const SavedRound& failed, std::optional<std::int64_t> key, const Structure& structure,
              const RunOptions& options, bool can_control, Terminal& terminal);

}  // namespace hindsight
