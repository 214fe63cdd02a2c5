// What decides a controlled round, with its scenario and its instance's seed.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "harness/common/protocol/events.hpp"
#include "harness/common/protocol/memory_models.hpp"

namespace hindsight {

/// How a round is run. The runtime takes all of it anew at the start of each.
struct RoundConfig {
  // What the user asks for.
  bool checks_heap = true;
  bool checks_races = false;
  bool may_suspend = false;  ///< A thread, to test lock-freedom.

  /// The source was written for x86-64, so ordinary and volatile accesses keep its order on ARM.
  bool keeps_x86_order = false;

  // What a search draws: see search/round_configs.hpp.
  MemoryModel memory_model = MemoryModel::sequential;
  bool plain_accesses = false;  ///< Threads may also switch at ordinary reads and writes.
  bool reuse_memory = false;    ///< Freed memory is handed out again at once.
  bool long_timeouts = false;   ///< The structure's own threads may wake from long sleeps early.
  bool by_place = false;  ///< Its threads were paused at conflicts, as a search for it should do.
  bool late_returns = false;      ///< Threads may also switch before a return and after a call.
  bool spurious_wakeups = false;  ///< A wait for a notification may return without one.
  bool skips_teardown = false;    ///< validate() and the destructor are too slow at its size.
  /// Until the clients start, the structure's own threads take fair turns that the instance's seed
  /// decides, and the path has none of those steps. So rounds can share a checkpoint there.
  bool fair_setup = false;

  /// Whether its events may have a Weakness. A seq_cst fence is then a step.
  [[nodiscard]] bool is_weak() const { return memory_model != MemoryModel::sequential; }

  bool operator==(const RoundConfig&) const = default;
};

/// All that was chosen for one event. A thread's suspension is an event of its own.
struct PathStep {
  TaskId task = 0;
  EventKind kind{};
  Weakness weakness = Weakness::none;
  std::uint8_t option = 0;

  bool operator==(const PathStep&) const = default;
};

/// Every choice of a round, in order.
using Path = std::vector<PathStep>;

/// How many of the steps or events have each Weakness.
template <class Steps>
std::array<std::uint64_t, weakness_count> count_weaknesses(const Steps& steps) {
  std::array<std::uint64_t, weakness_count> counts{};
  for (const auto& step : steps) ++counts.at(static_cast<std::size_t>(step.weakness));
  return counts;
}

template <class Steps>
bool has_weakness(const Steps& steps) {
  return count_weaknesses(steps).front() < steps.size();
}

struct Schedule {
  /// Rises when the runtime or the hooked build changes so that the same code takes other steps.
  static constexpr std::uint32_t current_version = 4;

  RoundConfig config;
  Path path;
  std::uint32_t version = current_version;

  /// A round with no weakness is sequentially consistent, whatever its config allowed.
  [[nodiscard]] MemoryModel memory_model() const {
    return has_weakness(path) ? config.memory_model : MemoryModel::sequential;
  }

  bool operator==(const Schedule&) const = default;
};

}  // namespace hindsight
