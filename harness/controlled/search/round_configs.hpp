// Draws the configuration of each round. Nothing else in a worker decides any of it.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "harness/common/protocol/job.hpp"
#include "harness/controlled/search/ledger.hpp"
#include "workloads/random.hpp"

namespace hindsight {

/// What the executor knows of a scenario.
struct ScenarioTraits {
  std::uint64_t number = 0;  ///< With the job's seed, it decides all that is drawn.
  Source source{};
  const Ledger* ledger = nullptr;
  std::uint64_t instance_seed = 0;
  TaskId leader = no_task;  ///< If there is one, only the order in which it goes first is searched.
  std::optional<bool> reuse_memory;  ///< If its rounds share a checkpoint, which fixes that.
  bool has_own_threads = false;
  bool has_fair_setup = false;
  bool prefers_sequential = false;  ///< Weak rounds have had their share of the time.
  bool is_too_large_to_tear_down = false;
};

class RoundConfigs {
 public:
  RoundConfigs(const Control& control, std::uint64_t seed);

  /// For all that is drawn in the scenario's rounds.
  [[nodiscard]] Random random_for(const ScenarioTraits& traits) const;

  /// With nothing drawn, as for a script.
  [[nodiscard]] RoundConfig plainest(const ScenarioTraits& traits) const;

  /// What all the sampled rounds of a scenario share.
  [[nodiscard]] RoundConfig for_scenario(const ScenarioTraits& traits, Random& random) const;
  /// One of those. With `prefers_sequential`, it is that if the job allows it.
  [[nodiscard]] RoundConfig for_round(RoundConfig shared, const ScenarioTraits& traits,
                                      bool prefers_sequential, Random& random) const;

  /// For a search that must run a scenario the same way each time. With `varies`, scenarios differ.
  /// It has one config for each memory model to search, the plainest first.
  [[nodiscard]] std::vector<RoundConfig> for_enumeration(const ScenarioTraits& traits,
                                                         bool varies) const;

 private:
  RoundConfig asked_;
  MemoryModels models_;
  std::vector<MemoryModel> lots_;  // each model, as often as its share
  std::uint64_t seed_;
};

}  // namespace hindsight
