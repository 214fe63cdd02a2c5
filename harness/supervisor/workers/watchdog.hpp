// Tells a stuck worker from one that a loaded machine is starving.
#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>

#include "harness/common/protocol/shared_record.hpp"

namespace hindsight {

using Duration = std::chrono::nanoseconds;

/// What a process was doing at one moment.
struct Activity {
  Duration wall_time{};
  Duration cpu_time{};
  std::uint64_t progress = 0;  ///< Differs whenever the worker has got further.
  bool asleep = false;         ///< Every thread was, as opposed to running, runnable or stopped.
};

/// Differs whenever a round, a phase or an operation has begun or ended.
std::uint64_t progress_of(const SharedRecord& shared);

/// `asleep` is costly to learn, and is left false if the progress differs from `last_progress`.
Activity observe(pid_t worker, std::uint64_t progress, std::uint64_t last_progress);

/// Adds up the time since the last progress in which the worker ran, or had every thread asleep.
/// Time spent waiting for a core does not count, and many cores count as one.
class Watchdog {
 public:
  /// Observations should be no further apart than this, and a longer gap counts as this.
  static constexpr Duration longest_gap = std::chrono::milliseconds(100);

  void note(const Activity& now);

  [[nodiscard]] Duration stalled() const { return running_ + asleep_; }
  [[nodiscard]] Duration running() const { return running_; }
  [[nodiscard]] bool mostly_asleep() const { return asleep_ > running_; }
  [[nodiscard]] std::uint64_t last_progress() const { return last_.progress; }

 private:
  Activity last_;
  Duration running_{};
  Duration asleep_{};
};

}  // namespace hindsight
