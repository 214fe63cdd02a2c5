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
  std::uint64_t events_seen_ = 0;  // they are numbered from 1, across rounds
  /// The number of a write, or 0 once another thread has followed it. By a hash of the address, so
  /// a collision hides a pair for one round.
  std::array<std::uint64_t, 2048> last_writes_{};
  std::unordered_set<std::uint64_t> pairs_;   // their hashes
  std::array<std::uint64_t, 1024> recent_{};  // some of those, which are quicker to find
};

}  // namespace hindsight
