#include "harness/controlled/scheduler/run_queue.hpp"

#include <algorithm>

namespace hindsight {
namespace {

bool listens_to(const Task& task, const volatile void* object, std::uint32_t mask) {
  const Wait& wait = task.wait;
  return task.waiting && task.notified == nullptr && wait.is_over == nullptr &&
         (wait.mask & mask) != 0 &&
         (wait.object == object || std::ranges::count(wait.alternatives, object) > 0);
}

}  // namespace

RunQueue::RunQueue() {
  live_.reserve(task_limit);
  runnable_.reserve(task_limit);
}

void RunQueue::clear() {
  for (Task* task : live_) task->live = task->runnable = task->waiting = false;
  live_.clear();
  runnable_.clear();
}

void RunQueue::add(Task& task) {
  task.live = true;
  by_id_[task.id] = &task;
  live_.push_back(&task);
  set_runnable(task, true);
}

void RunQueue::remove(Task& task) {
  task.live = false;
  set_runnable(task, false);
  live_.erase(std::find(live_.begin(), live_.end(), &task));
  changed(&task);
}

void RunQueue::set_runnable(Task& task, bool runnable) {
  if (task.runnable == runnable) return;
  task.runnable = runnable;
  const auto position = std::lower_bound(runnable_.begin(), runnable_.end(), task.id);
  if (runnable) {
    runnable_.insert(position, task.id);
  } else {
    runnable_.erase(position);
  }
}

void RunQueue::start_wait(Task& task, const Wait& wait) {
  task.wait = wait;
  task.waiting = true;
  task.notified = nullptr;
  task.wait_order = ++waits_;
}

void RunQueue::changed(const volatile void* object) {
  for (Task* task : live_) {
    if (task->waiting && task->wait.object == object) {
      set_runnable(*task, may_stop_waiting(*task));
    }
  }
}

int RunQueue::notify(const volatile void* object, int most, std::uint32_t mask) {
  int count = 0;
  for (; count < most; ++count) {
    Task* first = nullptr;
    for (Task* task : live_) {
      if (!listens_to(*task, object, mask)) continue;
      if (first == nullptr || task->wait_order < first->wait_order) first = task;
    }
    if (first == nullptr) break;
    first->notified = object;
    set_runnable(*first, true);
  }
  return count;
}

}  // namespace hindsight
