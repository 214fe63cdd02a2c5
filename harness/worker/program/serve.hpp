// The process that a structure runs in. A separate program, because a crash must not take the
// command line with it, and because a plug-in may use TBB, which is unsafe to fork.
//
// There are two: the plain worker, and the hooked one, which alone interposes anything.
#pragma once

#include <functional>
#include <memory>

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/worker/executors/executor.hpp"
#include "harness/worker/executors/subject.hpp"

namespace hindsight {

/// How the structure's code gets run. This one uses real threads.
class Platform {
 public:
  using Action = std::function<void()>;

  virtual ~Platform() = default;

  /// For loading the plug-in and setting up the process.
  virtual void before_rounds(const Action& action) { action(); }
  virtual std::unique_ptr<Executor> make_executor(Subject& subject, const Capabilities& can,
                                                  SharedRecord& shared, const RoundsJob& job);
  virtual void after_rounds(const Action& action) { action(); }
};

/// Does the job, and ends the process.
[[noreturn]] void serve(const WorkerJob& job, SharedRecord& shared, Platform& platform);

/// A worker's whole life: takes the shared record and the job from the supervisor, and gives them
/// to `start`, which must not return. Returns an exit status if no supervisor started the program.
int run_worker(int argc, char** argv, void (*start)(const WorkerJob& job, SharedRecord& shared));

}  // namespace hindsight
