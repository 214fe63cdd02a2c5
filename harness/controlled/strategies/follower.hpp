// Repeats a stored schedule.
#pragma once

#include <algorithm>

#include "harness/common/protocol/schedule.hpp"
#include "harness/controlled/strategies/strategy.hpp"

namespace hindsight {

/// Where the code no longer fits the schedule, it keeps as close as it can. Whoever wants to know
/// compares the round's events with the schedule afterwards.
class Follower final : public Strategy {
 public:
  explicit Follower(Path path) : path_(std::move(path)) {}

  std::uint32_t pick(const Decision& decision, std::uint32_t options) override {
    const PathStep step = step_at(decision.event);
    if (decision.is_suspension()) return step.kind == EventKind::suspend ? 1 : 0;
    return step.weakness == decision.weakness ? std::min<std::uint32_t>(step.option, options - 1)
                                              : 0;
  }

  TaskId choose(const Choice& choice) override {
    const TaskId wanted = step_at(choice.events).task;
    if (std::binary_search(choice.runnable.begin(), choice.runnable.end(), wanted)) return wanted;
    if (choice.current != no_task && !choice.yielding) return choice.current;
    return next_after(choice.current, choice.runnable);
  }

 private:
  [[nodiscard]] PathStep step_at(std::size_t index) const {
    return index < path_.size() ? path_[index] : PathStep{no_task};
  }

  Path path_;
};

}  // namespace hindsight
