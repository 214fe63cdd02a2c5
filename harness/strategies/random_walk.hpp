// The `random` scheduler.
#pragma once

#include "harness/strategies/strategy.hpp"
#include "workloads/random.hpp"

namespace hindsight {

/// Draws the next thread uniformly, at every step in some rounds and at every few in others. With
/// only the first, no thread would ever get a whole operation ahead of another.
class RandomWalk final : public Strategy {
 public:
  void start(std::uint64_t seed) {
    random_ = Random(seed);
    steps_per_draw_ = std::uint64_t{1} << random_.below(4U);
  }

  TaskId choose(const Choice& choice) override {
    if (choice.runnable.size() == 1) return choice.runnable.front();
    const bool may_stay = choice.current != no_task && !choice.yielding;
    if (may_stay && !random_.one_in(steps_per_draw_)) return choice.current;
    return choice.runnable[random_.below(choice.runnable.size())];
  }

 private:
  Random random_{0};
  std::uint64_t steps_per_draw_ = 1;
};

}  // namespace hindsight
