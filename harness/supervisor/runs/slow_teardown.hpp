// Tells a validate() or a destructor that is slow from one that never ends.
//
// Deep rounds build instances of up to 100,000 keys, on which a quadratic check takes minutes. So
// after a long set-up it gets only a moment. If it needs more, it is timed on ever shorter parts of
// that set-up. One that is merely slow still takes a while at the largest size that it gets
// through.
#pragma once

#include <cstdint>
#include <optional>

#include "harness/supervisor/stages/stage.hpp"

namespace hindsight {

/// For a round that ended as Outcome::slow_teardown under `scheduler`. Returns the length of a
/// set-up after which the teardown is slow but ends, or nothing if there is none.
std::optional<std::uint32_t> longest_affordable_setup(const SavedRound& round,
                                                      const SchedulerKind* scheduler,
                                                      const RunOptions& options,
                                                      const StageRunner& run);

}  // namespace hindsight
