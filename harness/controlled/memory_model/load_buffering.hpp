// Load buffering is a load that reads a store which has yet to run, so no round can show it. This
// finds the places where it could matter, so that a pass can name them.
//
// It could matter where a thread loads x and then stores y with nothing to order the two, and
// another thread reads that y and then overwrites x. On ARM the load may read the new x, unless the
// store depends on it. Hooks cannot see that, so a pair is left out only where the values or a
// branch suggest it.
#pragma once

#include <span>

#include "harness/common/protocol/coverage_record.hpp"
#include "harness/common/protocol/events.hpp"

namespace hindsight {

/// The events are those of one round. It looks at only the first few thousand.
void look_for_load_buffering(std::span<const Event> events, CoverageRecord& record);

}  // namespace hindsight
