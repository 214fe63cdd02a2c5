#include "harness/supervisor/shrinking/confirmation.hpp"

#include "harness/supervisor/system/interrupts.hpp"
#include "workloads/restrictions.hpp"

namespace hindsight {

Confirmation confirm(const SavedRound& failed, const RunOptions& options, const StageRunner& run) {
  for (int attempt = 0; attempt < confirmation_attempts; ++attempt) {
    StageResult again = run(options, following(failed));
    if (again.diagnosis.outcome == Outcome::finished && !interrupted()) continue;
    if (again.diagnosis.outcome != Outcome::failed) break;
    const bool exact = attempt == 0 && again.round->schedule == failed.schedule;
    again.round->origin = failed.origin;
    return {std::move(again.round), exact};
  }
  return {};
}

bool fails_only_under_control(const SavedRound& failed, const Capabilities& can,
                              const RunOptions& options, const StageRunner& run) {
  // Real threads have no detectors.
  const FailureKind kind = failed.failure.value().kind;
  if (is_memory_error(kind) || kind == FailureKind::blocked ||
      !failed.schedule.value().weak_choices.empty())
    return false;
  Scenario alone = failed.scenario.value();
  make_sequential(alone, can);
  Stage stage{.budget = {Budget::endless, 1},
              .scenario = &alone,
              .style = {.skips_teardown = failed.schedule->style.skips_teardown},
              .fills_heap = true};
  if (stage.style.skips_teardown) stage.depth.longest_torn_down = 0;
  const auto run_under = [&](const SchedulerKind* scheduler, std::uint64_t variant) {
    stage.scheduler = scheduler;
    stage.first_scenario = variant;
    stage.instance_seed = failed.origin.value().instance_seed + variant;
    return run(options.hurried(), stage).diagnosis;
  };
  const auto is_alike = [&](const Diagnosis& diagnosis) {
    return diagnosis.outcome == Outcome::failed && diagnosis.kind == kind;
  };
  const Diagnosis first = run_under(schedulers::random, 0);
  if (!is_alike(first) || run_under(schedulers::native, 0).outcome != Outcome::finished)
    return false;
  if (first.overflow_phase) return true;  // instrumented calls are known to take more stack
  // The seed also decides the clock, the processors, and the schedule of any threads of its own.
  constexpr std::uint64_t variants = 16;
  for (std::uint64_t variant = 1; variant < variants; ++variant) {
    if (!is_alike(run_under(schedulers::random, variant))) return false;
  }
  return true;
}

}  // namespace hindsight
