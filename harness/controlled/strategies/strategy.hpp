// Makes the choices of a controlled round: which thread goes next, and any others.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "harness/common/protocol/events.hpp"
#include "harness/controlled/process/memory_access.hpp"

namespace hindsight {

/// What a task will do when it is next chosen. A call and a start have no site, and the task goes
/// straight on from them to its first step.
struct PendingStep {
  EventKind kind = EventKind::begin;
  Site site;
};

struct Choice {
  std::span<const TaskId> runnable;  ///< Ascending, and never empty.
  TaskId current = no_task;          ///< The one that ran last, unless it cannot go on.
  bool yielding = false;             ///< It is waiting for another: it yielded, or seems to spin.
  std::size_t events = 0;            ///< So far in this round.
  const PendingStep* pending = nullptr;  ///< By task. Those of the runnable ones are valid.
};

/// A choice that is not of a thread.
struct Decision {
  enum class Kind : std::uint8_t {
    /// Whether to suspend the task that is about to take a step: 1 is yes. It is asked only in a
    /// test for lock-freedom, and until the answer is yes.
    suspend,
    /// The option of a WeakChoice, or 0 for none. Its step is the last of the events so far.
    weak,
  };

  Kind kind{};
  std::size_t events = 0;  ///< So far in this round.
  WeakChoice::Kind weakness{};
  const void* pc = nullptr;  ///< Of a weak choice's step.
};

/// It need not be fair: a round that stops making progress goes on in fair mode, without it.
class Strategy {
 public:
  virtual ~Strategy() = default;

  /// One of `choice.runnable`. It is asked before each step outside a quantum, even when there is
  /// only one answer.
  virtual TaskId choose(const Choice& choice) = 0;

  /// A number below `options`. 0 is what happens when nobody asks, so a stored schedule that
  /// predates a kind of decision still replays.
  virtual std::uint32_t pick(const Decision& decision, std::uint32_t options) = 0;

  /// How many further steps the last choice stands for, unless the task yields or cannot go on.
  [[nodiscard]] std::uint32_t quantum() const { return quantum_; }

 protected:
  void set_quantum(std::uint32_t steps) { quantum_ = steps; }

 private:
  std::uint32_t quantum_ = 0;
};

/// The first runnable task after `task`, going round.
inline TaskId next_after(TaskId task, std::span<const TaskId> runnable) {
  for (const TaskId other : runnable) {
    if (other > task) return other;
  }
  return runnable.front();
}

}  // namespace hindsight
