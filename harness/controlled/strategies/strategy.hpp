// Makes the choices of a controlled round: which thread goes next, and any others.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "harness/common/protocol/events.hpp"
#include "harness/controlled/process/sites.hpp"

namespace hindsight {

struct Choice {
  std::span<const TaskId> runnable;  ///< Ascending, and never empty.
  TaskId current = no_task;          ///< The one that ran last, unless it cannot go on.
  bool yielding = false;             ///< It is waiting for another: it yielded, or seems to spin.
  std::size_t events = 0;            ///< So far in this round.
  /// By task, what each runnable one will do when it is chosen. A call and a start have no place,
  /// and the task goes straight on from them to its first step.
  const Event* const* pending = nullptr;
};

/// A choice that is not of a thread: an option of a Weakness, or whether to suspend the task that
/// is about to take a step. That is asked only in a test for lock-freedom, and until the answer
/// is 1.
struct Decision {
  std::size_t event = 0;  ///< The index of the event that it is about.
  Weakness weakness = Weakness::none;
  std::uint64_t pc = 0;
  std::uint64_t address = 0;

  [[nodiscard]] bool is_suspension() const { return weakness == Weakness::none; }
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
