#include "harness/supervisor/shrinking/confirmation.hpp"
#include "workloads/family.hpp"

namespace hindsight {

std::optional<Diagnosis> failure_only_under_control(const SavedRound& failed,
                                                    const Capabilities& can, const Trials& trials) {
  // Real threads have no detectors.
  const FailureKind kind = failed.failure.value().kind;
  if (is_memory_error(kind) || kind == FailureKind::blocked ||
      has_weakness(failed.schedule.value().path))
    return std::nullopt;
  Scenario alone = failed.scenario.value();
  family_of(can)->make_sequential(alone);
  Change change{.scenario = &alone,
                .config = RoundConfig{.skips_teardown = failed.schedule->config.skips_teardown},
                .fills_heap = true};
  if (change.config->skips_teardown) change.depth.longest_torn_down = 0;
  const auto under = [&, hurried = trials.hurried()](const SchedulerKind* scheduler) {
    change.scheduler = scheduler;
    return hurried.trial(failed, change);
  };
  const Trial first = under(schedulers::random);
  if (!first.fails_as(kind) || !under(schedulers::native).found_nothing()) return std::nullopt;
  // Instrumented calls are known to take more stack. Any other failure might come of the seed,
  // or of how far the structure's own threads had got, which varies on real threads too.
  const std::uint64_t variants = first.diagnosis.overflow_phase ? 1 : 16;
  while (++change.variant < variants) {
    if (!under(schedulers::random).fails_as(kind) || !under(schedulers::native).found_nothing())
      return std::nullopt;
  }
  return first.diagnosis;
}

}  // namespace hindsight
