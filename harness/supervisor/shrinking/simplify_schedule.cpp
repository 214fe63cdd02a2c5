#include "harness/supervisor/shrinking/simplify_schedule.hpp"

#include <algorithm>

#include "harness/supervisor/system/interrupts.hpp"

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

ScheduleTrial trial_of(const SavedRound& round, const RunOptions& options, const StageRunner& run) {
  using Clock = std::chrono::steady_clock;
  return [&, left = options.shrink_time /
                    16](const Schedule& schedule) mutable -> std::optional<bool> {
    if (left <= Duration{} || interrupted()) return std::nullopt;
    Stage stage = following(round);
    stage.schedule = &schedule;
    stage.wants_trace = false;
    stage.budget.time = left;
    stage.abandon_when_due = true;
    const Clock::time_point start = Clock::now();
    const StageResult result = run(options, stage);
    left -= Clock::now() - start;
    if (result.diagnosis.outcome == Outcome::failed) return true;
    // A round that was cut short has not passed.
    const bool passed = result.diagnosis.outcome == Outcome::finished &&
                        result.totals.rounds == 1 && result.totals.undecided == 0 &&
                        result.time < stage.budget.time && !interrupted();
    return passed ? std::optional(false) : std::nullopt;
  };
}

}  // namespace hindsight
