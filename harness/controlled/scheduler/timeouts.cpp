#include "harness/controlled/scheduler/timeouts.hpp"

#include <algorithm>

namespace hindsight {

void Timeouts::start_round(const RoundConfig& config) {
  config_ = config;
  may_skip_ = false;
  skipping_left_ = most_skipping_per_round;
  last_return_time_ = world_.now();
  any_deferred_ = false;
}

void Timeouts::set_clients_running(bool running) {
  if (!config_.long_timeouts) return;
  may_skip_ = running;
  running ? allow_due() : forbid_skips();
}

bool Timeouts::may_skip(const Task& task) const {
  // A timeout on a lock or a join is a guard against deadlock, whoever sets it.
  const bool is_guard = task.wait.what == Awaited::lock || task.wait.what == Awaited::thread;
  return may_skip_ && task.id >= first_own_task && !is_guard &&
         task.wait.deadline - world_.now() <= skipping_left_ &&
         std::ranges::none_of(queue_.live(), [](const Task* other) {
           return other->in_operation && other->watches_clock;
         });
}

void Timeouts::forbid_skips() {
  for (Task* task : queue_.live()) {
    if (!task->waiting || !task->may_time_out || may_skip(*task) ||
        task->wait.deadline - world_.now() <= longest_stall) {
      continue;
    }
    task->may_time_out = false;
    queue_.set_runnable(*task, may_stop_waiting(*task));
  }
}

void Timeouts::note_expiry(const Task& task) {
  if (!may_skip_) return;
  skipping_left_ -= std::clamp<Instant>(task.wait.deadline - world_.now(), 0, skipping_left_);
  forbid_skips();
}

void Timeouts::arm(Task& task) {
  task.may_time_out = false;
  if (task.wait.deadline == never) return;
  note_clock_use(task);
  if (task.id >= first_own_task && task.wait.what != Awaited::lock &&
      task.wait.deadline - world_.now() > most_skipping_per_round) {
    longest_unskipped_ = std::max(longest_unskipped_, task.wait.deadline - world_.now());
  }
  const bool is_short = task.wait.deadline - world_.now() <= longest_stall;
  task.may_time_out = may_expire_early(task.wait.deadline) || may_skip(task);
  any_deferred_ = any_deferred_ || (is_short && !task.may_time_out);
}

bool Timeouts::may_expire_early(Instant deadline) const {
  if (deadline - world_.now() > longest_stall) return false;
  if (deadline <= world_.now()) return true;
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
    if (!task->runnable && (may_expire_early(task->wait.deadline) || may_skip(*task))) allow(*task);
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
