// Whether distinct values left a collection in the right order, in O(n log n). The rules are those
// of "Efficient Decrease-and-Conquer Linearizability Monitoring".
#pragma once

#include <memory>
#include <optional>

#include "checkers/collections/lives.hpp"

namespace hindsight {

/// Reusable, so that short histories allocate nothing. Each rule gives an operation that returned a
/// value out of its turn, if there is one.
class OrderRules {
 public:
  OrderRules();
  ~OrderRules();
  OrderRules(const OrderRules&) = delete;
  OrderRules& operator=(const OrderRules&) = delete;

  /// The values can be deleted one by one, where no remaining value was added wholly before that
  /// one was, or was seen or removed wholly before it was.
  std::optional<std::uint32_t> oldest_first(const Lives& lives);

  /// The values can be deleted one by one, where each operation on that one has an instant at which
  /// no other remaining value is surely present.
  std::optional<std::uint32_t> newest_first(const Lives& lives);

  /// Each removal and sighting has an instant at which no better value is surely present.
  std::optional<std::uint32_t> best_first(const Lives& lives, const AtomTable& atoms,
                                          bool least_is_best);

 private:
  class Queue;
  class Stack;
  class PriorityQueue;

  std::unique_ptr<Queue> queue_;
  std::unique_ptr<Stack> stack_;
  std::unique_ptr<PriorityQueue> priority_queue_;
};

}  // namespace hindsight
