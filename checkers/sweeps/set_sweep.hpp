// Decides a key whose finished operations all report presence, in O(n log n) at worst.
//
// A write that changed presence is a flip, and a pending write is a flip that need not happen. All
// else observes present or absent. An order is legal if its flips alternate and each observation
// sees its state. The sweep visits the deadlines in order, and flips only when the operation that
// is due would otherwise be missed. It then takes the open flip that fits with the earliest
// deadline. If a legal order exists, one exists that makes the same choices:
//
//  - A flip that no deadline forces yet can wait for the next deadline, along with all that follows
//    it. Each of them is still open then, and the order among them is the same.
//  - Two open flips in one direction can trade places. Taking the earlier deadline now leaves the
//    other one free wherever the first could have gone.
//  - An observation that was open during a flip has seen both states, so nothing more can help it.
#pragma once

#include <array>
#include <cstdint>

#include "checkers/base/huge_pages.hpp"
#include "checkers/history/key_history.hpp"
#include "checkers/history/limits.hpp"
#include "checkers/sweeps/open_queue.hpp"

namespace hindsight {

/// Reusable, so that short histories allocate nothing.
class SetSweep {
 public:
  /// Exact unless the key is `beyond_presence`. Then it judges presence alone, and takes a write
  /// that may have changed nothing as pending: a violation is real, but a pass proves nothing.
  KeyVerdict check(const KeyHistory& key, WriteOrder* order);

 private:
  struct Event {
    Time call;
    Time deadline;
    std::uint32_t number;
    bool present;   // what it observes, or leaves behind
    bool unplaced;  // a flip that has not happened yet
    bool flips;
  };

  void load(const KeyHistory& key);

  ScratchVector<Event> events_;  // by deadline
  ScratchVector<Event> optional_;
  TimeSorter<Event> sorter_;
  std::array<OpenQueue, 2> flips_to_;  // absent, present
};

}  // namespace hindsight
