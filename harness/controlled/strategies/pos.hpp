// The `pos` scheduler, from "Partial Order Aware Concurrency Sampling".
//
// Each pending step gets a random priority, and the highest runs. The steps that conflict with it
// then draw new ones. A step that conflicts with nothing keeps its priority, so it may wait for
// long, and schedules that differ only in the order of independent steps are sampled far less than
// by a walk.
//
// The paper assumes that no thread spins. Here one that yields drops below all others, until a step
// conflicts with its own.
#pragma once

#include <array>
#include <cstdint>

#include "harness/controlled/strategies/sampler.hpp"

namespace hindsight {

class Pos final : public Sampler {
 public:
  void start_round(Random& draw, std::uint64_t /*steps*/) override {
    random_ = Random(draw.next());
    ++round_;
    lowest_ = 0;
    last_step_ = {};
  }

  [[nodiscard]] std::uint64_t schedules_per_scenario() const override { return 8; }

  TaskId choose(const Choice& choice) override {
    TaskId best = choice.runnable.front();
    for (const TaskId task : choice.runnable) {
      Rank& rank = ranks_[task];
      if (choice.yielding && task == choice.current) {
        rank = {round_, --lowest_};
      } else if (rank.round != round_ || conflict(choice.pending[task]->footprint(), last_step_)) {
        rank = {round_, random_.below(std::int64_t{1} << 60)};
      }
      if (rank.priority > ranks_[best].priority) best = task;
    }
    last_step_ = choice.pending[best]->footprint();
    ranks_[best].round = 0;  // its next step is a new one
    return best;
  }

 private:
  struct Rank {
    std::uint64_t round = 0;  // in which the priority was drawn
    std::int64_t priority = 0;
  };

  Random random_{0};
  std::uint64_t round_ = 0;
  std::int64_t lowest_ = 0;
  Footprint last_step_;
  std::array<Rank, task_limit> ranks_;
};

}  // namespace hindsight
