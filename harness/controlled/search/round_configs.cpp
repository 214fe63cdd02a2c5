#include "harness/controlled/search/round_configs.hpp"

namespace hindsight {

RoundConfigs::RoundConfigs(const Control& control, std::uint64_t seed)
    : asked_(control.config), models_(control.memory_models), seed_(seed) {
  for (const MemoryModelKind& kind : memory_model_kinds) {
    if (models_.has(kind.model)) lots_.insert(lots_.end(), kind.share, kind.model);
  }
}

Random RoundConfigs::random_for(const ScenarioTraits& traits) const {
  constexpr std::uint64_t schedule_streams = 0x5C4ED01E;
  return {seed_ ^ schedule_streams, traits.number};
}

RoundConfig RoundConfigs::plainest(const ScenarioTraits& traits) const {
  return {.checks_heap = asked_.checks_heap,
          .checks_races = asked_.checks_races,
          .may_suspend = asked_.may_suspend,
          .reuse_memory = traits.reuse_memory.value_or(false),
          .skips_teardown = asked_.skips_teardown || traits.is_too_large_to_tear_down,
          .fair_setup = traits.has_fair_setup};
}

RoundConfig RoundConfigs::for_scenario(const ScenarioTraits& traits, Random& random) const {
  RoundConfig config = plainest(traits);
  config.plain_accesses = random.sometimes();
  config.long_timeouts = traits.has_own_threads && random.one_in(2);
  // In most scenarios none does, since one would rescue a thread that has lost its wake-up.
  config.spurious_wakeups = asked_.spurious_wakeups || Random(seed_, traits.number).sometimes();
  return config;
}

RoundConfig RoundConfigs::for_round(RoundConfig shared, const ScenarioTraits& traits,
                                    bool prefers_sequential, Random& random) const {
  shared.reuse_memory = traits.reuse_memory.value_or(random.one_in(2));
  const bool draws = lots_.front() != lots_.back() &&
                     !(prefers_sequential && models_.has(MemoryModel::sequential));
  shared.memory_model = draws ? lots_[random.below(lots_.size())] : lots_.front();
  shared.keeps_x86_order =
      asked_.keeps_x86_order && memory_models::like_arm.has(shared.memory_model);
  // A late return lets others miss the operation's stores, but its longer interval excuses more.
  shared.late_returns = shared.is_weak() && random.one_in(2);
  return shared;
}

std::vector<RoundConfig> RoundConfigs::for_enumeration(const ScenarioTraits& traits,
                                                       bool varies) const {
  RoundConfig config = asked_;
  config.skips_teardown = plainest(traits).skips_teardown;
  if (varies) config.reuse_memory = traits.number % 4 >= 2;
  if (varies) config.spurious_wakeups = traits.number % 5 == 4;
  std::vector<RoundConfig> configs;
  for (const MemoryModelKind& kind : memory_model_kinds) {
    // LDAPR allows all that LDAR does.
    if (!models_.has(kind.model) ||
        (kind.model == MemoryModel::armv8 && models_.has(MemoryModel::armv8_ldapr)))
      continue;
    config.memory_model = kind.model;
    config.late_returns = config.is_weak();
    config.keeps_x86_order = asked_.keeps_x86_order && memory_models::like_arm.has(kind.model);
    configs.push_back(config);
  }
  return configs;
}

}  // namespace hindsight
