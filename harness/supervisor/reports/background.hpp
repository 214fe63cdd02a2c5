// When maintain() and the structure's own threads ran. They make no calls, so a history lacks them,
// but a controlled round's schedule has their steps among the calls and returns.
#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <vector>

#include "harness/supervisor/findings/failure.hpp"

namespace hindsight {

/// A place on a timeline. At one time, calls come first, then returns, then background steps.
struct Instant {
  Time time = 0;
  std::uint64_t order = 0;

  static Instant call_of(const Operation& op) { return {op.call, 0}; }
  static Instant return_of(const Operation& op) { return {op.ret, 1}; }

  [[nodiscard]] bool is_background() const { return order > 1; }

  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 objects to the compiler's own code
  auto operator<=>(const Instant&) const = default;
};

/// A stretch of one thread's steps. Where the schedule does not place them, it is wider.
struct BackgroundWork {
  std::string thread;  ///< "maintain()", "its thread 1"
  Instant first;
  Instant last;
  std::size_t calls = 0;    ///< Of maintain(). 0 for another thread.
  bool unfinished = false;  ///< The failure left the thread in it.

  /// "2 calls", or "runs".
  [[nodiscard]] std::string text() const;
};

/// By thread, and then in order. A stretch ends where its thread rests while a call begins or
/// returns. Empty for a round on real threads. `history` is the round's.
std::vector<BackgroundWork> background_work(const SavedRound& round, const History& history);

/// One stretch for each thread, from its first step to its last.
std::vector<BackgroundWork> joined_by_thread(const std::vector<BackgroundWork>& stretches);

}  // namespace hindsight
