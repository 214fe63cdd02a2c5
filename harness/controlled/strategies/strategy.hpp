// Which thread goes next.
#pragma once

#include <cstddef>
#include <span>

#include "harness/common/protocol/events.hpp"

namespace hindsight {

struct Choice {
  std::span<const TaskId> runnable;  ///< Ascending, and never empty.
  TaskId current = no_task;          ///< The one that ran last, unless it cannot go on.
  bool yielding = false;             ///< It is waiting for another: it yielded, or seems to spin.
  std::size_t events = 0;            ///< So far in this round.
};

/// Asked before every step that it has not granted, even when there is only one answer. It need not
/// be fair: a round that stops making progress is taken over by a schedule that is.
class Strategy {
 public:
  virtual ~Strategy() = default;

  /// One of `choice.runnable`.
  virtual TaskId choose(const Choice& choice) = 0;

  /// Whether to suspend the task that is about to take a step, after this many events. Asked only
  /// in a test for lock-freedom, and until the answer is yes.
  virtual bool suspends(std::size_t /*events*/) { return ++offers_ == suspension_; }

  /// Makes it take up that offer of the coming round, counted from 1.
  void plan_suspension(std::uint64_t offer) {
    suspension_ = offer;
    offers_ = 0;
  }

  /// How many further steps the last choice stands for, unless the task yields or cannot go on.
  [[nodiscard]] std::uint32_t lease() const { return lease_; }

 protected:
  void grant(std::uint32_t steps) { lease_ = steps; }

 private:
  std::uint32_t lease_ = 0;
  std::uint64_t suspension_ = 0;
  std::uint64_t offers_ = 0;
};

/// The first runnable task after `task`, going round.
inline TaskId next_after(TaskId task, std::span<const TaskId> runnable) {
  for (const TaskId other : runnable) {
    if (other > task) return other;
  }
  return runnable.front();
}

}  // namespace hindsight
