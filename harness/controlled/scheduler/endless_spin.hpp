// Tells a loop that waits for ever from slow work, even if the loop counts its tries and so never
// repeats a state, as livelock.hpp would need.
//
// Finite work moves on to other code or other memory. So we sample the step that ends each fair
// turn, and add up the virtual time since one was at a new place or address. Code that reads the
// clock may have a deadline of any length, and is left to the watchdog.
#pragma once

#include <cstdint>
#include <unordered_set>

#include "harness/common/protocol/events.hpp"
#include "harness/controlled/scheduler/virtual_world.hpp"

namespace hindsight {

class EndlessSpin {
 public:
  /// An operation has returned. Call it uncontrolled, as `note_turn`.
  void forget() {
    if (!seen_.empty()) *this = {};
  }
  void note_clock_use() { stale_time_ = 0; }

  void note_turn(const Event& step, Instant duration) {
    const bool is_new = seen_.insert(Random(step.pc).next() + step.address).second;
    stale_time_ = is_new ? 0 : stale_time_ + duration;
  }

  [[nodiscard]] bool is_certain() const { return stale_time_ > longest_spin; }

 private:
  /// 80 million steps, or 200,000 yields. A bounded spin is shorter by orders of magnitude.
  static constexpr Instant longest_spin = 2 * VirtualWorld::second;

  std::unordered_set<std::uint64_t> seen_;
  Instant stale_time_ = 0;
};

}  // namespace hindsight
