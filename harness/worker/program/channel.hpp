// The worker's end of the socket to its supervisor.
#pragma once

#include "harness/common/protocol/job.hpp"

namespace hindsight {

WorkerJob receive_job();
void send(const WorkerMessage& message);

/// Returns once the supervisor has finished with the shared record.
void report_undecided_round();

}  // namespace hindsight
