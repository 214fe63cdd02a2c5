// The search of Wing and Gong ("Testing and Verifying Concurrent Objects"), with the memoisation
// of Lowe ("Testing for Linearizability"). Exact for any model, and exponential at worst.
//
// An operation is open from its call to its return, which is its deadline. The search visits the
// deadlines in order, and places open writes until the operation that is due has been placed. An
// open operation is owed, spent, or optional: free to be placed by its deadline, or to lapse.
// Pending writes are optional from the start. Each shortcut keeps some legal order, if there is
// one:
//
//  - Nothing is placed before a deadline calls for it. The others are still open afterwards, so any
//    order that would have placed them now can place them then.
//  - An operation that only observes is placed as soon as it is open and legal. Moving it there
//    from later in a legal order changes no state, and all that must precede it is placed.
//  - A write that would change nothing now becomes optional. If it lapses, it happened here. It is
//    not spent, since it may be needed later, where it does change something.
//  - So do writes that lead to the model's blank state and stay there, when the next write hides
//    them. Any number of them can go just before that write.
//  - Of interchangeable writes, the one with the earlier deadline goes first, unless it is optional
//    and the other is owed. Trading the two in a legal order moves the other later, but still
//    within its own interval; and if the earlier one lapsed, the other can lapse instead.
//  - A configuration is dropped if another one covers it: see configuration_set.hpp. In particular,
//    of two that differ only in the pending writes used, the one that used a subset is kept.
//
// Two walks over the same moves take turns, and the first to end decides.
#pragma once

#include <cstdint>

#include "checkers/history/limits.hpp"
#include "checkers/search/depth_first.hpp"
#include "checkers/search/frontier.hpp"

namespace hindsight {

/// Reusable, so that short searches allocate nothing. Not thread-safe.
/// After a pass, each search sets `*order` if that is not null.
class WingGong {
 public:
  KeyVerdict search(Problem& problem, const CheckLimits& limits, WriteOrder* order);

  /// Gives up, with `Limit::steps`, unless the answer needs little backtracking.
  KeyVerdict search_briefly(Problem& problem, const CheckLimits& limits, WriteOrder* order);

 private:
  /// Runs `walk` for about `steps` more steps. The verdict is `unknown` with no limit if it can go
  /// on.
  template <class Walk>
  KeyVerdict take_turn(Walk& walk, std::uint64_t steps, const CheckLimits& limits,
                       WriteOrder* order);
  void start(Problem& problem);
  Limit poll(const CheckLimits& limits);

  Problem* problem_ = nullptr;
  Agenda agenda_;
  DepthFirst depth_first_;
  Frontier frontier_;
  bool has_frontier_ = false;
};

}  // namespace hindsight
