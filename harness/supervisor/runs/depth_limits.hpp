// How deep a run's rounds may go.
#pragma once

#include "harness/common/protocol/job.hpp"

namespace hindsight {

/// At the start of a run, before any investigation has found what its rounds must do without.
Depth first_depth(const Capabilities& can, const Workload& workload);

}  // namespace hindsight
