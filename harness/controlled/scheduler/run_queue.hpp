// The tasks of a round: which can run, and what the others wait for.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

/// Whether the task has what it waits for, timeouts aside.
inline bool wait_is_over(const Task& task) {
  return task.wait.is_over != nullptr ? task.wait.is_over(task) : task.notified != nullptr;
}

/// A waiting task is runnable when this is true.
inline bool may_stop_waiting(const Task& task) {
  return task.may_time_out || task.may_wake_spuriously || wait_is_over(task);
}

/// No member allocates, since hooks call them under control, where memory comes from the
/// structure's heap.
class RunQueue {
 public:
  RunQueue();

  void clear();
  void add(Task& task);
  void remove(Task& task);

  /// In the order in which they started.
  [[nodiscard]] std::span<Task* const> live() const { return live_; }
  /// Ascending.
  [[nodiscard]] std::span<const TaskId> runnable() const { return runnable_; }
  [[nodiscard]] Task& task(TaskId id) const { return *by_id_[id]; }

  void set_runnable(Task& task, bool runnable);

  /// Makes the task the latest waiter. It stays runnable until the caller says otherwise.
  void start_wait(Task& task, const Wait& wait);
  /// The answer of `is_over` may have changed for waits on `object`.
  void changed(const volatile void* object);
  /// Notifies up to `most` tasks, the longest waiting first. Returns how many.
  int notify(const volatile void* object, int most, std::uint32_t mask = ~0U);

 private:
  std::vector<Task*> live_;
  std::vector<TaskId> runnable_;
  std::array<Task*, task_limit> by_id_{};
  std::uint64_t waits_ = 0;
};

}  // namespace hindsight
