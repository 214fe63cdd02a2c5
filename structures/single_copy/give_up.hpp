// The give-up template: figure 4 of "Compositional Verification of Concurrent C Programs with
// Search Structure Templates".
//
// A thread holds no lock between two nodes. Each node stores its `range`, which the node
// implementation's `in_range` tests, and a thread that arrives too late starts again from the root.
#pragma once

#include <mutex>
#include <utility>
#include <vector>

#include "single_copy/one_lock_at_a_time.hpp"

namespace hindsight::structures {

class GiveUpTraversal {
 public:
  explicit GiveUpTraversal(const Config& config) : give_ups_(config.counter("give-ups")) {}

  template <class Nodes, class Stops>
  Locked<typename Nodes::Node> traverse(Nodes& nodes, Key key, Stops stops) const {
    for (auto* node = &nodes.root();;) {
      std::unique_lock lock(node->mutex);
      if (!nodes.in_range(*node, key)) {
        give_ups_.add();
        node = &nodes.root();
        continue;
      }
      auto* next = stops(*node) ? nullptr : nodes.find_next(*node, key);
      if (next == nullptr) return {node, std::move(lock)};
      node = next;
    }
  }

  /// A thread trusts a range in place of the inset. One too wide gives a key two homes, and one too
  /// narrow makes its search give up for ever.
  template <class Nodes>
  static void check(Nodes& nodes, const Graph& graph) {
    nodes.arena().for_each([&](const auto& node) {
      const std::vector<Keys>& inset = graph.inset(&node);
      if (inset.empty()) {
        require(node.range.empty(), "keysets overlap: an unlinked node has a range",
                node.range.low);
      } else {
        require(inset.size() == 1 && inset.front() == node.range, "a node's range is not its inset",
                inset.front().low);
      }
    });
  }

 private:
  Counter give_ups_;
};

template <class Nodes, class Upkeep>
using GiveUp = OneLockAtATime<Nodes, GiveUpTraversal, Upkeep>;

}  // namespace hindsight::structures
