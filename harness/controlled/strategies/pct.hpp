// The `pct` scheduler, from "A Randomized Scheduler with Probabilistic Guarantees of Finding
// Bugs".
//
// Threads get random priorities, and the highest runnable one runs. At each of depth - 1 random
// steps, the running thread drops below all the first priorities. With n threads and k steps, a bug
// that needs `depth` orderings is found with probability at least 1 / (n k^(depth - 1)).
//
// The paper assumes that no thread spins. Here one that yields drops below all others. A short
// loop can look like a spin, and would then never run without a switch. So in some rounds a number
// of yields go unheeded.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "harness/controlled/strategies/sampler.hpp"

namespace hindsight {

class Pct final : public Sampler {
 public:
  static constexpr unsigned most_ignored_yields = 24;

  /// `steps` is k. An estimate that is too high wastes most of the changes, so measure it.
  void start(std::uint64_t seed, unsigned depth, std::uint64_t steps);

  /// Draws the depth too.
  void start_round(Random& draw, std::uint64_t steps) override;
  [[nodiscard]] std::uint64_t schedules_per_scenario() const override { return 16; }

  TaskId choose(const Choice& choice) override;

 private:
  struct Change {
    std::uint64_t step;
    std::int64_t priority;
  };
  struct Rank {
    std::uint64_t round = 0;  // in which the priority was drawn
    std::int64_t priority = 0;
  };

  std::int64_t& priority(TaskId task);

  Random random_{0};
  std::uint64_t round_ = 0;
  std::uint64_t step_ = 0;
  std::int64_t lowest_ = 0;
  unsigned patience_ = 0;
  unsigned ignored_yields_ = 0;
  TaskId last_ = no_task;
  std::vector<Change> changes_;  // latest first
  std::array<Rank, task_limit> ranks_;
};

}  // namespace hindsight
