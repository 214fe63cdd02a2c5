// TaggedNodes, with no seq_cst.
#pragma once

#include "skiplist/nodes.hpp"
#include "weak/orders.hpp"

namespace hindsight::structures {

template <class Orders>
class WeakTaggedNodes : public TaggedNodes {
 public:
  static Next<Node> find_next(std::size_t level, const Node& node) {
    const std::uintptr_t word = node.next[level].load(Orders::follow);
    return {std::bit_cast<Node*>(word & ~mark), (word & mark) != 0};
  }

  static bool mark_node(std::size_t level, Node& node) {
    std::atomic<std::uintptr_t>& next = node.next[level];
    for (std::uintptr_t word = next.load(relaxed); (word & mark) == 0;) {
      if (next.compare_exchange_weak(word, word | mark, Orders::mark, relaxed)) return true;
    }
    return false;
  }

  /// It may fail for no reason, and every caller then looks again.
  static bool change_next(std::size_t level, Node& node, Node* expected, Node* desired) {
    std::atomic<std::uintptr_t>& next = node.next[level];
    std::uintptr_t word = unmarked(expected);
    return next.compare_exchange_weak(word, unmarked(desired), Orders::publish, relaxed);
  }

 private:
  static constexpr auto relaxed = std::memory_order_relaxed;
};

}  // namespace hindsight::structures
