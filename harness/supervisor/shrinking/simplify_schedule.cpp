#include "harness/supervisor/shrinking/simplify_schedule.hpp"

#include <algorithm>

namespace hindsight {
namespace {

Schedule without_suspension(Schedule schedule) {
  for (Turn& turn : schedule.turns) std::erase(turn.events, static_cast<char>(EventKind::suspend));
  return schedule;
}

StageResult run_under(const Schedule& schedule, const SavedRound& round, const RunOptions& options,
                      const StageRunner& run) {
  Stage stage = following(round);
  stage.schedule = &schedule;
  return run(options, stage);
}

}  // namespace

std::optional<SavedRound> simplify_schedule(const SavedRound& round, const RunOptions& options,
                                            const StageRunner& run) {
  std::optional<SavedRound> simplest;
  const auto attempt = [&](const Schedule& schedule) {
    StageResult result = run_under(schedule, round, options, run);
    if (result.diagnosis.outcome != Outcome::failed) return;
    simplest = std::move(result.round);
    simplest->origin = round.origin;
  };
  Schedule schedule = round.schedule.value();
  if (round.failure.value().kind == FailureKind::blocked) attempt(without_suspension(schedule));
  if (simplest) schedule = simplest->schedule.value();
  if (std::exchange(schedule.style.reuse_memory, false)) attempt(schedule);
  return simplest;
}

bool needs_reused_memory(const SavedRound& round, const RunOptions& options,
                         const StageRunner& run) {
  if (!round.schedule || !round.schedule->style.reuse_memory) return false;
  Schedule schedule = *round.schedule;
  schedule.style.reuse_memory = false;
  return run_under(schedule, round, options, run).diagnosis.outcome == Outcome::finished;
}

}  // namespace hindsight
