// The `exhaustive` scheduler, after "Iterative Context Bounding for Systematic Testing of
// Multithreaded Programs".
//
// A preemption is a switch away from a thread that could have gone on. Each bound, from 0 up, is a
// depth-first search that keeps only the current path. It passes through the schedules of the lower
// bounds again, which costs little and keeps memory flat; `was_new` tells those apart.
//
// A thread that yields must give way, at no cost, until every other runnable one has had a step.
// That keeps the search finite, and leaves out schedules in which a spin goes on for longer.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "harness/controlled/strategies/strategy.hpp"

namespace hindsight {

class Exhaustive final : public Strategy {
 public:
  /// Prepares the first schedule of a scenario.
  void start(unsigned most_preemptions);

  TaskId choose(const Choice& choice) override;
  /// Any answer but 0 counts as a preemption.
  std::uint32_t pick(const Decision& decision, std::uint32_t options) override;

  /// Whether no earlier schedule was the same as the one that just ran.
  [[nodiscard]] bool was_new() const { return preemptions_ == bound_; }

  /// If the round did not offer the same choices as before, the event at which it first differed.
  [[nodiscard]] std::optional<std::size_t> divergence() const;

  /// Prepares the next schedule. False if there is none.
  bool advance();

  /// How many bounds, from 0 up, have been searched in full.
  [[nodiscard]] unsigned bounds_done() const { return bound_; }

 private:
  struct Branch {
    std::uint16_t taken;
    std::uint16_t options;
  };
  struct Times {
    std::uint64_t ran = 0;
    std::uint64_t yielded = 0;
  };

  void rewind();
  void list_options(const Choice& choice);
  std::size_t take_branch(std::size_t options);

  unsigned most_preemptions_ = 0;
  unsigned bound_ = 0;
  bool bound_was_reached_ = false;
  std::vector<Branch> path_;

  // Of the current round.
  std::size_t depth_ = 0;
  unsigned preemptions_ = 0;
  std::size_t events_ = 0;
  std::optional<std::size_t> divergence_;
  std::uint64_t round_start_ = 0;
  std::uint64_t now_ = 0;
  std::array<Times, task_limit> times_;
  std::vector<TaskId> options_;
};

}  // namespace hindsight
