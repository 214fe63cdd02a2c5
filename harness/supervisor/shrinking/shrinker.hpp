// Makes a failure small, and gives it a trace.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "harness/supervisor/stages/trial.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

struct Shrunk {
  /// A failure of the same kind, with a trace if it is controlled. Empty if none is better.
  std::optional<SavedRound> round;
  std::vector<std::string> notes;
  OtherMachines other_machines;  ///< Of that round's scenario.
};

struct ShrinkRequest {
  const SavedRound& failed;
  std::optional<std::int64_t> key;  ///< The one that a violation is on.
  const Capabilities& can;
  bool can_control = false;              ///< Whether controlled schedulers can run the structure.
  Duration time_left = Budget::endless;  ///< For all of it, with any hang that it must wait for.
};

/// A failure from real threads is first retried under control, if that is possible. The rest keeps
/// within the time to shrink.
Shrunk shrink(const ShrinkRequest& request, const Trials& trials, Terminal& terminal);

}  // namespace hindsight
