// Load buffering is a load that reads a store which has yet to run, so no round can show it. This
// finds the places where it could matter, so that a pass can name them.
//
// It could matter where a thread loads x and then stores y with nothing to order the two, and
// another thread reads that y and then overwrites x. On ARM the load may read the new x, unless the
// store depends on it, which hooks cannot see.
#pragma once

#include <span>
#include <vector>

#include "harness/common/protocol/coverage_record.hpp"
#include "harness/common/protocol/events.hpp"

namespace hindsight {

/// The events are those of one round. It looks at only the first few thousand.
std::vector<CoverageRecord::UnorderedPair> unordered_pairs_in(std::span<const Event> events);

}  // namespace hindsight
