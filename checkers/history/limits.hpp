// What a check may spend, and what it answers.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "hindsight/verdict.hpp"

namespace hindsight {

/// Why a verdict is `unknown`. Where keys differ, the last of these is reported. `open_calls` is
/// the search across keys', which follows at most `most_open_calls` at once on a key or across
/// keys. `producers` is the search of a collection with weak order, which must know whose value
/// each call removed. `silent_inserts` is a cache's: see multikey/cache_rules.hpp.
/// `pending_batches` is that of collections/batches.hpp.
enum class Limit : std::uint8_t {
  none,
  producers,
  silent_inserts,
  pending_batches,
  open_calls,
  steps,
  memory,
  time,
  cancelled
};

inline constexpr int most_open_calls = 64;

struct CheckLimits {
  using Clock = std::chrono::steady_clock;

  Clock::time_point deadline = Clock::time_point::max();
  std::size_t bytes = std::numeric_limits<std::size_t>::max();
  /// Per key. Unlike the deadline, it gives the same verdict on every machine.
  std::uint64_t steps = std::numeric_limits<std::uint64_t>::max();
  /// If given, the check ends soon after this turns true.
  const std::atomic<bool>* cancel = nullptr;

  [[nodiscard]] CheckLimits postponed(Clock::duration delay) const {
    CheckLimits later = *this;
    if (deadline != Clock::time_point::max()) later.deadline += delay;
    return later;
  }

  /// The limit that is past, given what has been spent.
  [[nodiscard]] Limit exceeded(std::uint64_t steps_taken, std::size_t bytes_held) const {
    if (cancel != nullptr && cancel->load(std::memory_order_relaxed)) return Limit::cancelled;
    if (bytes_held > bytes) return Limit::memory;
    if (deadline != Clock::time_point::max() && Clock::now() > deadline) return Limit::time;
    return steps_taken > steps ? Limit::steps : Limit::none;
  }
};

/// What a checker says of one key.
struct KeyVerdict {
  Verdict verdict = Verdict::linearizable;
  Limit limit = Limit::none;
  std::uint32_t stuck = 0;  ///< On a violation, which of the key's operations it was noticed at.
};

}  // namespace hindsight
