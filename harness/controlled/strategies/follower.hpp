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
  explicit Follower(const Schedule& schedule) {
    for (const Turn& turn : schedule.turns) {
      const std::size_t letter = turn.events.find(static_cast<char>(EventKind::suspend));
      if (letter != std::string::npos) suspension_ = tasks_.size() + letter;
      tasks_.insert(tasks_.end(), turn.events.size(), turn.task);
    }
  }

  std::uint32_t pick(const Decision& decision, std::uint32_t /*options*/) override {
    return decision.kind == Decision::Kind::suspend && decision.events == suspension_ ? 1 : 0;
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
};

}  // namespace hindsight
