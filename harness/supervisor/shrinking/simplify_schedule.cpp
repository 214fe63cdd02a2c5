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

/// The number of weak choices, and then how far back they reach.
std::pair<std::size_t, std::size_t> weakness_of(const Schedule& schedule) {
  std::size_t options = 0;
  for (const WeakChoice& choice : schedule.weak_choices) options += choice.option;
  return {schedule.weak_choices.size(), options};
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
  if (!schedule.weak_choices.empty()) attempt({schedule.style, schedule.turns, {}});
  if (simplest) schedule = simplest->schedule.value();
  if ((simplest ? *simplest : round).failure.value().kind == FailureKind::blocked)
    attempt(without_suspension(schedule));
  if (simplest) schedule = simplest->schedule.value();
  const auto waits = [](const Turn& turn) {
    return turn.events.find(static_cast<char>(EventKind::wait)) != std::string::npos;
  };
  if (Schedule strict = schedule; std::exchange(strict.style.spurious_wakeups, false) &&
                                  std::ranges::any_of(schedule.turns, waits)) {
    attempt(strict);
    if (simplest) schedule = simplest->schedule.value();
  }
  if (std::exchange(schedule.style.reuse_memory, false)) attempt(schedule);
  return simplest;
}

std::optional<SavedRound> with_newer_values(const SavedRound& round, const RunOptions& options,
                                            const StageRunner& run,
                                            const std::function<bool()>& is_out_of_time) {
  std::optional<SavedRound> simplest;
  Schedule best = round.schedule.value();
  const auto attempt = [&](std::size_t index, std::uint8_t option) {
    Schedule schedule = best;
    schedule.weak_choices[index].option = option;
    StageResult result = run_under(schedule, round, options, run);
    if (result.diagnosis.outcome != Outcome::failed ||
        result.diagnosis.kind != round.failure.value().kind ||
        weakness_of(result.round->schedule.value()) >= weakness_of(best)) {
      return false;
    }
    simplest = std::move(result.round);
    simplest->origin = round.origin;
    best = simplest->schedule.value();
    return true;
  };
  // From the last, since a change leaves the steps before it as they were.
  for (std::size_t index = best.weak_choices.size(); index-- > 0;) {
    if (index >= best.weak_choices.size()) continue;
    const std::uint8_t found = best.weak_choices[index].option;
    for (std::uint8_t option = 0; option < found && !is_out_of_time(); ++option) {
      if (attempt(index, option)) break;
    }
  }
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
