#include "harness/controlled/strategies/exhaustive.hpp"

#include <algorithm>

namespace hindsight {

void Exhaustive::start(unsigned most_preemptions) {
  most_preemptions_ = most_preemptions;
  bound_ = 0;
  bound_was_reached_ = false;
  path_.clear();
  rewind();
}

void Exhaustive::rewind() {
  depth_ = 0;
  preemptions_ = 0;
  divergence_.reset();
  round_start_ = ++now_;
}

/// The option that costs nothing comes first.
void Exhaustive::list_options(const Choice& choice) {
  std::uint64_t longest_waiting = now_;
  for (const TaskId task : choice.runnable) {
    longest_waiting = std::min(longest_waiting, std::max(times_[task].ran, round_start_));
  }
  options_.clear();
  const bool may_stay = choice.current != no_task && !choice.yielding;
  if (may_stay) options_.push_back(choice.current);
  for (const TaskId task : choice.runnable) {
    const bool giving_way = times_[task].yielded > longest_waiting;
    if (!giving_way && !(may_stay && task == choice.current)) options_.push_back(task);
  }
  if (may_stay && preemptions_ == bound_ && options_.size() > 1) {
    bound_was_reached_ = true;
    options_.erase(options_.begin() + 1, options_.end());
  }
}

std::size_t Exhaustive::take_branch(std::size_t options) {
  if (options == 1 || divergence_) return 0;
  if (depth_ == path_.size()) path_.push_back({0, static_cast<std::uint16_t>(options)});
  const Branch branch = path_[depth_++];
  if (branch.options == options) return branch.taken;
  divergence_ = events_;
  return 0;
}

std::uint32_t Exhaustive::pick(const Decision& decision, std::uint32_t options) {
  events_ = decision.event + (decision.is_suspension() ? 0 : 1);
  bound_was_reached_ = bound_was_reached_ || preemptions_ == bound_;
  const std::size_t taken = preemptions_ == bound_ ? 0 : take_branch(options);
  preemptions_ += taken != 0 ? 1 : 0;
  return static_cast<std::uint32_t>(taken);
}

TaskId Exhaustive::choose(const Choice& choice) {
  events_ = choice.events;
  // Stamped as of its last step, so that a thread that runs alone never gives way to itself.
  if (choice.yielding && choice.current != no_task) {
    times_[choice.current].yielded = times_[choice.current].ran = ++now_;
  }
  list_options(choice);
  const TaskId chosen = options_[take_branch(options_.size())];
  if (choice.current != no_task && !choice.yielding && chosen != choice.current) ++preemptions_;
  times_[chosen].ran = ++now_;
  return chosen;
}

std::optional<std::size_t> Exhaustive::divergence() const {
  return divergence_ || depth_ == path_.size() ? divergence_ : events_;
}

bool Exhaustive::advance() {
  rewind();
  while (!path_.empty() && ++path_.back().taken == path_.back().options) path_.pop_back();
  if (!path_.empty()) return true;
  if (bound_ == most_preemptions_ || !bound_was_reached_) return false;
  ++bound_;
  bound_was_reached_ = false;
  return true;
}

}  // namespace hindsight
