// Repeats a stored schedule.
#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "harness/controlled/strategies/strategy.hpp"

namespace hindsight {

/// Where the code no longer fits the schedule, it keeps as close as it can. Whoever wants to know
/// compares the round's events with the schedule afterwards.
class Follower final : public Strategy {
 public:
  explicit Follower(const Schedule& schedule) : weak_choices_(schedule.weak_choices) {
    for (const Turn& turn : schedule.turns) {
      const std::size_t letter = turn.events.find(static_cast<char>(EventKind::suspend));
      if (letter != std::string::npos) suspension_ = tasks_.size() + letter;
      tasks_.insert(tasks_.end(), turn.events.size(), turn.task);
    }
  }

  std::uint32_t pick(const Decision& decision, std::uint32_t options) override {
    if (decision.kind == Decision::Kind::suspend) return decision.events == suspension_ ? 1 : 0;
    const auto choice = std::ranges::find(weak_choices_, decision.events - 1, &WeakChoice::event);
    if (choice == weak_choices_.end() || choice->kind != decision.weakness) return 0;
    return std::min<std::uint32_t>(choice->option, options - 1);
  }

  TaskId choose(const Choice& choice) override {
    const TaskId wanted = choice.events < tasks_.size() ? tasks_[choice.events] : no_task;
    if (std::binary_search(choice.runnable.begin(), choice.runnable.end(), wanted)) return wanted;
    if (choice.current != no_task && !choice.yielding) return choice.current;
    return next_after(choice.current, choice.runnable);
  }

 private:
  std::vector<TaskId> tasks_;  // by event
  std::optional<std::size_t> suspension_;
  std::vector<WeakChoice> weak_choices_;
};

}  // namespace hindsight
