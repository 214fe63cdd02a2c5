// The worker's main loop: generate, execute, check.
#pragma once

#include "harness/common/protocol/board.hpp"
#include "harness/common/protocol/job.hpp"
#include "harness/worker/executors/executor.hpp"

namespace hindsight {

/// Returns when the job's rounds are done or the supervisor asks it to stop. A failure ends the
/// worker instead, leaving the round on the board.
void run_rounds(const Job& job, const Capabilities& can, const Board& board, Executor& executor);

}  // namespace hindsight
