// The worker's main loop: generate, execute, check.
#pragma once

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/worker/executors/executor.hpp"
#include "harness/worker/program/model_runner.hpp"

namespace hindsight {

/// Returns when the job's rounds are done or the supervisor asks it to stop. A failure ends the
/// worker instead, leaving the round in the shared record. Only a user's own object has a `model`.
void run_rounds(const RoundsJob& job, const Capabilities& can, SharedRecord& shared,
                Executor& executor, ModelRunner* model);

}  // namespace hindsight
