// A worker process, as its supervisor sees it.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/common/system/instance_folder.hpp"
#include "harness/supervisor/system/process.hpp"
#include "harness/supervisor/workers/watchdog.hpp"

namespace hindsight {

/// With Depth::hurries_teardown, how long validate() or the destructor may compute after a set-up
/// of more than `most_keys_unasked` calls.
inline constexpr Duration hurried_teardown = std::chrono::milliseconds(500);

/// How a worker's process ended. The shared record holds its own account.
struct WorkerExit {
  ExitStatus status;
  bool hooked = false;
  bool dismissed = false;  ///< We ended it for no fault of its own.
  bool hung = false;
  bool hung_asleep = false;
  bool slow_teardown = false;   ///< We ended it after `hurried_teardown`.
  Duration longest_teardown{};  ///< That validate() or the destructor was seen to compute for.
  Duration hang_timeout{};
  std::string output;  ///< The end of what it printed.
  std::uint64_t output_bytes = 0;
};

/// Must be created on a thread that outlives it, since the process dies with that thread.
class Worker {
 public:
  Worker(const WorkerJob& job, const SharedRecord& shared, Duration hang_timeout);

  /// Sleeps until one of `workers` has something to say, or for `longest`.
  static void await_any(std::span<Worker* const> workers, Duration longest);

  /// Collects output and messages, and ends the process if it hangs. False once it has ended.
  /// Call it at least every Watchdog::longest_gap.
  bool service();

  std::optional<WorkerMessage> next_message() { return take_message(received_); }
  void reply() const;

  /// Whether no call has begun or returned for a while, so that it may be about to find a hang.
  [[nodiscard]] bool is_stalled() const { return watchdog_.stalled() > Watchdog::longest_gap; }
  /// A frozen worker does not run, and is not taken to hang.
  void set_frozen(bool is_frozen) const;
  void dismiss();

  /// Complete once `service` has returned false.
  [[nodiscard]] const WorkerExit& exit() const { return exit_; }

 private:
  Process start(const WorkerJob& job);
  void collect();
  /// What is added to the hang timeout.
  [[nodiscard]] Duration allowance_in(Phase phase) const;
  void watch();
  void watch_teardown(Phase phase);

  const SharedRecord& shared_;
  Descriptor channel_;
  Descriptor output_;
  std::string received_;
  WorkerExit exit_;
  bool controlled_;
  bool explaining_;
  bool hurries_teardown_;
  Watchdog watchdog_;
  Watchdog scheduler_watchdog_;  // for which a controlled step is progress too
  std::chrono::steady_clock::time_point last_watch_;
  ReservedFolder folder_;
  Process process_;  // last: start() sets the others, and it must end before its folder goes
};

/// How to start the worker for a job, but for its descriptors.
Launch worker_launch(const WorkerJob& job);

/// The result of a job that runs no rounds.
struct Answer {
  std::optional<WorkerMessage> message;
  std::string problem;  ///< Why there is no message.
  bool refused = false;
};

Answer ask_worker(const WorkerJob& job, Duration hang_timeout);

}  // namespace hindsight
