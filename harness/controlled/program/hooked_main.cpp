#include <unistd.h>

#include "harness/controlled/hooks/jitter.hpp"
#include "harness/controlled/process/libraries.hpp"
#include "harness/controlled/program/controlled_executor.hpp"
#include "harness/controlled/runtime/runtime.hpp"
#include "harness/worker/base/endings.hpp"
#include "harness/worker/program/serve.hpp"

namespace hindsight {
namespace {

void require_instrumentation() {
  if (!instrumented_code_was_loaded) {
    end_worker(Ending::uncontrollable, "its .hooked.so was not compiled with -fsanitize=thread");
  }
}

class JitterPlatform final : public Platform {
  std::unique_ptr<Executor> make_executor(Subject& subject, const Capabilities& can,
                                          SharedRecord& shared, const RoundsJob& job) override {
    require_instrumentation();
    start_jitter(shared, job.seed);
    return Platform::make_executor(subject, can, shared, job);
  }
};

class ControlledPlatform final : public Platform {
  void before_rounds(const Action& action) override { runtime.run_before_rounds(action); }

  std::unique_ptr<Executor> make_executor(Subject& subject, const Capabilities& can,
                                          SharedRecord& shared, const RoundsJob& job) override {
    require_instrumentation();
    runtime.save_state();
    return make_controlled_executor(subject, can, shared, job);
  }

  void after_rounds(const Action& action) override {
    runtime.reset(nullptr, {}, 0);
    const ControlScope structure(runtime.first_task);
    action();
  }
};

void start(const WorkerJob& job, SharedRecord& shared) {
  find_own_code();
  const auto& rounds = std::get<RoundsJob>(job.work);
  if (!rounds.scheduler->is_controlled()) {
    JitterPlatform platform;
    serve(job, shared, platform);
  }
  runtime.start(shared, rounds.control, rounds.foreground.is_on, [&] {
    ControlledPlatform platform;
    serve(job, shared, platform);
  });
  for (;;) pause();
}

}  // namespace
}  // namespace hindsight

int main(int argc, char** argv) {
  return hindsight::run_worker(argc, argv, hindsight::start);
}
