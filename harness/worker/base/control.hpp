// Whose code the calling thread is running, and whether a controlled scheduler is in charge of it.
#pragma once

#include <utility>

namespace hindsight {

struct Task;

/// Null in the harness's own code and on real threads. The hooks then do the real thing.
inline constinit thread_local Task* controlled_task = nullptr;

/// True while the harness works for itself: a fault is then not the structure's, and neither is an
/// allocation. Each thread that the harness starts sets it first, so it is false on all others.
inline constinit thread_local bool in_harness = false;

/// Sets in_harness for a scope.
class CodeScope {
 public:
  explicit CodeScope(bool harness) : outer_(std::exchange(in_harness, harness)) {}
  CodeScope(const CodeScope&) = delete;
  CodeScope& operator=(const CodeScope&) = delete;
  ~CodeScope() { in_harness = outer_; }

 private:
  bool outer_;
};

/// For each call into the plug-in.
struct StructureCode : CodeScope {
  StructureCode() : CodeScope(false) {}
};

/// Sets controlled_task for a scope.
class ControlScope : CodeScope {
 public:
  explicit ControlScope(Task* task)
      : CodeScope(task == nullptr), outer_task_(std::exchange(controlled_task, task)) {}
  ControlScope(const ControlScope&) = delete;
  ControlScope& operator=(const ControlScope&) = delete;
  ~ControlScope() { controlled_task = outer_task_; }

 private:
  Task* outer_task_;
};

/// For harness code that the structure calls. Without it, that code's locks would be scheduled, and
/// its allocations would vanish at the end of the round.
struct Uncontrolled : ControlScope {
  Uncontrolled() : ControlScope(nullptr) {}
};

}  // namespace hindsight
