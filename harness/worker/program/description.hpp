// From a plug-in's description of a structure to what the structure can be asked to do.
#pragma once

#include <hindsight/plugin.h>

#include "harness/common/protocol/job.hpp"

namespace hindsight {

/// A mistake in `entry` becomes the result's `problem`.
StructureInfo describe(const hindsight_structure& entry);

}  // namespace hindsight
