// A worker with no supervisor, for `replay --debug`.
#pragma once

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"

namespace hindsight {

/// From now on the worker keeps its own time, says how it ended, exits as `replay` would, and stops
/// in a debugger at any failure that has not stopped it already.
void run_in_foreground(const WorkerJob& job, SharedRecord& shared);

}  // namespace hindsight
