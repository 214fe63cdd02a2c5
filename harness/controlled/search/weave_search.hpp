// The search of a stream: a few rounds under the Weaver, with nothing to analyse first.
#pragma once

#include "harness/controlled/search/search.hpp"
#include "harness/controlled/strategies/weaver.hpp"

namespace hindsight {

class WeaveSearch final : public Search {
 public:
  explicit WeaveSearch(const RoundsJob& job) : configs_(job.control, job.seed) {}

  void start_scenario(const ScenarioTraits& traits) override {
    traits_ = traits;
    random_ = configs_.random_for(traits);
    config_ = configs_.for_scenario(traits, random_);
    config_.plain_accesses = false;  // to be asked at each would cost far more than it finds
    config_.by_place = true;
    rounds_ = steps_ = 0;
  }

  Attempt next_attempt() override {
    // The last round draws a machine.
    const bool prefers_sequential = traits_.prefers_sequential || rounds_ + 1 < rounds_per_stream;
    const RoundConfig config = configs_.for_round(config_, traits_, prefers_sequential, random_);
    weaver_.start_round(random_.next(), traits_.instance_seed);
    draw_picks(weaver_, config, steps_, random_);
    return {&weaver_, config};
  }

  SearchOutcome review(const RoundFacts& facts) override {
    steps_ = facts.choices;
    return {.scenario_done = ++rounds_ == rounds_per_stream};
  }

 private:
  /// Other calls are worth more than other schedules, but take time to draw.
  static constexpr std::uint64_t rounds_per_stream = 3;

  RoundConfigs configs_;
  Weaver weaver_;

  // Of the current scenario.
  ScenarioTraits traits_;
  Random random_{0};
  RoundConfig config_;
  std::uint64_t rounds_ = 0;
  std::uint64_t steps_ = 0;
};

}  // namespace hindsight
