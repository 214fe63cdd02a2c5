// Whether the calling thread is running the structure under a controlled scheduler.
#pragma once

#include <utility>

namespace hindsight {

struct Task;

/// Null in the harness's own code and on real threads. The hooks then do the real thing.
inline constinit thread_local Task* controlled_task = nullptr;

/// Sets controlled_task for a scope.
class ControlScope {
 public:
  explicit ControlScope(Task* task) : outer_(std::exchange(controlled_task, task)) {}
  ControlScope(const ControlScope&) = delete;
  ControlScope& operator=(const ControlScope&) = delete;
  ~ControlScope() { controlled_task = outer_; }

 private:
  Task* outer_;
};

/// For harness code that the structure calls. Without it, that code's locks would be scheduled, and
/// its allocations would vanish at the end of the round.
struct Uncontrolled : ControlScope {
  Uncontrolled() : ControlScope(nullptr) {}
};

}  // namespace hindsight
