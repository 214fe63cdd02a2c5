// Finds by experiment what it was about a thread's pause that made a round fail.
//
// A thread *pauses* when others run in the middle of its call. Moving the pause past a step changes
// nothing unless that step conflicts with something that the others did meanwhile. So the pause is
// moved earlier, and then later, by one such step after another. The step at which the round starts
// to pass is one whose order the failure needs. Those before it are shown not to matter.
#pragma once

#include <functional>
#include <optional>
#include <set>

#include "harness/supervisor/explain/interleaving.hpp"

namespace hindsight {

/// Whether the round fails under this schedule. Nothing if that is not known, as when time is up.
using ScheduleTrial = std::function<std::optional<bool>(const Schedule&)>;

/// A pause that the failure needs. At least one of its two lists is not empty.
struct Pause {
  std::size_t last_step = 0;  ///< Before it.
  /// Of a stretch that must come before the pause, with what the others did meanwhile.
  std::vector<Conflict> before;
  /// Of what they did meanwhile, with a stretch that must come after it.
  std::vector<Conflict> after;
};

struct Experiments {
  std::vector<Pause> pauses;
  std::set<Conflict> harmless;  ///< With these in the other order, the round still failed.
};

/// `schedule` is that of the interleaving's events.
Experiments experiment_on_pauses(const Interleaving& interleaving, const Schedule& schedule,
                                 const ScheduleTrial& fails);

}  // namespace hindsight
