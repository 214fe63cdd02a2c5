// The part of the scheduler that tests for lock-freedom.
#include <algorithm>

#include "harness/controlled/scheduler/dispatcher.hpp"
#include "harness/worker/base/control.hpp"

namespace hindsight {

[[gnu::noinline]] void Scheduler::offer_suspension(Task& task, EventKind kind, Site site) {
  const bool others_have_work = busy_clients_ > (task.id < clients_ ? 1 : 0);
  const bool is_at_work = task.in_operation || task.id >= first_own_task;
  if (!directed_ || !others_have_work || !is_at_work) return;
  {
    const Uncontrolled harness;
    if (!strategy_->suspends(event_count_)) return;
  }
  suspension_left_ = false;
  suspended_ = &task;
  (*board_)->suspended_task = task.id;
  (*board_)->has_suspended_task = true;
  // An adapter makes ordinary reads even if the structure behind it has no hooks at all.
  suspension_tells_ = kind != EventKind::read;
  note(task, EventKind::suspend, site);
  await_resumption(task, EventKind::resume);
}

[[gnu::noinline]] void Scheduler::await_resumption(Task& task, EventKind kind) {
  await(task, {Awaited::resumption, &suspended_}, kind, nullptr);
}

[[gnu::noinline]] bool Scheduler::resume_if_harmless() {
  const auto is_other_client_in_call = [this](const Task* task) {
    return task != suspended_ && task->id < clients_ && task->in_operation;
  };
  if (suspended_ == nullptr || std::any_of(live_.begin(), live_.end(), is_other_client_in_call))
    return false;
  resume();
  return true;
}

void Scheduler::resume() {
  suspended_ = nullptr;
  (*board_)->has_suspended_task = false;
  notify(&suspended_, task_limit);
}

}  // namespace hindsight
