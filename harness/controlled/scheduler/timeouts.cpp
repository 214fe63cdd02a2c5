#include "harness/controlled/scheduler/timeouts.hpp"

#include <algorithm>

namespace hindsight {

void Timeouts::start_round(Rules rules) {
  rules_ = rules;
  last_return_time_ = world_.now();
  any_deferred_ = false;
}

void Timeouts::arm(Task& task) {
  const bool is_short = task.wait.deadline - world_.now() <= longest_stall;
  task.may_time_out = is_short && may_expire_early(task.wait.deadline);
  any_deferred_ = any_deferred_ || (is_short && !task.may_time_out);
}

bool Timeouts::may_expire_early(Instant deadline) const {
  if (deadline - world_.now() > longest_stall) return false;
  if (deadline <= world_.now() || rules_ == Rules::first) return true;
  Instant oldest_call = last_return_time_;
  for (const Task* task : queue_.live()) {
    if (task->in_operation) oldest_call = std::min(oldest_call, task->call_time);
  }
  return deadline - oldest_call <= most_stalling_per_operation;
}

void Timeouts::allow(Task& task) {
  task.may_time_out = true;
  queue_.set_runnable(task, true);
}

[[gnu::noinline]] void Timeouts::allow_due() {
  for (Task* task : queue_.live()) {
    if (!task->runnable && may_expire_early(task->wait.deadline)) allow(*task);
  }
}

[[gnu::noinline]] bool Timeouts::expire_earliest(const std::function<bool(TaskId)>& is_eligible) {
  Task* earliest = nullptr;
  for (Task* task : queue_.live()) {
    if (task->runnable || task->wait.deadline == never) continue;
    if (is_eligible && !is_eligible(task->id)) continue;
    if (earliest == nullptr || task->wait.deadline < earliest->wait.deadline) earliest = task;
  }
  if (earliest != nullptr) allow(*earliest);
  return earliest != nullptr;
}

}  // namespace hindsight
