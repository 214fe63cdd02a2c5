// The multicopy template: "Verifying Concurrent Multicopy Search Structures", figures 7 and 9.
//
// Every upsert goes to the root, and compaction pushes copies down. A search takes the first copy
// on its key's path, which is the newest. Locks are taken along edges, which form no cycle.
#pragma once

#include <concepts>
#include <memory>
#include <mutex>
#include <string>
#include <utility>

#include "multicopy/copies.hpp"
#include "multicopy/history_store.hpp"
#include "multicopy/invariants.hpp"
#include "multicopy/merging.hpp"

namespace hindsight::structures {

/// The helper functions of the paper's figures 8 and 10. The template holds a node's `mutex`
/// whenever it passes that node. Null stands for None.
template <class Nodes>
concept MulticopyNodes = requires(Nodes nodes, typename Nodes::Node node, Copy copy) {
  { nodes.root() } -> std::same_as<typename Nodes::Node&>;
  { nodes.in_contents(node, copy.key) } -> std::same_as<const Copy*>;
  { nodes.find_next(node, copy.key) } -> std::same_as<typename Nodes::Node*>;
  { nodes.add_contents(node, copy) } -> std::same_as<bool>;
  { nodes.at_capacity(node) } -> std::same_as<bool>;
  { nodes.choose_next(node) } -> std::same_as<typename Nodes::Node*>;
  { nodes.alloc_node(node) } -> std::same_as<typename Nodes::Node&>;
  nodes.insert_node(node, node);
  nodes.merge_contents(node, node);
};

/// One level of figure 9's recursion.
struct MergeDown {
  /// Gives the successor that `node` was merged into, or null if it was not at capacity.
  template <class Nodes, class Node>
  static Node* step(Nodes& nodes, Node& node) {
    const std::lock_guard lock(node.mutex);
    if (!nodes.at_capacity(node)) return nullptr;
    Node& next = successor(nodes, node);
    // The figure unlocks a new node that it never locked. We lock old and new alike.
    const std::lock_guard next_lock(next.mutex);
    nodes.merge_contents(node, next);
    return &next;
  }

  template <class Nodes, class Node>
  static Node& successor(Nodes& nodes, Node& node) {
    if (Node* chosen = nodes.choose_next(node)) return *chosen;
    Node& fresh = nodes.alloc_node(node);
    nodes.insert_node(node, fresh);
    return fresh;
  }
};

template <MulticopyNodes Nodes, class Compaction = MergeDown>
class Multicopy {
 public:
  using Node = typename Nodes::Node;

  explicit Multicopy(const Config& config) : nodes_(config) {}

  std::optional<Value> search(Key key) {
    for (Node* node = &nodes_.root(); node != nullptr;) {
      const std::lock_guard lock(node->mutex);
      if (const Copy* copy = nodes_.in_contents(*node, key)) return copy->value;
      node = nodes_.find_next(*node, key);
    }
    return std::nullopt;
  }

  /// Each key gets what a search for it would have got. Copies only move down, so none is missed.
  void collect(Collection& collection) {
    collect_by_windows(collection, [&](const Keys& window) {
      MergedCopies merged;
      walk(window,
           [&](const Node& node, const Keys& keys) { nodes_.add_copies(node, keys, merged); });
      return merged;
    });
  }

  /// The map as it was at one time.
  class View {
   public:
    View(Multicopy& structure, std::size_t time) : structure_(&structure, Release{time}) {}

    std::optional<Value> get(Key key) {
      const Entries found = read({key, key});
      return found.empty() ? std::nullopt : std::optional(found.front().second);
    }
    Entries scan(Key from, Key to) { return read(Keys::from(from) & Keys::below(to)); }

   private:
    struct Release {
      std::size_t time;
      void operator()(Multicopy* structure) const {
        structure->nodes_.history_store().release(time);
      }
    };

    /// A copy moves down and then to the history store, so it is sought in that order.
    Entries read(const Keys& keys) {
      auto& nodes = structure_->nodes_;
      CopiesAsOf reader(keys, structure_.get_deleter().time);
      structure_->walk(keys,
                       [&](const Node& node, const Keys& /*sent*/) { nodes.show(node, reader); });
      nodes.history_store().show(reader);
      return reader.entries();
    }

    std::unique_ptr<Multicopy, Release> structure_;
  };

  View view() {
    const std::lock_guard lock(nodes_.root().mutex);
    nodes_.history_store().hold(history_.size());
    return {*this, history_.size()};
  }

  /// They enter the root together, even if that takes it past its capacity.
  void upsert_all(const std::vector<Write>& writes) {
    for (Node& root = nodes_.root();; compact(root)) {
      const std::lock_guard lock(root.mutex);
      if (nodes_.at_capacity(root)) continue;
      for (const auto& [key, value] : writes)
        root.copies.push_back(history_.emplace_back(Copy{key, value, history_.size() + 1}));
      return;
    }
  }

  void upsert(Key key, std::optional<Value> value) {
    // The figure just retries, counting on a maintenance thread. There may be none.
    while (!try_upsert(key, value)) compact(nodes_.root());
  }

  /// Returns whether the node was at capacity.
  bool compact(Node& node) {
    Node* next = Compaction::step(nodes_, node);
    if (next == nullptr) return false;
    while (next != nullptr) next = Compaction::step(nodes_, *next);
    return true;
  }

  bool maintain() { return compact(nodes_.root()); }

  std::string validate() {
    return first_problem([&] { check_multicopy(nodes_, history_); });
  }

  Nodes& nodes() { return nodes_; }

 private:
  /// Visits each node on the paths of those keys, from the top, with the keys that come to it.
  template <class Visit>
  void walk(const Keys& all, const Visit& visit) {
    for (std::vector<std::pair<Node*, Keys>> waiting{{&nodes_.root(), all}}; !waiting.empty();) {
      const auto [node, keys] = waiting.back();
      waiting.pop_back();
      const std::lock_guard lock(node->mutex);
      visit(*node, keys);
      for (const auto& [target, edgeset] : node->edges) {
        if (!(keys & edgeset).empty()) waiting.emplace_back(target, keys & edgeset);
      }
    }
  }

  bool try_upsert(Key key, std::optional<Value> value) {
    const std::lock_guard lock(nodes_.root().mutex);
    const Copy copy{key, value, history_.size() + 1};
    if (!nodes_.add_contents(nodes_.root(), copy)) return false;
    history_.push_back(copy);
    return true;
  }

  Nodes nodes_;
  Copies history_;  ///< The paper's ghost H, whose length is its clock. Under the root's lock.
};

}  // namespace hindsight::structures
