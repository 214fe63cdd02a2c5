// Maintenance operations. Each knows both the locks and one kind of node, and leaves the set of
// keys unchanged: the third category in section 4.2 of "Compositional Verification of Concurrent C
// Programs with Search Structure Templates". Whenever one holds two locks, it took the parent's
// first.
#pragma once

#include <mutex>
#include <optional>
#include <utility>

#include "single_copy/coupling.hpp"
#include "single_copy/nodes/bst.hpp"
#include "single_copy/nodes/btree.hpp"
#include "single_copy/nodes/hash.hpp"

namespace hindsight::structures {

/// Lock coupling in a search tree: the paper's pushdown_left.
struct RotateToLeaf : HandOverHand {
  static void prepare_removal(RotatingBstNodes& nodes, Window<BstNode>& window, Key key) {
    BstNode& node = *window.current.node;
    if (node.key != key || window.parent.node == nullptr) return;
    while (BstNode* child = RotatingBstNodes::any_child(node)) {
      std::unique_lock lock(child->mutex);
      nodes.rotate(*window.parent.node, node, *child);
      window.parent = {child, std::move(lock)};
    }
  }
};

/// Giving up in a search tree: unlinks a vacant leaf, and each ancestor that thereby becomes one.
struct PruneVacantLeaves {
  template <class Tree>
  static void run(Tree& tree, Key key) {
    BstNode* node = tree.traverse(key).node;
    for (; node->parent != nullptr; node = node->parent) {
      const std::lock_guard parent_lock(node->parent->mutex);
      const std::lock_guard lock(node->mutex);
      if (!tree.nodes().needs_upkeep(*node)) return;
      tree.nodes().prune(*node);
    }
  }
};

/// Giving up in a B+ tree. There are no links, so a node splits under its parent's lock.
struct SplitUnderParent {
  template <class Tree>
  static void run(Tree& tree, Key key) {
    auto& nodes = tree.nodes();
    for (int level = 0;; ++level) {
      const Locked<BTreeNode> above =
          tree.traverse(key, [&](const BTreeNode& node) { return node.level <= level + 1; });
      BTreeNode& parent = *above.node;
      if (parent.level == level) {  // There is no level above: this is the root.
        if (nodes.needs_upkeep(parent)) nodes.adopt(parent, nodes.split(nodes.push_root_down()));
        return;
      }
      BTreeNode& child = *nodes.find_next(parent, key);
      const std::lock_guard lock(child.mutex);
      if (!nodes.needs_upkeep(child)) return;
      nodes.adopt(parent, nodes.split(child));
      if (!nodes.needs_upkeep(parent)) return;
    }
  }
};

/// Links in a B-link tree: Patel's dissertation, figure 3.2. No lock is held between the two steps.
struct SplitInTwoSteps {
  template <class Tree>
  static void run(Tree& tree, Key key) {
    std::optional<BTreeNodes::Split> split = half_split(tree, tree.traverse(key));
    while (split) split = half_split(tree, complete_split(tree, *split));
  }

  /// Gives the split that is left to complete, if any.
  template <class Tree>
  static std::optional<BTreeNodes::Split> half_split(Tree& tree, Locked<BTreeNode> at) {
    auto& nodes = tree.nodes();
    if (!nodes.needs_upkeep(*at.node)) return std::nullopt;
    if (at.node != &nodes.root()) return nodes.split(*at.node);
    nodes.adopt(nodes.root(), nodes.split(nodes.push_root_down()));
    return std::nullopt;
  }

  /// Gives the parent, which may now need splitting too. It is found afresh, since it may have
  /// split.
  template <class Tree>
  static Locked<BTreeNode> complete_split(Tree& tree, const BTreeNodes::Split& split) {
    Locked<BTreeNode> parent = tree.traverse(split.separator, [&](const BTreeNode& node) {
      return node.level == split.level + 1 && BTreeNodes::in_range(node, split.separator);
    });
    tree.nodes().adopt(*parent.node, split);
    return parent;
  }
};

/// Giving up in a hash table: a full bucket is replaced, and its range becomes empty.
struct ReplaceBucket {
  template <class Table>
  static void run(Table& table, Key key) {
    const Locked<HashNode> entry = table.traverse(key, HashNodes::is_entry);
    HashNode& bucket = *entry.node->next.front();
    const std::lock_guard lock(bucket.mutex);
    if (!HashNodes::needs_upkeep(bucket)) return;
    HashNode& larger = table.nodes().larger_bucket(bucket);
    HashNodes::move_keys(bucket, larger);
    entry.node->next = {&larger};
    bucket.range = Keys::none();
  }
};

/// Links in a hash table: Patel's dissertation, section 3.3.
struct LinkBucket {
  template <class Table>
  static void run(Table& table, Key key) {
    Locked<HashNode> bucket = table.traverse(key);
    if (!HashNodes::needs_upkeep(*bucket.node)) return;
    HashNode& larger = table.nodes().larger_bucket(*bucket.node);
    HashNodes::move_keys(*bucket.node, larger);
    bucket.node->next = {&larger};
    bucket.lock.unlock();
    advance_entry(table, key);
  }

  /// Moves the array entry along one link. Every new link is followed by one such step, so there is
  /// always a link to move along, and the entry never goes back.
  template <class Table>
  static void advance_entry(Table& table, Key key) {
    const Locked<HashNode> entry = table.traverse(key, HashNodes::is_entry);
    HashNode& bucket = *entry.node->next.front();
    const std::lock_guard lock(bucket.mutex);
    entry.node->next = bucket.next;
  }
};

}  // namespace hindsight::structures
