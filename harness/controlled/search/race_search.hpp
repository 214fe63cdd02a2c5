// The `conflicts` scheduler. It runs a scenario's threads one after another in two opposite orders,
// and notes what they touch. Then it pauses a thread just before each kind of touch that meets
// another thread's, and lets that one run. A *dive* does the same with a round that has a pause
// already.
#pragma once

#include <array>
#include <vector>

#include "harness/controlled/search/conflicts.hpp"
#include "harness/controlled/search/search.hpp"

namespace hindsight {

class RaceSearch final : public Search {
 public:
  explicit RaceSearch(const RoundsJob& job);

  void start_scenario(const ScenarioTraits& traits) override;
  Attempt next_attempt() override;
  SearchOutcome review(const RoundFacts& facts) override;

 private:
  struct Planned {
    PausePlan plan;
    std::uint64_t draw = 0;  ///< Decides its machine and its stale reads, which a dive keeps.
  };

  void learn_patience(std::span<const Touch> round);
  void plan_first_pauses();
  void plan_dives();

  RoundConfigs configs_;
  Pauser pauser_;
  PauseFinder finder_;
  std::array<TouchLog, 2> logs_;  // of the two orders, and then of a round to dive from

  // Of the current scenario.
  ScenarioTraits traits_;
  Random random_{0};
  RoundConfig config_;
  std::uint64_t order_ = 0;
  std::size_t orders_ = 0;
  std::size_t rounds_ = 0;
  std::uint64_t steps_ = 0;
  std::size_t touches_ = 0;  // of its first round
  std::vector<std::uint64_t> patience_ = std::vector<std::uint64_t>(task_limit);
  std::vector<TaskId> patient_tasks_;
  std::vector<Planned> planned_;  // the last is next
  Planned current_;
  bool dives_from_current_ = false;
};

}  // namespace hindsight
