// The `random` scheduler.
#pragma once

#include "harness/controlled/strategies/strategy.hpp"
#include "workloads/random.hpp"

namespace hindsight {

/// Draws the next thread uniformly, at every step in some rounds and at every few in others. With
/// only the first, no thread would ever get a whole operation ahead of another.
class RandomWalk final : public Strategy {
 public:
  void start(std::uint64_t seed) {
    random_ = Random(seed);
    longest_turn_ = (2U << random_.below(4U)) - 1;
  }

  TaskId choose(const Choice& choice) override {
    grant(random_.below(longest_turn_));
    return choice.runnable[random_.below(choice.runnable.size())];
  }

 private:
  Random random_{0};
  std::uint32_t longest_turn_ = 1;
};

}  // namespace hindsight
