#include "harness/controlled/scheduler/suspension.hpp"

#include <algorithm>

namespace hindsight {

void Suspension::suspend(Task& task, EventKind next) {
  available_ = false;
  suspended_ = &task;
  trace_->set_suspended(task.id);
  // An adapter makes ordinary reads even if the structure behind it has no hooks at all, so a
  // suspension at one does not show that the structure was entered.
  is_inside_structure_ = next != EventKind::read;
}

void Suspension::note_finished_client() {
  if (suspended_ == nullptr || clients_.any_busy_besides(*suspended_)) return;
  survived_ = is_inside_structure_;
  resume();
}

[[gnu::noinline]] bool Suspension::resume_if_harmless() {
  const auto is_other_client_in_call = [this](const Task* task) {
    return task != suspended_ && clients_.include(*task) && task->in_operation;
  };
  if (suspended_ == nullptr || std::ranges::any_of(queue_.live(), is_other_client_in_call))
    return false;
  resume();
  return true;
}

void Suspension::resume() {
  suspended_ = nullptr;
  trace_->set_suspended(std::nullopt);
  queue_.notify(this, task_limit);
}

}  // namespace hindsight
