// The turns that tasks take in fair mode, where no strategy chooses.
#pragma once

#include <algorithm>
#include <cstdint>

#include "harness/controlled/scheduler/virtual_world.hpp"

namespace hindsight {

/// Their lengths are random, so that two tasks cannot keep undoing each other's work in lockstep.
class FairTurns {
 public:
  void start_round(std::uint64_t seed) {
    random_ = Random(seed, 2);
    without_progress_ = 0;
    start_long_turn();
  }

  /// For a task that is alone, and so has no one to be fair to.
  void start_long_turn() { set_length(20'000); }
  void set_length(std::uint32_t steps) {
    length_ = left_ = steps;
    was_cut_ = false;
  }

  /// Leaves no more than a short turn, which then takes as long as one that ends in a yield.
  void cut_short() {
    if (left_ <= short_turn) return;
    length_ -= left_ - short_turn;
    left_ = short_turn;
    was_cut_ = true;
  }

  /// Counts a step. True if the turn is over.
  bool take_step() { return --left_ == 0; }
  /// Whether the next step leaves the turn going.
  [[nodiscard]] bool has_steps_left() const { return left_ > 1; }

  /// Counts the turn, and returns how long it would have taken on a slow machine.
  Instant end_turn() {
    constexpr Instant step_time = 25;
    constexpr Instant yield_time = 10 * VirtualWorld::microsecond;
    ++without_progress_;
    const bool ended_early = was_cut_ || left_ > 0;
    return (length_ - std::min(left_, length_)) * step_time + (ended_early ? yield_time : 0);
  }

  /// Short turns settle a livelock quickly. Long ones let slow work run at nearly its own speed.
  void start_turn(bool is_alone) {
    set_length(random_.between(1U, without_progress_ < 4096 && !is_alone ? short_turn : 32768U));
  }

  /// Turns since an operation last returned.
  [[nodiscard]] std::uint64_t without_progress() const { return without_progress_; }
  void note_progress() { without_progress_ = 0; }

 private:
  static constexpr std::uint32_t short_turn = 64;

  Random random_{0};
  std::uint32_t length_ = 0;
  std::uint32_t left_ = 0;
  bool was_cut_ = false;
  std::uint64_t without_progress_ = 0;
};

}  // namespace hindsight
