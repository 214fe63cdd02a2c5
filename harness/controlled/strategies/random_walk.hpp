// The `random` scheduler.
#pragma once

#include "harness/controlled/strategies/sampler.hpp"

namespace hindsight {

/// Draws the next thread uniformly, at every step in some rounds and at every few in others. With
/// only the first, no thread would ever get a whole operation ahead of another.
class RandomWalk final : public Sampler {
 public:
  void start_round(Random& draw, std::uint64_t /*steps*/) override {
    random_ = Random(draw.next());
    set_patience(no_horizon);
    longest_turn_ = (2U << random_.below(4U)) - 1;
  }

  [[nodiscard]] std::uint64_t schedules_per_scenario() const override { return 4; }

  TaskId choose(const Choice& choice) override {
    set_quantum(random_.below(longest_turn_));
    return choice.runnable[random_.below(choice.runnable.size())];
  }

 private:
  Random random_{0};
  std::uint32_t longest_turn_ = 1;
};

}  // namespace hindsight
