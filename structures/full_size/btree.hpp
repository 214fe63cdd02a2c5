// A B+ tree whose searches hold one lock at a time. A search notes a child's version under the
// parent's lock, and starts again if the child has another by the time it is locked. A write splits
// any full node on its way down, so a parent has room for a separator. Nodes never merge.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "common/arena.hpp"
#include "common/invariants.hpp"
#include "common/keys.hpp"
#include "common/request.hpp"
#include "full_size/sizes.hpp"

namespace hindsight::structures {

struct VersionedNode {
  bool leaf = false;                     ///< Never changes.
  std::vector<Key> keys;                 ///< In an inner node, keys[i] starts children[i + 1].
  std::vector<Value> values;             ///< In a leaf.
  std::vector<VersionedNode*> children;  ///< In an inner node.
  /// Changes whenever the node gives away a part of its range, under its own and its parent's lock.
  std::atomic<std::uint64_t> version{0};
  std::mutex mutex;

  [[nodiscard]] std::size_t entries() const { return leaf ? keys.size() : children.size(); }

  [[nodiscard]] std::ptrdiff_t branch(Key key) const {
    return std::upper_bound(keys.begin(), keys.end(), key) - keys.begin();
  }

  [[nodiscard]] VersionedNode* child(Key key) const { return children.begin()[branch(key)]; }
};

/// Each split moves the upper half of `node` to the empty `sibling`, and returns the separator.
struct SplitsInHalf {
  static Key split_leaf(VersionedNode& node, VersionedNode& sibling) {
    const std::size_t kept = node.entries() / 2;
    move_tail(node.keys, kept, sibling.keys);
    move_tail(node.values, kept, sibling.values);
    ++node.version;
    return sibling.keys.front();
  }

  static Key split_inner(VersionedNode& node, VersionedNode& sibling) {
    const Key separator = share_children(node, sibling);
    ++node.version;
    return separator;
  }

 protected:
  static Key share_children(VersionedNode& node, VersionedNode& sibling) {
    const std::size_t kept = node.entries() / 2;
    move_tail(node.children, kept, sibling.children);
    move_tail(node.keys, kept, sibling.keys);
    const Key separator = node.keys.back();
    node.keys.pop_back();
    return separator;
  }

 private:
  template <class T>
  static void move_tail(std::vector<T>& from, std::size_t kept, std::vector<T>& to) {
    to.assign(from.begin() + static_cast<std::ptrdiff_t>(kept), from.end());
    from.resize(kept);
  }
};

template <class Splits = SplitsInHalf>
class VersionedBTree {
 public:
  explicit VersionedBTree(const Config& config)
      : fanout_(read_size(config, 64, 4)),
        leaf_splits_(config.counter("leaf splits")),
        inner_splits_(config.counter("inner splits")),
        restarts_(config.counter("restarts")) {
    anchor_.children = {&arena_.make(/*leaf=*/true)};
  }

  Outcome apply(const Request& request) {
    for (;;) {
      if (const std::optional<Outcome> outcome = descend(request)) return *outcome;
    }
  }

  [[nodiscard]] std::string validate() const {
    return first_problem([&] { check(*anchor_.children.front(), Keys::all()); });
  }

 private:
  using Node = VersionedNode;

  /// Gives nothing if the search must start again.
  std::optional<Outcome> descend(const Request& request) {
    const bool may_add = request.after(std::nullopt).has_value();
    Node* parent = nullptr;
    Node* node = &anchor_;
    std::uint64_t version = 0;
    for (;;) {
      std::unique_lock lock(node->mutex);
      if (node->version != version) {
        restarts_.add();
        return std::nullopt;
      }
      if (may_add && parent != nullptr && full(*node)) {
        lock.unlock();
        split(*parent, *node, request.key);
        return std::nullopt;
      }
      if (node->leaf) return apply_in_leaf(request, *node);
      parent = node;
      node = parent->child(request.key);
      version = node->version;
    }
  }

  static Outcome apply_in_leaf(const Request& request, Node& leaf) {
    const auto key = std::lower_bound(leaf.keys.begin(), leaf.keys.end(), request.key);
    const auto value = leaf.values.begin() + (key - leaf.keys.begin());
    std::optional<Value> before;
    if (key != leaf.keys.end() && *key == request.key) before = *value;
    const std::optional<Value> after = request.after(before);
    if (after == before) return {before};
    if (!after) {
      leaf.keys.erase(key);
      leaf.values.erase(value);
    } else if (!before) {
      leaf.keys.insert(key, request.key);
      leaf.values.insert(value, *after);
    } else {
      *value = *after;
    }
    return {before};
  }

  /// Does nothing if either node has changed so that the split is needless or does not fit.
  void split(Node& parent, Node& node, Key key) {
    const std::lock_guard parent_lock(parent.mutex);
    if (parent.child(key) != &node || full(parent)) return;
    const std::lock_guard node_lock(node.mutex);
    if (!full(node)) return;

    Node& sibling = arena_.make(node.leaf);
    const Key separator =
        node.leaf ? Splits::split_leaf(node, sibling) : Splits::split_inner(node, sibling);
    (node.leaf ? leaf_splits_ : inner_splits_).add();

    Node& above = &parent == &anchor_ ? add_root() : parent;
    const std::ptrdiff_t branch = above.branch(key);
    above.keys.insert(above.keys.begin() + branch, separator);
    above.children.insert(above.children.begin() + branch + 1, &sibling);
  }

  /// The caller holds the anchor's lock, so nobody else reaches the new root yet.
  Node& add_root() {
    Node& root = arena_.make();
    root.children = anchor_.children;
    anchor_.children.front() = &root;
    return root;
  }

  [[nodiscard]] bool full(const Node& node) const { return node.entries() >= fanout_; }

  void check(const Node& node, Keys range) const {
    require(node.entries() <= fanout_, "a node is overfull", range.low);
    require(node.leaf ? node.values.size() == node.keys.size()
                      : node.children.size() == node.keys.size() + 1,
            "a node's keys do not match its entries", range.low);
    Keys unused = range;
    for (const Key key : node.keys) {
      require(unused.contains(key), "a key is out of order, or outside its node's range", key);
      unused = range & Keys::above(key);
    }
    for (std::size_t i = 0; i < node.children.size(); ++i) {
      const Keys from = i == 0 ? range : Keys::from(node.keys[i - 1]);
      const Keys below = i == node.keys.size() ? range : Keys::below(node.keys[i]);
      check(*node.children[i], from & below);
    }
  }

  std::size_t fanout_;  ///< The most keys in a leaf, and the most children of an inner node.
  Counter leaf_splits_;
  Counter inner_splits_;
  Counter restarts_;
  Arena<Node> arena_;
  Node anchor_;  ///< Its only child is the root.
};

}  // namespace hindsight::structures
