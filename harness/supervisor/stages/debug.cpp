#include "harness/supervisor/stages/debug.hpp"

#include <unistd.h>

namespace hindsight {

void run_stage_in_foreground(const Structure& structure, const RunOptions& options,
                             const Stage& stage, int status_without_failure) {
  WorkerJob job = job_for(structure, options, stage);
  auto& rounds = std::get<RoundsJob>(job.work);
  rounds.control.portable = true;
  rounds.foreground = {.is_on = true, .status_without_failure = status_without_failure};
  if (stage.budget.time != Budget::endless) {
    rounds.foreground.seconds = static_cast<std::uint64_t>(
        std::chrono::ceil<std::chrono::seconds>(stage.budget.time).count());
  }
  SharedRecord shared = SharedRecord::create(record_size_for(structure, options, stage));
  shared.calls().post(*stage.repeats.value().scenario);
  const Descriptor channel = make_memory_file("hindsight-job");
  if (!write_all(channel.get(), encode(job)) || lseek(channel.get(), 0, SEEK_SET) != 0) {
    throw_system_error("cannot pass the job to the worker");
  }
  Launch launch = worker_launch(job);
  launch.descriptors = {STDOUT_FILENO, STDERR_FILENO, channel.get(), shared.descriptor()};
  replace_this_process(launch);
}

}  // namespace hindsight
