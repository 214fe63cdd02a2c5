// A traced round as one list of steps, with the calls that they belong to, and the pairs of them by
// which threads affected each other.
#pragma once

#include <optional>
#include <vector>

#include "harness/supervisor/findings/failure.hpp"

namespace hindsight {

/// An event, or an access that is none.
struct TracedStep {
  Event event{};
  Moment moment{};
  /// The event that starts its *stretch*: a run of steps between which no thread can switch.
  std::size_t stretch = 0;
  std::size_t episode = 0;
  bool is_reported = false;  ///< By a detector.
  bool is_waiting = false;   ///< It is the taking of a lock, which never came.
  /// The step of the first store that a stale read missed, or of the store that overtook this one.
  std::optional<std::size_t> newer_store;

  /// Whether it is in the structure's code, and no call, return or the like.
  [[nodiscard]] bool has_place() const { return event.pc != 0; }
  [[nodiscard]] bool is_memory_access() const { return event.is_atomic() || event.is_ordinary(); }
  [[nodiscard]] bool is_weak() const { return event.weakness != Weakness::none; }
  /// Whether it may have changed memory or a lock. A write of the value that was there has not.
  [[nodiscard]] bool changes() const;
  [[nodiscard]] Footprint footprint() const { return {event.address, event.size, changes()}; }
};

/// One call or one step of maintenance, or all that a thread does between those.
struct Episode {
  TaskId task = 0;
  const Operation* operation = nullptr;
  bool is_maintenance = false;
  bool is_closing = false;
  std::size_t first = 0;  ///< Indexes of steps.
  std::size_t last = 0;
  std::size_t steps = 0;

  [[nodiscard]] bool is_interrupted() const { return last - first + 1 != steps; }
  [[nodiscard]] bool is_pending() const { return operation != nullptr && operation->pending; }
};

/// Two steps of different threads on the same memory or lock, with no change to it between them,
/// of which at least one changed it. If there is only one thread, they are of different calls.
struct Conflict {
  std::size_t earlier = 0;
  std::size_t later = 0;
  bool is_on_lock = false;  ///< Or on a condition variable, a semaphore or the like.

  bool operator<(const Conflict& other) const {
    return earlier != other.earlier ? earlier < other.earlier : later < other.later;
  }
};

struct Interleaving {
  std::vector<TracedStep> steps;
  std::vector<Episode> episodes;
  std::vector<Conflict> conflicts;  ///< In order of `later`.

  [[nodiscard]] const Episode& episode_of(std::size_t step) const {
    return episodes[steps[step].episode];
  }
};

/// `round` must have a trace, and outlive the result.
Interleaving interleaving_of(const SavedRound& round);

}  // namespace hindsight
