// Node implementations for the multicopy template: "Verifying Concurrent Multicopy Search
// Structures", sections 2.2, 7.1 and 8. They differ in how a node gets its successors.
#pragma once

#include <algorithm>
#include <limits>
#include <mutex>
#include <vector>

#include "common/arena.hpp"
#include "common/graph.hpp"
#include "common/settings.hpp"
#include "multicopy/history_store.hpp"
#include "multicopy/merging.hpp"

namespace hindsight::structures {

struct LsmNode {
  struct Edge {
    LsmNode* target = nullptr;
    Keys edgeset;
  };

  std::size_t capacity = 0;  ///< Only the root is held to it. The others compact once past it.
  Copies copies;             ///< In upsert order in the root, and sorted by key below.
  std::vector<Edge> edges;
  std::mutex mutex;

  [[nodiscard]] Keys edgeset_to(const LsmNode& target) const {
    for (const Edge& edge : edges) {
      if (edge.target == &target) return edge.edgeset;
    }
    return Keys::none();
  }

  [[nodiscard]] std::ptrdiff_t count(const Keys& keys) const {
    return std::count_if(copies.begin(), copies.end(),
                         [&](const Copy& copy) { return keys.contains(copy.key); });
  }
};

/// A list: each node has one successor, of twice its capacity.
class LsmListNodes : public RootedNodes<LsmNode> {
 public:
  explicit LsmListNodes(const Config& config)
      : LsmListNodes(config, config.counter("compactions")) {}

  [[nodiscard]] const Copy* in_contents(const Node& node, Key key) const {
    return &node == &root() ? find_in_log(node.copies, key) : find_in_sorted(node.copies, key);
  }

  void add_copies(const Node& node, const Keys& keys, MergedCopies& merged) const {
    &node == &root() ? merged.add_log(node.copies, keys) : merged.add_sorted(node.copies, keys);
  }

  void show(const Node& node, CopiesAsOf& reader) const {
    const bool is_sorted = &node != &root();
    for (auto copy = is_sorted ? place_of(node.copies, reader.keys().low) : node.copies.begin();
         copy != node.copies.end() && !(is_sorted && copy->key > reader.keys().high); ++copy)
      reader.consider(*copy);
  }

  [[nodiscard]] HistoryStore& history_store() const { return history_store_; }

  static Node* find_next(const Node& node, Key key) {
    for (const Node::Edge& edge : node.edges) {
      if (edge.edgeset.contains(key)) return edge.target;
    }
    return nullptr;
  }

  static bool add_contents(Node& node, const Copy& copy) {
    if (at_capacity(node)) return false;
    node.copies.push_back(copy);
    return true;
  }

  static bool at_capacity(const Node& node) { return node.copies.size() >= node.capacity; }

  /// The successor that would take the most copies, or null if still more have no successor.
  static Node* choose_next(const Node& node) {
    Node* best = nullptr;
    std::ptrdiff_t most = 0;
    std::ptrdiff_t without_edge = std::ssize(node.copies);
    for (const Node::Edge& edge : node.edges) {
      const std::ptrdiff_t count = node.count(edge.edgeset);
      without_edge -= count;
      if (count > most) best = edge.target;
      most = std::max(most, count);
    }
    return most >= without_edge ? best : nullptr;
  }

  Node& alloc_node(const Node& above) { return arena().make(2 * above.capacity); }

  static void insert_node(Node& node, Node& fresh) { node.edges.push_back({&fresh, Keys::all()}); }

  void merge_contents(Node& node, Node& next) const {
    for (const Copy& copy : take_contents(node, next)) absorb(next, copy);
  }

  [[nodiscard]] Shape shape(const Node& node) const {
    if (&node != &root()) check_sorted(node.copies);
    Shape shape;
    for (const Copy& copy : node.copies) shape.contents.push_back(copy.key);
    for (const Node::Edge& edge : node.edges) shape.edges.push_back({edge.target, edge.edgeset});
    return shape;
  }

 protected:
  LsmListNodes(const Config& config, Counter compactions)
      : flushes_(config.counter("flushes")),
        compactions_(compactions),
        tombstones_dropped_(config.counter("tombstones dropped")) {
    root().capacity = read_capacity(config, 1);
  }

  /// Removes the copies that the edge to `next` admits, and gives them in the order they were in.
  Copies take_contents(Node& node, const Node& next) const {
    const Keys edgeset = node.edgeset_to(next);
    const auto leaves = [&](const Copy& copy) { return edgeset.contains(copy.key); };
    Copies taken;
    std::copy_if(node.copies.begin(), node.copies.end(), std::back_inserter(taken), leaves);
    std::erase_if(node.copies, leaves);
    (&node == &root() ? flushes_ : compactions_).add();
    return taken;
  }

  void absorb(Node& node, const Copy& newer) const {
    if (const Copy* old = find_in_sorted(node.copies, newer.key))
      history_store_.note_replaced(*old, newer.time);
    overwrite(node, newer);
  }

  /// A tombstone is dropped at the end of its key's path, where it has nothing left to hide.
  void overwrite(Node& node, const Copy& newer) const {
    if (newer.value || find_next(node, newer.key) != nullptr) {
      put_in_sorted(node.copies, newer);
    } else {
      erase_from_sorted(node.copies, newer.key);
      tombstones_dropped_.add();
    }
  }

 private:
  mutable HistoryStore history_store_;
  Counter flushes_;
  Counter compactions_;
  Counter tombstones_dropped_;
};

/// Two nodes: the root is the differential file, and its successor the main file, which never
/// fills.
class DifferentialFileNodes : public LsmListNodes {
 public:
  explicit DifferentialFileNodes(const Config& config) : LsmListNodes(config, Counter{}) {}

  Node& alloc_node(const Node& /*above*/) {
    return arena().make(std::numeric_limits<std::size_t>::max());
  }
};

/// A tree: two successors share a node's keys, and a merge moves only one's share.
class LsmTreeNodes : public LsmListNodes {
 public:
  explicit LsmTreeNodes(const Config& config)
      : LsmListNodes(config), partial_merges_(config.counter("partial merges")) {}

  /// The first successor takes the keys from the median up, and the second all that are left.
  static void insert_node(Node& node, Node& fresh) {
    if (node.edges.empty()) {
      node.edges.push_back({&fresh, Keys::from(median_key(node))});
      return;
    }
    Key covered_from = highest_key;
    for (const Node::Edge& edge : node.edges) {
      covered_from = std::min(covered_from, edge.edgeset.low);
    }
    node.edges.push_back({&fresh, Keys::below(covered_from)});
  }

  void merge_contents(Node& node, Node& next) const {
    LsmListNodes::merge_contents(node, next);
    if (!node.copies.empty()) partial_merges_.add();
  }

 private:
  static Key median_key(const Node& node) {
    Copies sorted;
    for (const Copy& copy : node.copies) put_in_sorted(sorted, copy);
    return sorted[sorted.size() / 2].key;
  }

  Counter partial_merges_;
};

}  // namespace hindsight::structures
