// The test for lock-freedom. A strategy may *suspend* one task in a round, in mid-operation, until
// the other clients have finished. If they cannot, the structure blocks.
#pragma once

#include "harness/common/protocol/trace_record.hpp"
#include "harness/controlled/scheduler/run_queue.hpp"

namespace hindsight {

/// The tasks that make the scenario's calls have the numbers below `count`.
struct Clients {
  std::uint32_t count = 0;
  std::uint32_t busy = 0;  ///< Those with calls left.

  [[nodiscard]] bool include(const Task& task) const { return task.id < count; }
  [[nodiscard]] bool any_busy_besides(const Task& task) const {
    return busy > (include(task) ? 1U : 0U);
  }
};

class Suspension {
 public:
  Suspension(RunQueue& queue, const Clients& clients) : queue_(queue), clients_(clients) {}
  void attach(TraceRecord& trace) { trace_ = &trace; }

  void start_round(bool enabled) {
    enabled_ = enabled;
    available_ = survived_ = false;
    suspended_ = nullptr;
  }
  void set_available(bool available) { available_ = available && enabled_; }

  [[nodiscard]] bool is_available() const { return available_; }
  /// Whether suspending the task now would test anything.
  [[nodiscard]] bool suits(const Task& task) const {
    return clients_.any_busy_besides(task) && (task.in_operation || task.id >= first_own_task);
  }

  /// The task must then wait for `resumption`. `next` is the step that it was about to take.
  void suspend(Task& task, EventKind next);
  [[nodiscard]] bool is_active() const { return suspended_ != nullptr; }
  [[nodiscard]] Wait resumption() const { return {Awaited::resumption, this}; }

  /// Resumes the task if no other client has calls left.
  void note_finished_client();
  /// Resumes it if no other client is in mid-call, since none can then be held up by it.
  bool resume_if_harmless();

  /// Whether the other clients finished while a task was suspended inside the structure.
  [[nodiscard]] bool was_survived() const { return survived_; }

 private:
  void resume();

  RunQueue& queue_;
  const Clients& clients_;
  TraceRecord* trace_ = nullptr;
  bool enabled_ = false;
  bool available_ = false;
  bool is_inside_structure_ = false;
  bool survived_ = false;
  Task* suspended_ = nullptr;
};

}  // namespace hindsight
