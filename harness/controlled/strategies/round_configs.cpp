#include "harness/controlled/strategies/round_configs.hpp"

namespace hindsight {

RoundConfig RoundConfigs::plainest(const ScenarioTraits& traits) const {
  return {.checks_heap = asked_.checks_heap,
          .checks_races = asked_.checks_races,
          .may_suspend = asked_.may_suspend,
          .reuse_memory = traits.reuse_memory.value_or(false),
          .skips_teardown = asked_.skips_teardown || traits.is_too_large_to_tear_down};
}

RoundConfig RoundConfigs::for_scenario(const ScenarioTraits& traits, Random& random) const {
  RoundConfig config = plainest(traits);
  config.weak_memory = asked_.weak_memory;
  config.by_place = traits.by_place || asked_.by_place;
  config.plain_accesses = random.one_in(config.by_place ? 2 : 4);
  config.long_timeouts = traits.has_own_threads && random.one_in(2);
  // In most scenarios none does, since one would rescue a thread that has lost its wake-up.
  config.spurious_wakeups = asked_.spurious_wakeups || Random(seed_, traits.number).one_in(4);
  return config;
}

RoundConfig RoundConfigs::for_round(RoundConfig shared, const ScenarioTraits& traits,
                                    Random& random) {
  shared.reuse_memory = traits.reuse_memory.value_or(random.one_in(2));
  // A late return lets others miss the operation's stores, but its longer interval excuses more.
  shared.late_returns = shared.weak_memory && random.one_in(2);
  return shared;
}

RoundConfig RoundConfigs::for_enumeration(const ScenarioTraits& traits, bool varies) const {
  RoundConfig config = asked_;
  config.skips_teardown = plainest(traits).skips_teardown;
  config.late_returns = config.weak_memory;
  if (varies) config.reuse_memory = traits.number % 4 >= 2;
  if (varies) config.spurious_wakeups = traits.number % 5 == 4;
  return config;
}

}  // namespace hindsight
