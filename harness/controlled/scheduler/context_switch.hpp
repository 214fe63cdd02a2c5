// How control passes from one task to another. Both kinds run a task on the same stack and with
// the same thread-local storage, so a schedule gives the same execution on either.
#pragma once

#include <memory>

#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

/// Task 0 is the thread that made the ContextSwitch, and is running to begin with.
class ContextSwitch {
 public:
  /// Never returns.
  using Entry = void (*)(Task& task);

  virtual ~ContextSwitch() = default;

  /// Runs on the host of each task but the first, for ever.
  virtual void host(Task& task) = 0;

  /// Makes the task start at the entry when it next gets control, wherever it was before.
  virtual void prepare(Task& task) = 0;

  /// Called by `from`, and returns when that gets control again.
  virtual void transfer(Task& from, Task& to) = 0;

  /// The kernel's id of the thread that executes `task`.
  [[nodiscard]] virtual pid_t carrier_of(const Task& task) const = 0;
};

/// Fibers on one thread, each borrowing the thread-local storage of its parked host. Null where
/// the processor or the kernel does not let a program set its thread pointer.
std::unique_ptr<ContextSwitch> make_fiber_switch(ContextSwitch::Entry entry);

/// The hosts themselves, passing a baton. Much slower, but portable and plain to a debugger.
std::unique_ptr<ContextSwitch> make_thread_switch(ContextSwitch::Entry entry);

}  // namespace hindsight
