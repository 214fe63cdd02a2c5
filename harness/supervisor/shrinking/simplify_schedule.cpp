#include "harness/supervisor/shrinking/simplify_schedule.hpp"

#include <algorithm>
#include <utility>

namespace hindsight {
namespace {

// Each returns whether the result is worth a trial.

bool drop_weak_choices(Schedule& schedule) {
  return !std::exchange(schedule.weak_choices, {}).empty();
}

bool drop_suspension(Schedule& schedule) {
  for (Turn& turn : schedule.turns) std::erase(turn.events, static_cast<char>(EventKind::suspend));
  return true;
}

bool drop_spurious_wakeups(Schedule& schedule) {
  const auto waits = [](const Turn& turn) {
    return turn.events.find(static_cast<char>(EventKind::wait)) != std::string::npos;
  };
  return std::exchange(schedule.style.spurious_wakeups, false) &&
         std::ranges::any_of(schedule.turns, waits);
}

bool drop_reuse_of_memory(Schedule& schedule) {
  return std::exchange(schedule.style.reuse_memory, false);
}

/// The number of weak choices, and then how far back they reach.
std::pair<std::size_t, std::size_t> weakness_of(const Schedule& schedule) {
  std::size_t options = 0;
  for (const WeakChoice& choice : schedule.weak_choices) options += choice.option;
  return {schedule.weak_choices.size(), options};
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
    schedule.weak_choices[index].option = option;
    Trial trial = trials.trial(round, {.schedule = &schedule});
    if (!trial.fails_as(round.failure.value().kind) ||
        weakness_of(trial.round->schedule.value()) >= weakness_of(best))
      return false;
    simplest = std::move(trial.round);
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
