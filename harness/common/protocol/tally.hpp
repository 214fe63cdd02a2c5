// The running totals of a worker.
#pragma once

#include "harness/common/protocol/detectors.hpp"
#include "harness/common/protocol/shared_values.hpp"
#include "harness/common/protocol/weak_choices.hpp"
#include "workloads/capabilities.hpp"

namespace hindsight {

/// How far an exhaustive search has got.
struct SearchTally {
  SharedCount scenarios;  ///< Searched up to the bound.
  SharedCount bounds;     ///< How many bounds, from 0 up, are done for the scenario after those.
  SharedCount spins_cut;  ///< Times that a thread was made to give way because it seemed to spin.
};

/// What the rounds so far have covered. All but `rounds` and `undecided` count decided rounds only.
struct Tally {
  SharedCount rounds;
  SharedCount undecided;
  SharedCount operations;
  SharedCount overlapped;  ///< Operations that overlapped another thread's.
  SharedCount results;     ///< Operations that returned something to check.
  SharedCount most_threads;
  SharedCount most_keys;
  SharedCount instances_replaced;
  std::array<SharedCount, detector_kinds.size()> tested;  ///< By each detector, in its own unit.
  std::array<SharedCount, callable_operations.size()> by_kind;
  SharedCount work;  ///< Of controlled rounds, in units of about one memory access.
  SharedCount deep_work;
  SharedCount deep_rounds;
  SharedCount longest_setup;
  SharedCount
      longest_sleep;  ///< In ms, of those by its own threads that were too long to cut short.
  SearchTally search;
  FixedText<64> unseen_library;  ///< One that was taken to order its callers.
  std::array<SharedCount, WeakChoice::kinds> weak_choices;
  FixedText<256> hidden_ordering;  ///< Code whose ordering no hook sees, so that no read is stale.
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
