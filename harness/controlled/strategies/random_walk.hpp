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
    longest_turn_ = (2U << random_.below(paces)) - 1;
  }

  [[nodiscard]] std::uint64_t schedules_per_scenario() const override { return 4; }

  /// It is dear to be asked, so each further turn that the chosen thread would have won joins its
  /// quantum, and another thread follows that.
  TaskId choose(const Choice& choice) override {
    Dice dice = random_.dice();
    const std::size_t threads = choice.runnable.size();
    std::uint32_t quantum = dice.below(longest_turn_);
    if (threads == 1) {
      set_quantum(quantum);
      return choice.runnable.front();
    }
    const TaskId next = choice.current != no_task
                            ? other_than_current(choice, dice.below(threads - 1))
                            : choice.runnable[dice.below(threads)];
    while (dice.below(threads) == 1) quantum += 1 + dice.below(longest_turn_);
    set_quantum(quantum);
    return next;
  }

 private:
  /// A round's turns have up to 1, 3, 7 or 15 steps, the last being about a short call.
  static constexpr unsigned paces = 4;

  Random random_{0};
  std::uint32_t longest_turn_ = 1;
};

}  // namespace hindsight
