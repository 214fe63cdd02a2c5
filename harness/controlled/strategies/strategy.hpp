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
  bool are_clients_running = true;
  /// The accesses and steps that `current` has come to since the clients started, the pending one
  /// included, and how many of those are since its last call.
  std::uint64_t visits = 0;
  std::uint64_t visits_in_call = 0;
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
  /// The quantum also ends once the chosen task has this many visits.
  [[nodiscard]] std::uint64_t horizon() const { return horizon_; }
  /// It will heed no sign of a spin until the chosen task's call has had this many visits.
  [[nodiscard]] std::uint64_t patience() const { return patience_; }

 protected:
  static constexpr std::uint64_t no_horizon = std::uint64_t{1} << 62U;

  void set_patience(std::uint64_t visits) { patience_ = visits; }
  void set_quantum(std::uint32_t steps, std::uint64_t horizon = no_horizon) {
    quantum_ = steps;
    horizon_ = horizon;
  }

 private:
  std::uint32_t quantum_ = 0;
  std::uint64_t patience_ = 0;
  std::uint64_t horizon_ = no_horizon;
};

/// The runnable tasks but the current one, which there must be, by `index` from 0.
inline TaskId other_than_current(const Choice& choice, std::size_t index) {
  return choice.runnable[index] != choice.current ? choice.runnable[index] : choice.runnable.back();
}

/// The first runnable task after `task`, going round.
inline TaskId next_after(TaskId task, std::span<const TaskId> runnable) {
  for (const TaskId other : runnable) {
    if (other > task) return other;
  }
  return runnable.front();
}

}  // namespace hindsight
