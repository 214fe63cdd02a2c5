// An LSM tree that grows into a DAG: "Verifying Concurrent Multicopy Search Structures",
// section 7.2.
//
// The paper allows such graphs but its compaction never builds one. Ours borrows the B-link tree's
// complete-split: a node takes over an edge from its child. The child keeps its edge as a link, for
// searches already on their way. So the grandchild has two predecessors, yet each key has one path.
#pragma once

#include <mutex>

#include "multicopy/lsm_nodes.hpp"
#include "multicopy/multicopy.hpp"

namespace hindsight::structures {

class LsmDagNodes : public LsmTreeNodes {
 public:
  explicit LsmDagNodes(const Config& config)
      : LsmTreeNodes(config), shortcuts_(config.counter("shortcuts")) {}

  /// A successor of `child` that takes the top of what `node` sends there, but not all of it.
  static Node* choose_shortcut(const Node& node, const Node& child) {
    const Keys sent = node.edgeset_to(child);
    for (const auto& [target, onward] : child.edges) {
      const bool takes_top = sent.low < onward.low && onward.contains(sent.high);
      if (takes_top && node.edgeset_to(*target).empty()) return target;
    }
    return nullptr;
  }

  /// Empties `child` of the keys that will bypass it. One left behind would be the paper's
  /// figure 11.
  void hand_over(Node& child, Node& grandchild) const { merge_contents(child, grandchild); }

  void add_shortcut(Node& node, const Node& child, Node& grandchild) const {
    const Keys bypassing = node.edgeset_to(child) & child.edgeset_to(grandchild);
    for (Node::Edge& edge : node.edges) {
      if (edge.target == &child) edge.edgeset = edge.edgeset & Keys::below(bypassing.low);
    }
    node.edges.push_back({&grandchild, bypassing});
    shortcuts_.add();
  }

 private:
  Counter shortcuts_;
};

struct MergeDownAndShortcut {
  template <class Nodes>
  static LsmNode* step(Nodes& nodes, LsmNode& node) {
    LsmNode* child = MergeDown::step(nodes, node);
    if (child == nullptr) return nullptr;
    const std::lock_guard lock(node.mutex);
    const std::lock_guard child_lock(child->mutex);
    LsmNode* grandchild = nodes.choose_shortcut(node, *child);
    if (grandchild == nullptr) return child;
    const std::lock_guard grandchild_lock(grandchild->mutex);
    nodes.hand_over(*child, *grandchild);
    nodes.add_shortcut(node, *child, *grandchild);
    return child;
  }
};

}  // namespace hindsight::structures
