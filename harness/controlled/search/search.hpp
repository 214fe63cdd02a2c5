// Which schedules to try on a scenario, and when to go on to the next.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "harness/common/protocol/job.hpp"
#include "harness/common/protocol/shared_record.hpp"
#include "harness/controlled/search/round_configs.hpp"
#include "harness/controlled/search/touch_log.hpp"
#include "harness/controlled/strategies/sampler.hpp"

namespace hindsight {

struct Attempt {
  Strategy* strategy = nullptr;
  RoundConfig config;
  TouchLog* touches = nullptr;  ///< For what the clients touch, if that is wanted.
  bool is_dive = false;
};

/// What a search learns from a round.
struct RoundFacts {
  std::span<const Event> events;
  std::uint64_t choices = 0;
  bool rules_changed = false;  ///< Some load that could be early no longer can.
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

 protected:
  /// Draws the round's suspension and its stale reads. `steps` is how many choices the scenario's
  /// last round had, or 0.
  void draw_picks(Picker& picker, const RoundConfig& config, std::uint64_t steps, Random& draw);

 private:
  WeakSampler weak_;
};

/// For a controlled scheduler.
std::unique_ptr<Search> make_search(const SchedulerKind& scheduler, const RoundsJob& job,
                                    SearchTally& tally);

}  // namespace hindsight
