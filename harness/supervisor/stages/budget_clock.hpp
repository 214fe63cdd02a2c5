// The time that counts against a budget.
#pragma once

#include <algorithm>
#include <chrono>

namespace hindsight {

/// Elapsed time, less any for which we were suspended, as by Ctrl-Z or a batch system. Otherwise a
/// run would wake to find its budget spent, and pass on a fraction of the rounds.
class BudgetClock {
 public:
  using Instant = std::chrono::steady_clock::time_point;

  /// Readings should be much closer together than this, and a longer gap counts as this.
  static constexpr std::chrono::nanoseconds longest_gap = std::chrono::milliseconds(250);

  explicit BudgetClock(Instant start) : last_(start) {}

  std::chrono::nanoseconds elapsed_at(Instant now) {
    elapsed_ += std::min<std::chrono::nanoseconds>(now - last_, longest_gap);
    last_ = now;
    return elapsed_;
  }

  /// The time since the last reading does not count.
  void skip_to(Instant now) { last_ = now; }

 private:
  Instant last_;
  std::chrono::nanoseconds elapsed_{};
};

}  // namespace hindsight
