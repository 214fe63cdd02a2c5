// The link template: Patel's dissertation, figure 3.3.
//
// A thread holds no lock between two nodes. So whoever moves keys out of a node must leave a link
// edge that leads after them.
#pragma once

#include <mutex>
#include <utility>

#include "single_copy/one_lock_at_a_time.hpp"

namespace hindsight::structures {

struct LinkTraversal {
  explicit LinkTraversal(const Config& /*config*/) {}

  template <class Nodes, class Stops>
  static Locked<typename Nodes::Node> traverse(Nodes& nodes, Key key, Stops stops) {
    for (auto* node = &nodes.root();;) {
      std::unique_lock lock(node->mutex);
      auto* next = stops(*node) ? nullptr : nodes.find_next(*node, key);
      if (next == nullptr) return {node, std::move(lock)};
      node = next;
    }
  }
};

template <class Nodes, class Upkeep>
using Link = OneLockAtATime<Nodes, LinkTraversal, Upkeep>;

}  // namespace hindsight::structures
