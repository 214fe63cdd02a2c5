// The worker's main loop: generate, execute, check.
#pragma once

#include "harness/board/board.hpp"
#include "harness/board/job.hpp"
#include "harness/executors/executor.hpp"

namespace hindsight {

/// Returns when the job's rounds are done or the supervisor asks it to stop. A failure ends the
/// worker instead, leaving the round on the board.
void run_rounds(const Job& job, const Capabilities& can, const Board& board, Executor& executor);

}  // namespace hindsight
