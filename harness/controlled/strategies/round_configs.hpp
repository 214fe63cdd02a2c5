// Draws the configuration of each round. Nothing else in a worker decides any of it.
#pragma once

#include <cstdint>
#include <optional>

#include "harness/common/protocol/schedule.hpp"
#include "workloads/random.hpp"

namespace hindsight {

/// What the executor knows of a scenario.
struct ScenarioTraits {
  std::uint64_t number = 0;          ///< With the job's seed, it decides all that is drawn.
  bool by_place = false;             ///< It is worth preempting by place.
  std::optional<bool> reuse_memory;  ///< If its rounds share a checkpoint, which fixes that.
  bool has_own_threads = false;
  bool is_too_large_to_tear_down = false;
};

/// `asked` is the job's: see Control::config.
class RoundConfigs {
 public:
  RoundConfigs(const RoundConfig& asked, std::uint64_t seed) : asked_(asked), seed_(seed) {}

  /// With nothing drawn, as for scouting.
  [[nodiscard]] RoundConfig plainest(const ScenarioTraits& traits) const;

  /// What all the sampled rounds of a scenario share.
  [[nodiscard]] RoundConfig for_scenario(const ScenarioTraits& traits, Random& random) const;
  /// One of those.
  [[nodiscard]] static RoundConfig for_round(RoundConfig shared, const ScenarioTraits& traits,
                                             Random& random);

  /// For a search that must run a scenario the same way each time. With `varies`, scenarios differ.
  [[nodiscard]] RoundConfig for_enumeration(const ScenarioTraits& traits, bool varies) const;

 private:
  RoundConfig asked_;
  std::uint64_t seed_;
};

}  // namespace hindsight
