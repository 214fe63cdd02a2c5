// When a timed wait may end.
//
// A real machine may stall a thread for a moment at any time, so a short timeout may expire
// *early*: at any step, while other tasks could still run. A long one is usually a guard against
// deadlock, and expiring it would accuse correct code. It expires once its time has passed, or when
// nothing else can happen.
//
// A background thread with a long period would then never wake. So in some rounds a thread of the
// structure's own may *skip* a wait of a few seconds, as long as no operation that is in progress
// could notice the clock jump.
#pragma once

#include <functional>
#include <utility>

#include "harness/controlled/scheduler/run_queue.hpp"
#include "harness/controlled/scheduler/virtual_world.hpp"

namespace hindsight {

class Timeouts {
 public:
  static constexpr Instant longest_stall = VirtualWorld::second / 50;
  /// Each early timeout moves the clock, and enough of them would add up to expire a guard.
  static constexpr Instant most_stalling_per_operation = 4 * longest_stall;

  static constexpr Instant most_skipping_per_round = 4 * VirtualWorld::second;

  Timeouts(RunQueue& queue, const VirtualWorld& world) : queue_(queue), world_(world) {}

  void start_round(const RoundConfig& config);
  /// For waits that were armed before `start_round`: the next return looks at them again.
  void defer_all() { any_deferred_ = true; }
  void set_clients_running(bool running);
  /// The longest timed wait by a thread of the structure's own that was too long to skip, or 0.
  [[nodiscard]] Instant longest_unskipped() const { return longest_unskipped_; }

  /// Sets `may_time_out` for a task that has begun to wait.
  void arm(Task& task);

  /// The task's wait has timed out, and the clock is about to jump to its deadline.
  void note_expiry(const Task& task);
  void note_clock_use(Task& task) {
    if (may_skip_ && task.in_operation && !std::exchange(task.watches_clock, true)) forbid_skips();
  }

  void note_call(Task& task) const {
    task.call_time = world_.now();
    task.watches_clock = false;
  }
  void note_return() {
    last_return_time_ = world_.now();
    if (any_deferred_ || may_skip_) allow_due();
  }

  /// Makes runnable each task whose timeout has come, or may now expire early.
  void allow_due();
  /// Makes runnable the waiter with the earliest deadline, of those that `is_eligible` accepts if
  /// it is given. False if there is none.
  bool expire_earliest(const std::function<bool(TaskId)>& is_eligible = {});

 private:
  [[nodiscard]] bool may_expire_early(Instant deadline) const;
  [[nodiscard]] bool may_skip(const Task& task) const;
  void forbid_skips();
  void allow(Task& task);

  RunQueue& queue_;
  const VirtualWorld& world_;
  RoundConfig config_;
  bool may_skip_ = false;
  Instant skipping_left_ = 0;
  Instant longest_unskipped_ = 0;
  Instant last_return_time_ = 0;
  bool any_deferred_ = false;  // some short timeout was not allowed to expire early
};

}  // namespace hindsight
