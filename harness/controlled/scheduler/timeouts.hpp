// When a timed wait may end.
//
// A real machine may stall a thread for a moment at any time, so a short timeout may expire
// *early*: at any step, while other tasks could still run. A long one is usually a guard against
// deadlock, and expiring it would accuse correct code. It expires once its time has passed, or when
// nothing else can happen.
#pragma once

#include <functional>

#include "harness/controlled/scheduler/run_queue.hpp"
#include "harness/controlled/scheduler/virtual_world.hpp"

namespace hindsight {

class Timeouts {
 public:
  static constexpr Instant longest_stall = VirtualWorld::second / 50;
  /// Each early timeout moves the clock, and enough of them would add up to expire a guard.
  static constexpr Instant most_stalling_per_operation = 4 * longest_stall;

  Timeouts(RunQueue& queue, const VirtualWorld& world) : queue_(queue), world_(world) {}

  void start_round(Rules rules);

  /// Sets `may_time_out` for a task that has begun to wait.
  void arm(Task& task);

  void note_call(Task& task) const { task.call_time = world_.now(); }
  void note_return() {
    last_return_time_ = world_.now();
    if (any_deferred_) allow_due();
  }

  /// Makes runnable each task whose timeout has come, or may now expire early.
  void allow_due();
  /// Makes runnable the waiter with the earliest deadline, of those that `is_eligible` accepts if
  /// it is given. False if there is none.
  bool expire_earliest(const std::function<bool(TaskId)>& is_eligible = {});

 private:
  [[nodiscard]] bool may_expire_early(Instant deadline) const;
  void allow(Task& task);

  RunQueue& queue_;
  const VirtualWorld& world_;
  Rules rules_ = Rules::current;
  Instant last_return_time_ = 0;
  bool any_deferred_ = false;  // some short timeout was not allowed to expire early
};

}  // namespace hindsight
