// The worker's main loop: generate, execute, check.
#pragma once

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/worker/executors/executor.hpp"

namespace hindsight {

/// Returns when the job's rounds are done or the supervisor asks it to stop. A failure ends the
/// worker instead, leaving the round in the shared record.
void run_rounds(const WorkerJob& job, const Capabilities& can, SharedRecord& shared,
                Executor& executor);

}  // namespace hindsight
