// B+ trees and B-link trees: Patel's dissertation, section 3.2. Nodes split and never merge.
#pragma once

#include <algorithm>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "common/arena.hpp"
#include "common/graph.hpp"
#include "common/scans.hpp"
#include "common/settings.hpp"
#include "single_copy/nodes/key_array.hpp"

namespace hindsight::structures {

struct BTreeNode {
  int level = 0;  ///< 0 for a leaf. Only the root's changes.
  Keys range;
  std::vector<Key> keys;             ///< A leaf's contents, or an inner node's separators.
  std::vector<BTreeNode*> children;  ///< children[i] serves keys[i - 1] <= key < keys[i].
  BTreeNode* link = nullptr;         ///< In a B-link tree, serves the keys above the range.
  std::mutex mutex;
};

class BTreeNodes : public RootedNodes<BTreeNode> {
 public:
  /// What a parent must learn of a split.
  struct Split {
    int level = 0;
    Key separator = 0;
    Node* sibling = nullptr;
  };

  /// A leaf of one key cannot be split to make room.
  explicit BTreeNodes(const Config& config)
      : capacity_(read_capacity(config, 2)),
        splits_(config.counter("splits")),
        root_splits_(config.counter("root splits")) {}

  static bool in_range(const Node& node, Key key) { return node.range.contains(key); }

  static Node* find_next(const Node& node, Key key) {
    return node.level == 0 ? nullptr : *(node.children.begin() + rank(node, key));
  }

  std::optional<Outcome> decisive_op(const Request& request, Node& leaf) const {
    return apply_to_array(request, leaf.keys, capacity_);
  }

  static Key last_alike(const Node& leaf, Key /*key*/) { return leaf.range.high; }

  static void offer_contents(const Node& leaf, Key from, Collection& collection) {
    for (auto key = std::ranges::lower_bound(leaf.keys, from);
         key != leaf.keys.end() && !collection.is_done(); ++key)
      collection.offer(*key, 0);
  }

  /// An inner node overflows first and splits afterwards, so both halves have two children or more.
  [[nodiscard]] bool needs_upkeep(const Node& node) const {
    return node.level == 0 ? node.keys.size() >= capacity_ : node.keys.size() > capacity_;
  }

  /// Moves the upper half of the node, and of its range, to a new sibling.
  Split split(Node& node) {
    const auto half = std::ssize(node.keys) / 2;
    const auto middle = node.keys.begin() + half;
    const Key separator = *middle;
    Node& sibling = arena().make(node.level, node.range & Keys::from(separator));
    sibling.keys.assign(node.level == 0 ? middle : middle + 1, node.keys.end());
    node.keys.erase(middle, node.keys.end());
    if (node.level > 0) {
      sibling.children.assign(node.children.begin() + half + 1, node.children.end());
      node.children.erase(node.children.begin() + half + 1, node.children.end());
    }
    node.range = node.range & Keys::below(separator);
    splits_.add();
    return {node.level, separator, &sibling};
  }

  static void adopt(Node& parent, const Split& split) {
    const auto place = rank(parent, split.separator);
    parent.keys.insert(parent.keys.begin() + place, split.separator);
    parent.children.insert(parent.children.begin() + place + 1, split.sibling);
  }

  /// The root keeps its address. To split it, move everything to an only child and split that. The
  /// child needs no lock while the root's is held.
  Node& push_root_down() {
    Node& child = arena().make(root().level++, Keys::all(), std::exchange(root().keys, {}),
                               std::exchange(root().children, {}));
    root().children.push_back(&child);
    root_splits_.add();
    return child;
  }

  static Shape shape(const Node& node) {
    const std::vector<Key>& keys = checked_array(node.keys);
    if (node.level == 0) return {keys, {}};
    require(node.children.size() == keys.size() + 1, "a separator lacks a child", node.range.low);
    Shape shape;
    for (std::size_t i = 0; i < node.children.size(); ++i) {
      const Keys edgeset{i == 0 ? lowest_key : keys[i - 1],
                         i == keys.size() ? node.range.high : Keys::below(keys[i]).high};
      shape.edges.push_back({node.children[i], edgeset});
    }
    return shape;
  }

 private:
  static std::ptrdiff_t rank(const Node& node, Key key) {
    return std::upper_bound(node.keys.begin(), node.keys.end(), key) - node.keys.begin();
  }

  std::size_t capacity_;
  Counter splits_;
  Counter root_splits_;
};

/// The dissertation's figure 3.2. The separator in its grey box is the top of the range.
class BLinkNodes : public BTreeNodes {
 public:
  explicit BLinkNodes(const Config& config)
      : BTreeNodes(config), links_followed_(config.counter("links followed")) {}

  [[nodiscard]] Node* find_next(const Node& node, Key key) const {
    if (key <= node.range.high) return BTreeNodes::find_next(node, key);
    links_followed_.add();
    return node.link;
  }

  /// The half-split.
  Split split(Node& node) {
    const Split split = BTreeNodes::split(node);
    split.sibling->link = std::exchange(node.link, split.sibling);
    return split;
  }

  static Shape shape(const Node& node) {
    require(node.link != nullptr || node.range.high == highest_key,
            "a node has no link to the keys above its range", node.range.high);
    Shape shape = BTreeNodes::shape(node);
    shape.edges.push_back({node.link, Keys::above(node.range.high)});
    return shape;
  }

 private:
  Counter links_followed_;
};

}  // namespace hindsight::structures
