// Binary search trees: section 4 of "Compositional Verification of Concurrent C Programs with
// Search Structure Templates".
#pragma once

#include <mutex>
#include <optional>
#include <utility>

#include "common/arena.hpp"
#include "common/graph.hpp"
#include "common/request.hpp"
#include "common/scans.hpp"

namespace hindsight::structures {

struct BstNode {
  Key key = lowest_key;
  std::optional<Value>
      value;  ///< A node without one is vacant, and only routes. The root starts so.
  BstNode* left = nullptr;
  BstNode* right = nullptr;
  Keys range;                 ///< Kept only by RangedBstNodes.
  BstNode* parent = nullptr;  ///< Likewise. It never changes, so it may be read without the lock.
  std::mutex mutex;

  BstNode*& child_towards(Key other) { return other < key ? left : right; }
};

/// What the two trees share.
class BstNodes : public RootedNodes<BstNode> {
 public:
  explicit BstNodes(const Config& config) : unlinks_(config.counter("unlinks")) {}

  /// The paper's figure 7.
  static Node* find_next(Node& node, Key key) {
    return key == node.key ? nullptr : node.child_towards(key);
  }

  static Key last_alike(const Node& node, Key key) {
    return key == node.key ? key : (key < node.key ? node.key - 1 : highest_key);
  }

  static void offer_contents(const Node& node, Key key, Collection& collection) {
    if (node.key == key && node.value) collection.offer(key, *node.value);
  }

  static Shape shape(const Node& node) {
    Shape shape{.edges = {{node.left, Keys::below(node.key)}, {node.right, Keys::above(node.key)}}};
    if (node.value) shape.contents.push_back(node.key);
    return shape;
  }

 protected:
  /// Changes the node's value, or gives it a new leaf. A removal only leaves the node vacant.
  Outcome apply_at(const Request& request, Node& node) {
    if (node.key == request.key) return {std::exchange(node.value, request.after(node.value))};
    if (const std::optional<Value> value = request.after(std::nullopt)) {
      node.child_towards(request.key) = &arena().make(request.key, value);
    }
    return {};
  }

  void unlink_leaf(Node& parent, const Node& leaf) {
    parent.child_towards(leaf.key) = nullptr;
    unlinks_.add();
  }

 private:
  Counter unlinks_;
};

/// For lock coupling. A node must be rotated down to a leaf before its key is erased.
class RotatingBstNodes : public BstNodes {
 public:
  explicit RotatingBstNodes(const Config& config)
      : BstNodes(config), rotations_(config.counter("rotations")) {}

  Outcome decisive_op(const Request& request, Node* parent, Node& node) {
    const Outcome outcome = apply_at(request, node);
    if (!node.value && parent != nullptr) unlink_leaf(*parent, node);
    return outcome;
  }

  static Node* any_child(const Node& node) {
    return node.right != nullptr ? node.right : node.left;
  }

  /// `child` takes the place of `node`, and becomes its parent.
  void rotate(Node& parent, Node& node, Node& child) {
    node.child_towards(child.key) = std::exchange(child.child_towards(node.key), &node);
    parent.child_towards(node.key) = &child;
    rotations_.add();
  }

 private:
  Counter rotations_;
};

/// For giving up. The paper has no removal here. Ours leaves the node vacant, and maintenance
/// prunes vacant leaves. Nothing moves, so a range changes only once: to empty.
class RangedBstNodes : public BstNodes {
 public:
  using BstNodes::BstNodes;

  static bool in_range(const Node& node, Key key) { return node.range.contains(key); }

  std::optional<Outcome> decisive_op(const Request& request, Node& node) {
    const Outcome outcome = apply_at(request, node);
    if (Node* added = find_next(node, request.key)) {
      added->parent = &node;
      added->range =
          node.range & (added == node.left ? Keys::below(node.key) : Keys::above(node.key));
    }
    return outcome;
  }

  /// Whether it is a vacant leaf, and still in the tree.
  static bool needs_upkeep(const Node& node) {
    return !node.value && node.left == nullptr && node.right == nullptr && node.parent != nullptr &&
           !node.range.empty();
  }

  void prune(Node& leaf) {
    unlink_leaf(*leaf.parent, leaf);
    leaf.range = Keys::none();
  }
};

}  // namespace hindsight::structures
