// The running totals of a worker.
#pragma once

#include "harness/common/protocol/detectors.hpp"
#include "harness/common/protocol/events.hpp"
#include "harness/common/protocol/schedulers.hpp"
#include "harness/common/protocol/shared_values.hpp"
#include "workloads/capabilities.hpp"

namespace hindsight {

/// How far an exhaustive search has got.
struct SearchTally {
  SharedCount scenarios;  ///< Searched up to the bound.
  SharedCount bounds;     ///< How many bounds, from 0 up, are done for the scenario after those.
  SharedCount spins_cut;  ///< Times that a thread was made to give way because it seemed to spin.
};

// A new count needs one line, in Sums or in Maxima. A worker keeps each as a SharedCount, and the
// supervisor combines them as arrays of integers, so neither may hold anything else.

/// Counts that add up over workers. All but `rounds` and `undecided` count decided rounds only.
template <class Count>
struct Sums {
  Count rounds{};
  Count undecided{};
  Count operations{};
  Count overlapped{};          ///< Operations that overlapped another thread's.
  Count results{};             ///< Operations that returned something to check.
  Count instances_replaced{};  ///< Under soak, for having grown too far.
  std::array<Count, detector_kinds.size()> tested{};  ///< By each detector, in its own unit.
  std::array<Count, callable_operations.size()> by_kind{};
  /// Calls that would keep their promise if they never found or added anything, and those that did.
  std::array<Count, structure_operations.size()> best_effort_calls{};
  std::array<Count, structure_operations.size()> best_effort_successes{};
  std::array<Count, weakness_count> weak_choices{};
  std::array<Count, memory_model_kinds.size()> by_memory_model{};  ///< Controlled rounds.
  std::array<Count, scheduler_kinds.size()> by_scheduler{};        ///< As `rounds`.
  Count deep_rounds{};
};

/// Counts of which the greatest stands for all workers.
template <class Count>
struct Maxima {
  Count most_threads{};
  Count most_keys{};
  Count longest_setup{};
  Count built_bytes{};    ///< That a constructor has allocated. Mappings may be an allocator's.
  Count longest_sleep{};  ///< In ms, of those by its own threads that were too long to cut short.
};

/// What the rounds so far have covered.
struct Tally : Sums<SharedCount>, Maxima<SharedCount> {
  SearchTally search;
  FixedText<64> unseen_library;  ///< One that was taken to order its callers.
};

inline constexpr std::size_t counter_limit = 64;
inline constexpr std::size_t counter_name_limit = 64;

/// The structure's own counters. Each thread has a row, so that counting does not synchronise.
struct CounterTable {
  /// The clients, the maintenance thread, and one row for all that the structure starts itself.
  static constexpr std::size_t rows = thread_limit + 2;

  std::atomic<std::uint32_t> declared;
  std::array<FixedText<counter_name_limit>, counter_limit> names;
  /// Whether each has risen in an operation while there was one client, as in the set-up, and
  /// whether it has risen while there were several.
  std::array<std::atomic<bool>, counter_limit> rose_alone;
  std::array<std::atomic<bool>, counter_limit> rose_concurrently;
  alignas(128) std::array<std::array<SharedCount, counter_limit>, rows> counts;
};

}  // namespace hindsight
