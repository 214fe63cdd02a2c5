// Preempts by place in the code, and not by step. A resize takes thousands of steps in a dozen
// places, so a random step almost never falls in the one line that matters.
//
// Threads have priorities, as under `pct`, and the highest runnable one runs. Each round draws up
// to three *stops*: a thread, a place that it reached in the scenario's earlier rounds, and its
// first, its last or a random visit there. At a stop the thread is parked, below all the others.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "harness/controlled/strategies/sampler.hpp"

namespace hindsight {

class Parking final : public Sampler {
 public:
  /// Forgets the places.
  void start_scenario();

  /// A round with `steps` of 0 has no stops, and only learns places.
  void start_round(Random& draw, std::uint64_t steps) override;
  [[nodiscard]] std::uint64_t schedules_per_scenario() const override { return 12; }

  TaskId choose(const Choice& choice) override;

 private:
  struct Place {
    std::uint64_t pc = 0;
    TaskId task = 0;
    std::uint64_t round = 0;   // in which it was last visited
    std::uint32_t visits = 0;  // in that round
    std::uint32_t stop = 0;    // the visit of this round at which to park, or 0
  };
  struct Rank {
    std::uint64_t round = 0;  // in which the priority was drawn
    std::int64_t priority = 0;
  };
  static constexpr std::size_t most_places = 2048;

  /// Null if there is no room for another.
  Place* find_place(TaskId task, std::uint64_t pc);
  Place& draw_place();
  std::int64_t& priority(TaskId task);
  bool heeds_yield(EventKind kind);

  Random random_{0};
  std::uint64_t round_ = 0;
  std::int64_t lowest_ = 0;
  std::uint32_t patience_ = 0;
  std::uint32_t ignored_ = 0;
  std::vector<Place> places_;
  std::vector<TaskId> tasks_;                           // that have places
  std::array<std::uint16_t, 2 * most_places> slots_{};  // a hash table of indexes, from 1
  std::array<Rank, task_limit> ranks_;
};

}  // namespace hindsight
