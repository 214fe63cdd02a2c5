// The worker's end of the socket to its supervisor.
#pragma once

#include "harness/board/job.hpp"

namespace hindsight {

Job receive_job();
void send(const WorkerMessage& message);

/// Waits until the supervisor has finished with the board.
void await_reply();

}  // namespace hindsight
