// A random walk that switches threads mostly where a call comes to code that is new to it.
//
// A resize takes thousands of steps, but at few places, and its windows open and close where it
// goes from one place to the next. So other threads' short calls are woven into many of its windows
// in one round, where a planned pause would try only one.
#pragma once

#include <array>
#include <cstdint>

#include "harness/controlled/strategies/client_strategy.hpp"

namespace hindsight {

class Weaver final : public ClientStrategy {
 public:
  void start_round(std::uint64_t seed, std::uint64_t walk_seed) {
    random_ = Random(seed_ = seed);
    start_walk(walk_seed);
    ++round_;
  }

 private:
  /// In each round, a thread gives way at a new place with odds of 1 in 2, 4 or 8. One that seldom
  /// does gets whole calls into the windows of one that often does.
  static constexpr unsigned paces = 3;
  static constexpr unsigned place_bits = 10;

  /// How often a call has come to a place.
  struct Count {
    std::uint64_t round = 0;
    std::uint64_t call = 0;  // its task's visits before it
    std::uint64_t steps = 0;
  };

  TaskId choose_client(const Choice& choice) override {
    set_quantum(0);
    set_patience(0);
    if (choice.current == no_task) return random_.one_of(choice.runnable);
    if (choice.runnable.size() == 1 || !random_.one_in(choice.yielding ? 2 : odds_of(choice)))
      return choice.current;
    return other_than_current(choice, random_.below(choice.runnable.size() - 1));
  }

  /// They grow with each return to a place, so a loop of any length gives way only a few times.
  std::uint64_t odds_of(const Choice& choice) {
    const TaskId task = choice.current;
    Count& count = counts_[hash_to_bits(stable_part(choice.pending[task]->pc) * task_limit + task,
                                        place_bits)];
    const std::uint64_t call = choice.visits - choice.visits_in_call;
    count = {round_, call, count.round == round_ && count.call == call ? count.steps + 1 : 1};
    return count.steps << Random(seed_ + task + 1).between(1U, paces);
  }

  std::uint64_t seed_ = 0;
  Random random_{0};
  std::uint64_t round_ = 0;
  std::array<Count, 1U << place_bits> counts_;  // by a hash
};

}  // namespace hindsight
