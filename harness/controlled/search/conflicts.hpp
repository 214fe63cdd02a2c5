// Finds where the calls of a round met: the pauses that are worth trying, and the keys that a call
// concerns.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "harness/controlled/search/touch_index.hpp"
#include "harness/controlled/strategies/pauser.hpp"

namespace hindsight {

/// Turns a round into the pauses that would reverse its conflicts.
class PauseFinder {
 public:
  /// A task is paused before a touch that meets a later one of a rival's, or any of the rival's in
  /// `other_order`, which is another round of the scenario. Touches before `from` are left alone.
  ///
  /// A loop makes many touches at one place, so of those that meet the same places of the rival's,
  /// it takes the first, the last and a random one. The result has no pause twice.
  std::vector<Pause> find(std::span<const Touch> round, std::span<const Touch> other_order,
                          std::size_t from, Random& random);

 private:
  struct Group {
    std::uint64_t pair = 0;
    std::uint32_t count = 0;
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    std::uint32_t any = 0;
    TaskId rival = 0;
  };

  void index_rivals(std::span<const Touch> round, std::size_t start,
                    std::span<const Touch> other_order);
  void note(std::uint64_t pair, std::uint32_t position, TaskId rival, Random& random);

  TouchIndex index_;
  std::vector<Group> groups_;
  std::vector<std::uint16_t> slots_;  // a hash table of indexes into `groups_`, from 1
  std::vector<std::pair<TaskId, std::uint32_t>>
      rivals_;  // each with its last position in the round
};

/// For a round in which thread 0 read `keys` keys, made one call, and read them again. Gives each
/// key a number that is equal for keys whose reads met that call at the same pairs of places.
std::vector<std::uint64_t> meetings_of_keys(std::span<const Touch> round, std::size_t keys);

}  // namespace hindsight
