// The `native` scheduler: real threads, on an uninstrumented build.
#pragma once

#include <memory>

#include "harness/common/protocol/shared_record.hpp"
#include "harness/worker/executors/executor.hpp"
#include "harness/worker/executors/subject.hpp"

namespace hindsight {

/// The calling thread is thread 0.
std::unique_ptr<Executor> make_native_executor(Subject& subject, const Capabilities& can,
                                               SharedRecord& shared, const RoundsJob& job);

}  // namespace hindsight
