// The ways in which threads have been seen to affect each other. A *pair* is the place of a write
// and the place of the next access that conflicts with it, if that is by another thread. A round
// that shows a new pair has interleaved some code in a new way, even if all its lines had run
// before.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <unordered_set>

#include "harness/common/protocol/events.hpp"

namespace hindsight {

class PairLog {
 public:
  /// Takes one round's events, and returns whether they have a pair that no earlier round had.
  bool add_round(std::span<const Event> events);

 private:
  struct Write {
    std::uint64_t round = 0;  // 0 once another thread has followed it
    Footprint footprint;
    std::uint64_t pc = 0;
    TaskId task = 0;
  };

  std::uint64_t round_ = 0;
  /// By a hash of the address. A collision only hides a pair for one round.
  std::array<Write, 2048> last_writes_;
  Write unused_;
  std::unordered_set<std::uint64_t> pairs_;   // their hashes
  std::array<std::uint64_t, 1024> recent_{};  // some of those, which are quicker to find
};

}  // namespace hindsight
