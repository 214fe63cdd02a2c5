// The table of where a run's rounds come from, and how much of the budget each source gets. The
// supervisor shares time between controlled rounds and real threads by it, and each controlled
// worker shares its work by it.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "harness/common/protocol/schedulers.hpp"

namespace hindsight {

enum class Source : std::uint8_t {
  // One thread takes the structure to some size and back, to find targets.
  growth,   ///< To a size that no script has reached.
  scripts,  ///< To one that some have, by other calls.
  // Races at a target, one for each RaceShape.
  streams,
  sweeps,
  runs,
  scenarios,  ///< The workload's scenarios, or the one that is given, searched as a race is.
  dives,      ///< A second or a third pause in any of those.
  // The workload's scenarios, or the one that is given, under the scheduler of that name.
  random,
  pct,
  pos,
  jitter,
  native,
};

struct SourceKind {
  Source source;
  std::string_view name;
  const SchedulerKind* scheduler;  ///< That gets the credit for its rounds.
  std::uint32_t weight;  ///< Its hundredths of the budget under `auto`, if there are scripts.

  [[nodiscard]] constexpr bool needs_scripts() const { return source <= Source::runs; }
  /// It finds nothing that races do not, so `auto` uses it only if there can be none.
  [[nodiscard]] constexpr bool stands_in_for_races() const {
    return source == Source::scenarios || source == Source::pct;
  }
};

// In the order of Source. results/search.md has what each is worth. Real threads miss the most, but
// they alone run code without hooks in parallel, and only `native` has the hardware's memory order.
inline constexpr std::array round_sources{
    SourceKind{Source::growth, "growth", schedulers::conflicts, 12},
    SourceKind{Source::scripts, "scripts", schedulers::conflicts, 6},
    SourceKind{Source::streams, "streams", schedulers::conflicts, 27},
    SourceKind{Source::sweeps, "sweeps", schedulers::conflicts, 5},
    SourceKind{Source::runs, "runs", schedulers::conflicts, 22},
    SourceKind{Source::scenarios, "scenarios", schedulers::conflicts, 3},
    SourceKind{Source::dives, "dives", schedulers::conflicts, 12},
    SourceKind{Source::random, "random", schedulers::random, 6},
    SourceKind{Source::pct, "pct", schedulers::pct, 3},
    SourceKind{Source::pos, "pos", scheduler_named("pos"), 0},
    SourceKind{Source::jitter, "jitter", schedulers::jitter, 4},
    SourceKind{Source::native, "native", schedulers::native, 6},
};

constexpr const SourceKind& kind_of(Source source) {
  return round_sources.at(static_cast<std::size_t>(source));
}

}  // namespace hindsight
