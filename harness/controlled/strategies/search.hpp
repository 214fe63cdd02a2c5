// Which schedules to try on a scenario, and when to go on to the next.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/controlled/strategies/round_configs.hpp"
#include "harness/controlled/strategies/strategy.hpp"

namespace hindsight {

struct Attempt {
  Strategy* strategy = nullptr;
  RoundConfig config;
};

/// What a search learns from a round.
struct RoundFacts {
  std::span<const Event> events;
  std::uint64_t choices = 0;
  std::uint64_t work = 0;           ///< See Tally::work.
  std::uint64_t library_calls = 0;  ///< See Monitor.
  bool rules_changed = false;       ///< Some load that could be early no longer can.
};

struct SearchOutcome {
  bool counts = true;  ///< False if the round only went over old ground.
  bool scenario_done = false;
  /// Set if the search needs the code to repeat itself, and it keeps failing to: the last event
  /// before it differed, or null.
  std::optional<const Event*> divergence;
};

class Search {
 public:
  virtual ~Search() = default;

  virtual void start_scenario(const ScenarioTraits& traits) = 0;
  virtual Attempt next_attempt() = 0;
  virtual SearchOutcome review(const RoundFacts& facts) = 0;
};

/// For a job with a controlled scheduler.
std::unique_ptr<Search> make_search(const RoundsJob& job, SearchTally& tally);

}  // namespace hindsight
