#include "harness/supervisor/shrinking/simplify_schedule.hpp"

#include <algorithm>
#include <utility>

namespace hindsight {
namespace {

// Each returns whether the result is worth a trial.

bool drop_weak_choices(Schedule& schedule) {
  const bool had_any = has_weakness(schedule.path);
  for (PathStep& step : schedule.path) step = {step.task, step.kind};
  return had_any;
}

bool drop_suspension(Schedule& schedule) {
  std::erase_if(schedule.path,
                [](const PathStep& step) { return step.kind == EventKind::suspend; });
  return true;
}

bool drop_spurious_wakeups(Schedule& schedule) {
  return std::exchange(schedule.config.spurious_wakeups, false) &&
         std::ranges::count(schedule.path, EventKind::wait, &PathStep::kind) > 0;
}

bool drop_reuse_of_memory(Schedule& schedule) {
  return std::exchange(schedule.config.reuse_memory, false);
}

/// The number of weak choices, and then how far back they reach.
std::pair<std::size_t, std::size_t> weakness_of(const Schedule& schedule) {
  std::size_t options = 0;
  for (const PathStep& step : schedule.path) options += step.option;
  return {schedule.path.size() - count_weaknesses(schedule.path).front(), options};
}

}  // namespace

std::optional<SavedRound> simplify_schedule(const SavedRound& round, const Trials& trials) {
  std::optional<SavedRound> simplest;
  const auto best = [&]() -> const SavedRound& { return simplest ? *simplest : round; };
  const auto attempt = [&](const auto& simplify) {
    Schedule schedule = best().schedule.value();
    if (!simplify(schedule)) return;
    Trial trial = trials.trial(round, {.schedule = &schedule});
    if (trial.fails()) simplest = std::move(trial.round);
  };
  attempt(drop_weak_choices);
  if (best().failure.value().kind == FailureKind::blocked) attempt(drop_suspension);
  attempt(drop_spurious_wakeups);
  attempt(drop_reuse_of_memory);
  return simplest;
}

std::optional<SavedRound> with_newer_values(const SavedRound& round, const Trials& trials,
                                            const std::function<bool()>& is_out_of_time) {
  std::optional<SavedRound> simplest;
  Schedule best = round.schedule.value();
  const auto attempt = [&](std::size_t index, std::uint8_t option) {
    Schedule schedule = best;
    schedule.path[index].option = option;
    Trial trial = trials.trial(round, {.schedule = &schedule});
    if (!trial.fails_as(round.failure.value().kind) ||
        weakness_of(trial.round->schedule.value()) >= weakness_of(best))
      return false;
    simplest = std::move(trial.round);
    best = simplest->schedule.value();
    return true;
  };
  // From the last, since a change leaves the steps before it as they were.
  for (std::size_t index = best.path.size(); index-- > 0;) {
    if (index >= best.path.size()) continue;
    const std::uint8_t found = best.path[index].option;
    for (std::uint8_t option = 0; option < found && !is_out_of_time(); ++option) {
      if (attempt(index, option)) break;
    }
  }
  return simplest;
}

bool needs_reused_memory(const SavedRound& round, const Trials& trials) {
  Schedule schedule = round.schedule.value_or(Schedule{});
  return drop_reuse_of_memory(schedule) && trials.trial(round, {.schedule = &schedule}).passes();
}

ScheduleTrial schedule_trial(const SavedRound& round, const Trials& trials) {
  using Clock = std::chrono::steady_clock;
  return [&, left = trials.options.shrink_time / 16](const Schedule& schedule) mutable {
    const Clock::time_point start = Clock::now();
    const Trial trial = trials.trial(round, {.schedule = &schedule, .is_traced = false}, {left, 1});
    left -= Clock::now() - start;
    return trial.fails() || trial.passes() ? std::optional(trial.fails()) : std::nullopt;
  };
}

}  // namespace hindsight
