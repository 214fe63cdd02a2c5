// Rounds under a controlled scheduler, and exact replay: one thread at a time.
#pragma once

#include <memory>

#include "harness/common/protocol/job.hpp"
#include "harness/worker/executors/executor.hpp"
#include "harness/worker/executors/subject.hpp"

namespace hindsight {

/// Only in the hooked worker, on the runtime's first task, once its state is saved.
std::unique_ptr<Executor> make_controlled_executor(Subject& subject, const Capabilities& can,
                                                   SharedRecord& shared, const RoundsJob& job);

}  // namespace hindsight
