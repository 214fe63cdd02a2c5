// Runs each thread to its end, in some order, but for a few planned pauses.
#pragma once

#include <boost/container/static_vector.hpp>
#include <cstdint>
#include <vector>

#include "harness/controlled/strategies/client_strategy.hpp"

namespace hindsight {

/// Just before that visit of `task`, `rival` takes over, and `task` goes behind all the others.
struct Pause {
  TaskId task = 0;
  TaskId rival = 0;
  std::uint32_t visit = 0;   ///< See Choice::visits.
  bool is_ordinary = false;  ///< It is a step only in a round with RoundConfig::plain_accesses.
};

/// Few known bugs need more, and each multiplies the schedules.
inline constexpr std::size_t most_pauses = 3;

struct PausePlan {
  std::uint64_t seed = 0;    ///< Decides the order of the threads, and all that is left to chance.
  bool is_reversed = false;  ///< That order.
  TaskId leader = no_task;   ///< It goes first all the same.
  boost::container::static_vector<Pause, most_pauses> pauses;
};

class Pauser final : public ClientStrategy {
 public:
  /// A thread that seems to spin gives way once its call has taken more visits than its `patience`,
  /// which is by task.
  void start_round(const PausePlan& plan, std::uint64_t walk_seed,
                   std::span<const std::uint64_t> patience);

 private:
  TaskId choose_client(const Choice& choice) override;
  [[nodiscard]] std::uint64_t patience_of(TaskId task) const;
  [[nodiscard]] std::int64_t rank_of(TaskId task) const;
  void set_rank(TaskId task, std::int64_t rank);
  [[nodiscard]] const Pause* next_pause_of(TaskId task) const;
  /// Whether the current task stops here.
  bool gives_way(const Choice& choice);

  PausePlan plan_;
  std::span<const std::uint64_t> patience_by_task_;
  Random random_{0};
  std::size_t paused_ = 0;
  std::vector<std::pair<TaskId, std::int64_t>> ranks_;  // those that have changed
  std::int64_t changes_ = 0;
  TaskId last_ = no_task;
  /// In half the rounds, a thread that waits for a lock takes over as soon as that is free.
  bool is_eager_ = false;
  TaskId waiter_ = no_task;
};

}  // namespace hindsight
