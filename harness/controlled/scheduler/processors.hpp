// Which processor a controlled thread believes that it is on.
#pragma once

#include <sched.h>

#include <cstdint>

#include "harness/controlled/scheduler/task.hpp"

namespace hindsight {

/// The numbers are those of real processors, since structures size their tables by the real count.
/// A thread uses only the two lowest that its affinity allows. That is enough for threads to share
/// a processor or not, and lets a failure from a large machine recur on a small one.
///
/// The instance's seed decides whether threads are spread out, crowd on one processor, or migrate.
class Processors {
 public:
  /// Reads the affinity that the worker was started with.
  void start();
  void start_round(std::uint64_t seed);

  /// Whether the set has a processor that this machine has.
  [[nodiscard]] bool exist(const cpu_set_t& set) const;
  [[nodiscard]] cpu_set_t affinity_of(const Task& task) const;

  /// The task may have migrated since it last asked.
  int processor_of(Task& task);

  /// Changes whenever an answer might have.
  [[nodiscard]] std::uint64_t uses() const { return uses_; }

 private:
  enum class Policy : std::uint8_t { spread, crowd, migrate };

  cpu_set_t present_{};
  cpu_set_t default_affinity_{};
  Policy policy_ = Policy::spread;
  std::uint64_t seed_ = 0;
  std::uint64_t uses_ = 0;
};

}  // namespace hindsight
