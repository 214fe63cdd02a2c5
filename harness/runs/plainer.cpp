#include "harness/runs/plainer.hpp"

#include <algorithm>

namespace hindsight {
namespace {

Schedule without_suspension(Schedule schedule) {
  for (Turn& turn : schedule.turns) std::erase(turn.events, static_cast<char>(EventKind::suspend));
  return schedule;
}

}  // namespace

std::optional<SavedRound> plainer_failure(const SavedRound& round, const Structure& structure,
                                          const RunOptions& options) {
  std::optional<SavedRound> plainest;
  const auto attempt = [&](const Schedule& schedule) {
    Stage stage = following(round);
    stage.schedule = &schedule;
    StageResult result = run_stage(structure, options, stage);
    if (result.diagnosis.outcome != Outcome::failed) return;
    plainest = std::move(result.round);
    plainest->origin = round.origin;
  };
  Schedule schedule = round.schedule.value();
  if (round.failure.value().kind == FailureKind::blocked) attempt(without_suspension(schedule));
  if (plainest) schedule = plainest->schedule.value();
  if (std::exchange(schedule.style.reuse_memory, false)) attempt(schedule);
  return plainest;
}

}  // namespace hindsight
