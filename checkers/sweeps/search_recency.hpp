// Decides a key with blind puts of distinct values, blind erases and gets, in O(n log n).
//
// Patel, Krishna, Shasha and Wies ("Verifying Concurrent Multicopy Search Structures") call a
// search recent if it returns the copy that was current when it began, or a later one. A history
// does not show the order of the writes, so this decides whether some order makes every search
// recent.
//
// A put and the gets of its value form a copy, and stand together in any legal order. With `first`
// the earliest return among them and `last` the latest call, the copy is current at least from
// `first` to `last`, and need be current no longer, since no result depends on it.
//
//  - If first < last, that span is a zone, and nothing else can happen strictly inside it. So zones
//    must not overlap, and every other interval loses the ends that it has inside zones.
//  - Otherwise the copy is brief: it can happen in one instant anywhere from `last` to `first`.
//
// What is left is to give each miss, a get of null, a moment after an erase with no copy between.
// A copy can only harm a miss, and does no harm just before an erase or another copy, so it takes
// the first such chance or else waits for its deadline. An erase helps more the later it comes, so
// it waits for its own deadline or that of an unmet miss. Open erases can trade places, so the miss
// takes the one with the earliest deadline. At equal times copies go first, so that an erase can
// cover them; then erases, so that no miss spends another; then misses; and then a zone starts.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "checkers/base/huge_pages.hpp"
#include "checkers/history/atom_index.hpp"
#include "checkers/history/key_history.hpp"
#include "checkers/history/limits.hpp"
#include "checkers/sweeps/open_queue.hpp"

namespace hindsight {

/// Reusable, so that short histories allocate nothing.
class SearchRecency {
 public:
  /// Empty if a value is written twice. Exact unless the key is `beyond_recency`. Then it takes
  /// every write as blind and skips the other tests: a violation is real, but a pass proves
  /// nothing.
  std::optional<KeyVerdict> check(const KeyHistory& key, WriteOrder* order);

 private:
  enum class Role : std::uint8_t { brief_copy, erase, miss, zone };

  /// For a zone, `call` is its end and `deadline` its start.
  struct Event {
    Time call = 0;
    Time deadline = 0;
    std::uint32_t number = 0;
    Role role{};
    bool placed = false;
  };

  struct Copy {
    Time put_call = earliest_time;
    Time first = latest_time;
    Time last = earliest_time;
    std::uint32_t put = AtomIndex::none;
    std::uint32_t get = AtomIndex::none;
    bool optional = false;
  };

  /// False if a value is written twice.
  bool group(const KeyHistory& key);
  // Each of these gives the operation at which it finds a violation.
  std::optional<std::uint32_t> find_zones();
  std::optional<std::uint32_t> keep_out_of_zones();
  std::optional<std::uint32_t> sweep(bool present, WriteOrder* order);

  /// The zone that has `time` strictly inside it, or null.
  const Event* zone_around(Time time);
  /// Removes the head with the earliest deadline, from the first list that has it. Null at the end.
  static Event* take_earliest(std::span<std::span<Event>> lists);

  AtomIndex values_;
  ScratchVector<Copy> copies_;  // by value; the first is the initial one, or unused
  ScratchVector<Event> brief_copies_;
  ScratchVector<Event> erases_;
  ScratchVector<Event> misses_;
  ScratchVector<Event> zones_;
  std::size_t zone_cursor_ = 0;
  TimeSorter<Event> sorter_;
  OpenQueue open_erases_;
};

}  // namespace hindsight
