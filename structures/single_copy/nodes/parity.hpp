// Two sorted arrays, one for the even keys and one for the odd.
#pragma once

#include <mutex>
#include <vector>

#include "common/arena.hpp"
#include "common/graph.hpp"
#include "single_copy/nodes/key_array.hpp"

namespace hindsight::structures {

struct ArrayNode {
  std::mutex mutex;
  std::vector<Key> keys;
};

/// The root is only the graph's picture of find_node. No operation visits it.
class ParityNodes : public RootedNodes<ArrayNode> {
 public:
  explicit ParityNodes(const Config& /*config*/) {}

  [[nodiscard]] Node& find_node(Key key) const { return key % 2 == 0 ? even_ : odd_; }

  static Outcome decisive_op(const Request& request, Node& node) {
    return apply_to_array(request, node.keys);
  }

  [[nodiscard]] Shape shape(const Node& node) const {
    if (&node != &root()) return {checked_array(node.keys), {}};
    return {{}, {{&even_, Keys::congruent(0, 2)}, {&odd_, Keys::congruent(1, 2)}}};
  }

 private:
  Node& even_ = arena().make();
  Node& odd_ = arena().make();
};

}  // namespace hindsight::structures
