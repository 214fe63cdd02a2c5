#include "harness/supervisor/runs/slow_teardown.hpp"

#include "harness/supervisor/system/interrupts.hpp"
#include "workloads/plan.hpp"

namespace hindsight {

std::optional<std::uint32_t> longest_affordable_setup(const SavedRound& round,
                                                      const SchedulerKind* scheduler,
                                                      const RunOptions& options,
                                                      const StageRunner& run) {
  // At half the size, a cubic check takes an eighth of the time.
  constexpr Duration slow = hurried_teardown / 10;
  Scenario part{.setup = round.scenario.value().setup};
  part.threads.resize(round.scenario->threads.size());
  const Stage stage{.scheduler = scheduler->is_controlled() ? schedulers::random : scheduler,
                    .budget = {Budget::endless, 1},
                    .depth = {.hurries_teardown = true},
                    .scenario = &part,
                    .instance_seed = round.origin.value().instance_seed};
  while (part.setup.size() > most_keys_unasked && !interrupted()) {
    part.setup.resize(part.setup.size() / 2);
    const StageResult result = run(options, stage);
    if (result.diagnosis.outcome == Outcome::finished && result.longest_teardown >= slow)
      return static_cast<std::uint32_t>(part.setup.size());
  }
  return std::nullopt;
}

}  // namespace hindsight
